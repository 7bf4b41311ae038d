"""Bids, and what makes them valid: under every rulebook, and under one auction's terms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING

from gateway.market.findings import Code, Finding
from gateway.market.money import MAX_PRICE, euro
from gateway.market.profile import decimals, plain

if TYPE_CHECKING:
    from gateway.market.product import Product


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


def total_by_slot(amounts: Iterable[Sequence[int]]) -> tuple[int, ...]:
    """The sum of several bids' MW in each slot: (10, 0) and (5, 5) make (15, 5)."""
    return tuple(map(sum, zip(*amounts, strict=True)))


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
    return "" if product.horizon.long_term else f" in {product.unit_name} {slot + 1}"


def _share(offered: Sequence[int], slot: int, percent: int) -> str:
    offer = f"the {offered[slot]} MW on offer"
    most = offered[slot] * percent // 100
    return offer if percent == 100 else f"{most} MW, which is {percent} % of {offer}"


def _first_above(mw: Sequence[int], offered: Sequence[int], percent: int) -> int | None:
    """The first slot in which the MW exceed that percentage of the offer."""
    if not offered:
        return None
    for slot, asked in enumerate(mw):
        if asked * 100 > offered[slot] * percent:
            return slot
    return None


def faults_alone(bid: AuctionBid, product: "Product", offered: Sequence[int]) -> Iterator[str]:
    """Why this bid is rejected, whatever its bidder's others are."""
    used = [slot for slot, mw in enumerate(bid.mw) if mw]
    if bid.form is not Form.DIVISIBLE:
        yield from _form_faults(bid, product, used)
    for terms in product.terms:
        article = product.rules.cite(terms.article)
        if terms.min_price:
            too_low = [slot for slot in used if bid.prices[slot] < terms.min_price]
            if too_low:
                yield (
                    f"The price{_where(product, too_low[0])} is {plain(bid.prices[too_low[0]])}, "
                    f"but must be at least {plain(terms.min_price)} ({article})."
                )
        percent = terms.max_bid_percent or terms.max_total_percent
        if percent is None:
            continue
        slot = _first_above(bid.mw, offered, percent)
        if slot is not None:
            yield (
                f"{bid.mw[slot]} MW are bid{_where(product, slot)}, but a bid may not exceed "
                f"{_share(offered, slot, percent)} ({article})."
            )


def _form_faults(bid: AuctionBid, product: "Product", used: Sequence[int]) -> Iterator[str]:
    """Why a block or an all-or-nothing bid is rejected. `used` are the slots that it asks for."""
    rules = product.rules
    is_block = bid.form is Form.BLOCK
    allowing = [t for t in product.terms if (t.blocks if is_block else t.all_or_nothing)]
    if not allowing:
        yield (
            f"{bid.form.capitalize()} bids are not taken in {product.horizon} auctions "
            f"{product.direction} ({rules.cite(rules.bidding.article)}). Send a divisible bid."
        )
    elif is_block and used:
        hours = [n for n in range(used[0], used[-1] + 1) if product.hours_by_slot[n]]
        if len({(bid.mw[slot], bid.prices[slot]) for slot in hours}) > 1:
            article = rules.cite(allowing[0].article)
            yield f"A block is one MW value at one price in consecutive hours ({article})."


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
        most = max(counts, default=0)
        if terms.max_bids and most > terms.max_bids:
            yield (
                f"That makes {most} bids{_where(product, counts.index(most))}, "
                f"and at most {terms.max_bids} are allowed ({article})."
            )
        if terms.prices_differ and (twice := _price_named_twice(valid)):
            yield (
                f"Two bids name the price {euro(twice[1])}{_where(product, twice[0])}, but one "
                f"party's prices must differ ({article}). Join them into one bid."
            )
        percent = terms.max_total_percent
        if percent is None:
            continue
        totals = total_by_slot(amounts)
        slot = _first_above(totals, offered, percent)
        if slot is not None:
            yield (
                f"The bids add up to {totals[slot]} MW{_where(product, slot)}, but together may "
                f"not exceed {_share(offered, slot, percent)} ({article})."
            )


def _price_named_twice(bids: Sequence[AuctionBid]) -> tuple[int, Decimal] | None:
    """A slot in which two bids ask for MW at one price, and that price."""
    seen = set()
    for bid in bids:
        for slot, price in enumerate(bid.prices):
            if bid.mw[slot]:
                if (slot, price) in seen:
                    return slot, price
                seen.add((slot, price))
    return None


def at_or_above(
    reserve: Decimal, mw: tuple[int, ...], prices: Sequence[Decimal]
) -> tuple[int, ...]:
    """A bid's MW in the slots in which its price reaches the reserve price, and else 0."""
    if not reserve or min(prices) >= reserve:
        return mw
    return tuple([n if price >= reserve else 0 for n, price in zip(mw, prices, strict=True)])


def within_limits(
    bids: Sequence[AuctionBid], product: "Product", offered: Sequence[int]
) -> list[tuple[int, ...]]:
    """The MW that count of one bidder's bids, in time order, after the offer has fallen.

    At 7 % for each bid, a bid of 70 MW counts as 7 MW once the offer is 100 MW (fr-de 3.04). Where
    the total is limited, the highest prices keep their MW. An indivisible bid keeps all or none.
    """
    kept = [list(bid.mw) for bid in bids]
    for terms in product.terms:
        for slot, offer in enumerate(offered):
            if terms.max_bid_percent:
                most = offer * terms.max_bid_percent // 100
                for bid, mw in zip(bids, kept, strict=True):
                    mw[slot] = _fitted(bid, mw[slot], most)
            if terms.max_total_percent:
                left = offer * terms.max_total_percent // 100
                for n in sorted(range(len(bids)), key=lambda n: -bids[n].prices[slot]):
                    kept[n][slot] = _fitted(bids[n], kept[n][slot], left)
                    left -= kept[n][slot]
    return whole_blocks(bids, kept)


def exceed_limits(bids: Sequence[AuctionBid], product: "Product", offered: Sequence[int]) -> bool:
    """Whether any of one bidder's bids are above a limit. It is far quicker than cutting them."""
    for terms in product.terms:
        for percent, measure in ((terms.max_bid_percent, max), (terms.max_total_percent, sum)):
            if percent:
                by_slot = zip(*(bid.mw for bid in bids), strict=True)
                if _first_above([measure(mw) for mw in by_slot], offered, percent) is not None:
                    return True
    return False


def _fitted(bid: AuctionBid, mw: int, most: int) -> int:
    if mw <= most:
        return mw
    return most if bid.form is Form.DIVISIBLE else 0


def whole_blocks(bids: Sequence[AuctionBid], kept: Sequence[list[int]]) -> list[tuple[int, ...]]:
    """The MW that each bid keeps, if a block that has lost any of them falls away whole."""
    return [
        (0,) * len(mw) if bid.form is Form.BLOCK and tuple(mw) != bid.mw else tuple(mw)
        for bid, mw in zip(bids, kept, strict=True)
    ]
