"""Clearing a whole auction: what counts of each bid, every slot, and the blocks across slots."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import TypeVar

from gateway.market import clearing, cover
from gateway.market.bids import AuctionBid, Form, at_or_above, exceed_limits, within_limits
from gateway.market.clearing import Book, SlotResult
from gateway.market.product import Product

_Value = TypeVar("_Value")


class Cut(StrEnum):
    """What took MW from a bid before the merit order saw it."""

    NOT_ADMITTED = "not-admitted"
    NO_COVER = "no-cover"
    BID_LIMIT = "bid-limit"
    CREDIT_LIMIT = "credit-limit"
    RESERVE_PRICE = "reserve-price"
    GROUP_CAP = "group-cap"
    BLOCK_FAILED = "block-failed"


@dataclass(frozen=True, slots=True)
class Award:
    """What one bid gets in each slot. `counted` is what of it entered the merit order."""

    bid: AuctionBid
    counted: tuple[int, ...]
    awarded: tuple[int, ...]
    cut: Cut | None


@dataclass(frozen=True, slots=True)
class Result:
    """An auction's result. `awards` are in time order; the rest has one entry for each slot."""

    offered: tuple[int, ...]
    requested: tuple[int, ...]
    allocated: tuple[int, ...]
    prices: tuple[Decimal, ...]
    awards: list[Award]


def clear(
    bids: Sequence[AuctionBid],
    product: Product,
    offered: Sequence[int],
    credit: Mapping[str, Fraction] | None = None,
    struck_out: Mapping[int, Cut] | None = None,
) -> Result:
    """Clear an auction whose `bids` are in time order.

    `credit` is the most that each bidder may owe, before VAT. `struck_out` says, by their place in
    `bids`, which of them do not count at all, and why.
    """
    admitted, cuts = screen(bids, product, offered, credit, struck_out)
    bidders = [bid.bidder for bid in bids]
    groups = [bid.group for bid in bids]
    whole = [bid.form is not Form.DIVISIBLE for bid in bids]
    priced_in = [
        at_or_above(product.reserve_price, mw, bid.prices)
        for bid, mw in zip(bids, admitted, strict=True)
    ]
    count = len(offered)
    prices = _by_slot([bid.prices for bid in bids], count)
    books = [
        Book(bidders, groups, whole, list(mw), prices[slot])
        for slot, mw in enumerate(_by_slot(priced_in, count))
    ]
    requested = tuple(map(sum, _by_slot(admitted, count)))
    slots, dropped = _clear_with_blocks(bids, priced_in, books, product, offered)
    counted = zip(*(slot.counted for slot in slots), strict=True)
    awarded = zip(*(slot.awarded for slot in slots), strict=True)
    awards = []
    for n, (bid, took_part, won) in enumerate(zip(bids, counted, awarded, strict=True)):
        cut = None
        if took_part != bid.mw:
            cut = cuts.get(n, Cut.RESERVE_PRICE if took_part == priced_in[n] else Cut.GROUP_CAP)
        awards.append(Award(bid, took_part, won, Cut.BLOCK_FAILED if n in dropped else cut))
    return Result(
        tuple(offered),
        requested,
        tuple(slot.allocated for slot in slots),
        tuple(slot.price for slot in slots),
        awards,
    )


def _by_slot(by_bid: Sequence[Sequence[_Value]], slots: int) -> list[tuple[_Value, ...]]:
    """Turn a row of values for each bid into one for each slot."""
    return list(zip(*by_bid, strict=True)) if by_bid else [()] * slots


def screen(
    bids: Sequence[AuctionBid],
    product: Product,
    offered: Sequence[int],
    credit: Mapping[str, Fraction] | None = None,
    struck_out: Mapping[int, Cut] | None = None,
) -> tuple[list[tuple[int, ...]], dict[int, Cut]]:
    """The MW of each bid that reach the clearing, and the cause for each bid that has lost any."""
    left = list(bids)
    cuts: dict[int, Cut] = {}

    def cut_down(numbers: Sequence[int], kept: Sequence[tuple[int, ...]], cause: Cut) -> None:
        for n, mw in zip(numbers, kept, strict=True):
            if mw != left[n].mw:
                left[n] = replace(left[n], mw=mw)
                cuts[n] = cause

    for n, cause in (struck_out or {}).items():
        cut_down([n], [(0,) * len(offered)], cause)
    by_bidder: dict[str, list[int]] = defaultdict(list)
    for n, bid in enumerate(bids):
        by_bidder[bid.bidder].append(n)
    for bidder, numbers in by_bidder.items():
        own = [left[n] for n in numbers]
        if exceed_limits(own, product, offered):
            cut_down(numbers, within_limits(own, product, offered), Cut.BID_LIMIT)
            own = [left[n] for n in numbers]
        if credit:
            covered = cover.within_limit(own, product.units, credit[bidder])
            cut_down(numbers, covered, Cut.CREDIT_LIMIT)
    return [bid.mw for bid in left], cuts


def _clear_with_blocks(
    bids: Sequence[AuctionBid],
    admitted: Sequence[tuple[int, ...]],
    books: list[Book],
    product: Product,
    offered: Sequence[int],
) -> tuple[list[SlotResult], set[int]]:
    """The failed block of lowest priority is dropped, and the auction clears again.

    Whether a block fits depends only on the bids above it, and dropping one only makes room below
    it. All failed blocks can therefore go at once, unless all-or-nothing bids could take that room.
    """

    def clear_slot(slot: int) -> SlotResult:
        rules, long_term = product.rules.clearing, product.horizon.long_term
        return clearing.clear(
            books[slot], offered[slot], rules, long_term=long_term, reserve=product.reserve_price
        )

    slots = [clear_slot(slot) for slot in range(len(offered))]
    hours_of = {
        n: [slot for slot, mw in enumerate(admitted[n]) if mw]
        for n, bid in enumerate(bids)
        if bid.form is Form.BLOCK
    }
    one_by_one = any(bid.form is Form.ALL_OR_NOTHING for bid in bids)
    dropped: set[int] = set()
    while True:
        failed = [n for n, hours in hours_of.items() if not all(slots[s].awarded[n] for s in hours)]
        if not failed:
            return slots, dropped
        if one_by_one:
            failed = [min(failed, key=lambda n: (bids[n].prices[hours_of[n][0]], -n))]
        changed = set()
        for n in failed:
            for slot in hours_of.pop(n):
                books[slot].mw[n] = 0
                changed.add(slot)
        dropped.update(failed)
        for slot in changed:
            slots[slot] = clear_slot(slot)
