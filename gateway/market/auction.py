"""Clearing a whole auction: credit limits, every slot, and the blocks that tie slots together."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from gateway.market import clearing, cover
from gateway.market.bids import AuctionBid, Form
from gateway.market.clearing import Book, SlotResult
from gateway.market.product import Product


class Cut(StrEnum):
    """What took MW from a bid before the merit order saw it."""

    CREDIT_LIMIT = "credit-limit"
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
) -> Result:
    """Clear an auction whose `bids` are in time order.

    `credit` is the most that each bidder may owe, before VAT.
    """
    admitted = _within_credit(bids, product, credit) if credit else [bid.mw for bid in bids]
    bidders = [bid.bidder for bid in bids]
    groups = [bid.group for bid in bids]
    whole = [bid.form is not Form.DIVISIBLE for bid in bids]
    books = [
        Book(bidders, groups, whole, [mw[slot] for mw in admitted], [b.prices[slot] for b in bids])
        for slot in range(len(offered))
    ]
    requested = tuple(sum(book.mw) for book in books)
    slots, dropped = _clear_with_blocks(bids, admitted, books, product, offered)
    counted = zip(*(slot.counted for slot in slots), strict=True)
    awarded = zip(*(slot.awarded for slot in slots), strict=True)
    awards = []
    for n, (bid, took_part, won) in enumerate(zip(bids, counted, awarded, strict=True)):
        cut = None
        if took_part != bid.mw:
            cut = Cut.CREDIT_LIMIT if admitted[n] != bid.mw else Cut.GROUP_CAP
        awards.append(Award(bid, took_part, won, Cut.BLOCK_FAILED if n in dropped else cut))
    return Result(
        tuple(offered),
        requested,
        tuple(slot.allocated for slot in slots),
        tuple(slot.price for slot in slots),
        awards,
    )


def _within_credit(
    bids: Sequence[AuctionBid], product: Product, credit: Mapping[str, Fraction]
) -> list[tuple[int, ...]]:
    """The MW that its bidder's credit limit leaves of each bid."""
    by_bidder: dict[str, list[int]] = defaultdict(list)
    for n, bid in enumerate(bids):
        by_bidder[bid.bidder].append(n)
    admitted: dict[int, tuple[int, ...]] = {}
    for bidder, own in by_bidder.items():
        kept = cover.within_limit([bids[n] for n in own], product.units, credit[bidder])
        admitted.update(zip(own, kept, strict=True))
    return [admitted[n] for n in range(len(bids))]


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
        return clearing.clear(books[slot], offered[slot], rules, long_term=long_term)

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
