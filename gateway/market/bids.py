"""Bids, and what makes them valid: under every rulebook, and under one auction's terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING

from gateway.market.findings import Code, Finding
from gateway.market.profile import decimals, plain

if TYPE_CHECKING:
    from gateway.market.product import Product

# Far above any real price, and low enough for every amount to fit a 64-bit count of cents.
MAX_PRICE = Decimal(10_000_000)


class Form(StrEnum):
    DIVISIBLE = "divisible"
    ALL_OR_NOTHING = "all-or-nothing"
    BLOCK = "block"


@dataclass(frozen=True, slots=True)
class AuctionBid:
    """`mw` and `prices` have one entry for each slot. Related companies share a `group`."""

    bidder: str
    group: str
    mw: tuple[int, ...]
    prices: tuple[Decimal, ...]
    form: Form = Form.DIVISIBLE


def check_values(mw: Decimal, price: Decimal | None, *, hourly: bool) -> list[Finding]:
    """Whole MW from 1, prices from 0 with two decimals. In an hourly bid 0 MW means no bid."""
    if hourly and mw == 0:
        return []
    faults = []
    if mw < 0:
        faults.append((Code.SIGN, f"{plain(mw)} MW is negative; bid whole MW from 1."))
    elif mw == 0 or decimals(mw):
        faults.append((Code.LOCAL_RULE, f"{plain(mw)} MW cannot be bid; bid whole MW from 1."))
    if price is None:
        faults.append((Code.LOCAL_RULE, "The price is missing; state it in EUR, from 0.00."))
    elif price < 0:
        faults.append((Code.SIGN, f"The price {plain(price)} is negative; bid 0.00 or more."))
    elif decimals(price) > 2:
        text = f"The price {plain(price)} has {decimals(price)} decimals; at most two are allowed."
        faults.append((Code.LOCAL_RULE, text))
    elif price > MAX_PRICE:
        faults.append((Code.LOCAL_RULE, f"The price {plain(price)} is above {MAX_PRICE} EUR."))
    return [Finding(code, text) for code, text in faults]


def _where(product: "Product", slot: int) -> str:
    return "" if product.horizon.long_term else f" in hour {slot + 1}"


def _share(offered: Sequence[int], slot: int, percent: int) -> str:
    offer = f"the {offered[slot]} MW on offer"
    most = offered[slot] * percent // 100
    return offer if percent == 100 else f"{most} MW, which is {percent} % of {offer}"


def _first_above(mw: Sequence[int], offered: Sequence[int], percent: int | None) -> int | None:
    if percent is None or not offered:
        return None
    return next((n for n, asked in enumerate(mw) if asked * 100 > offered[n] * percent), None)


def faults_alone(bid: AuctionBid, product: "Product", offered: Sequence[int]) -> Iterator[str]:
    """Why this bid is rejected, whatever its bidder's others are."""
    rules, used = product.rules, [slot for slot, mw in enumerate(bid.mw) if mw]
    taken = {
        Form.DIVISIBLE: True,
        Form.ALL_OR_NOTHING: any(terms.all_or_nothing for terms in product.terms),
        Form.BLOCK: any(terms.blocks for terms in product.terms),
    }
    if not taken[bid.form]:
        yield (
            f"{bid.form.capitalize()} bids are not taken in {product.horizon} auctions "
            f"{product.direction} ({rules.cite(rules.bidding.article)}). Send a divisible bid."
        )
    elif bid.form is Form.BLOCK and used:
        hours = [n for n in range(used[0], used[-1] + 1) if product.hours_by_slot[n]]
        if len({(bid.mw[slot], bid.prices[slot]) for slot in hours}) > 1:
            article = next(terms.article for terms in product.terms if terms.blocks)
            yield (
                "A block is one MW value at one price in "
                f"consecutive hours ({rules.cite(article)})."
            )
    for terms in product.terms:
        article = rules.cite(terms.article)
        if terms.min_price and (low := [n for n in used if bid.prices[n] < terms.min_price]):
            yield (
                f"The price{_where(product, low[0])} is {plain(bid.prices[low[0]])}, "
                f"but must be at least {plain(terms.min_price)} ({article})."
            )
        percent = terms.max_bid_percent or terms.max_total_percent
        if percent and (slot := _first_above(bid.mw, offered, percent)) is not None:
            yield (
                f"{bid.mw[slot]} MW are bid{_where(product, slot)}, but a bid may not exceed "
                f"{_share(offered, slot, percent)} ({article})."
            )


def faults_together(
    valid: Sequence[AuctionBid],
    invalid: Sequence[Sequence[int]],
    product: "Product",
    offered: Sequence[int],
) -> Iterator[str]:
    """Why one bidder's bids cannot stand together. Invalid ones count for their number alone."""
    amounts = [bid.mw for bid in valid]
    for terms in product.terms:
        article = product.rules.cite(terms.article)
        counts = [sum(map(bool, slot)) for slot in zip(*amounts, *invalid, strict=True)]
        if terms.max_bids and (most := max(counts, default=0)) > terms.max_bids:
            yield (
                f"That makes {most} bids{_where(product, counts.index(most))}, "
                f"and at most {terms.max_bids} are allowed ({article})."
            )
        totals, percent = (
            [sum(slot) for slot in zip(*amounts, strict=True)],
            terms.max_total_percent,
        )
        if percent and (slot := _first_above(totals, offered, percent)) is not None:
            yield (
                f"The bids add up to {totals[slot]} MW{_where(product, slot)}, but together may "
                f"not exceed {_share(offered, slot, percent)} ({article})."
            )
