"""Clearing one slot of an auction: the group cap, the merit order, ties and the marginal price."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, compress, count
from typing import NamedTuple

from gateway.market.rulebook import Clearing, GroupCap

_HUNDRED = Decimal(100)


class Book(NamedTuple):
    """One slot's bids in time order, column by column. Related companies share a group."""

    bidders: Sequence[str]
    groups: Sequence[str]
    indivisible: Sequence[bool]
    mw: list[int]
    prices: Sequence[Decimal]


@dataclass(frozen=True, slots=True)
class SlotResult:
    """One slot's price. `counted` (what the group cap left) and `awarded` are by bid."""

    price: Decimal
    counted: tuple[int, ...]
    awarded: tuple[int, ...]

    @property
    def allocated(self) -> int:
        return sum(self.awarded)


def clear(
    book: Book, offered: int, rules: Clearing, *, long_term: bool, reserve: Decimal = Decimal(0)
) -> SlotResult:
    """Serve the bids from the highest price down.

    With 100 MW on offer, bids of 70 MW at 5.00 and 50 MW at 4.00 get 70 and 30 MW, at 4.00. The
    price is at least the `reserve` price. The book must have no MW below that.
    """
    counted = book.mw
    cents = [int(price * _HUNDRED) for price in book.prices]  # these sort far faster
    merit_order = sorted(compress(count(), counted), key=cents.__getitem__, reverse=True)
    if rules.group_cap and long_term:
        counted = _cap_groups(book, merit_order, offered, rules.group_cap)
        merit_order = [n for n in merit_order if counted[n]]

    awarded = [0] * len(counted)
    serve = _in_turn if rules.ties == "earliest-first" else _by_price
    price = serve(book._replace(mw=counted), merit_order, offered, rules.ties, awarded)
    demand = sum(counted)
    if demand < offered or (demand == offered and rules.price_when_demand_equals_offer == "zero"):
        price = Decimal(0)
    return SlotResult(max(price, reserve), tuple(counted), tuple(awarded))


def _in_turn(
    book: Book, order: Sequence[int], left: int, _ties: str, awarded: list[int]
) -> Decimal:
    """at-ch-2011 annex 1: the earlier bid wins. What is indivisible and too large is skipped."""
    price = Decimal(0)
    wanted = book.mw
    for n in order:
        if not left:
            break
        if wanted[n] <= left or not book.indivisible[n]:
            awarded[n] = min(wanted[n], left)
            price = book.prices[n]
            left -= awarded[n]
    return price


def _by_price(
    book: Book, order: Sequence[int], left: int, ties: str, awarded: list[int]
) -> Decimal:
    """The bids of one price share what is left. What rounding leaves goes to no lower bid."""
    wanted, prices = book.mw, book.prices
    running_total = list(accumulate(map(wanted.__getitem__, order)))
    served = order[: bisect_right(running_total, left)]
    tied = []
    if len(served) < len(order):
        margin = prices[order[len(served)]]
        tied = [n for n in order if prices[n] == margin]
        served = order[: order.index(tied[0])]
    for n in served:
        awarded[n] = wanted[n]
    left -= sum(awarded)
    if not (tied and left) or ties == "refuse":
        return prices[served[-1]] if served else Decimal(0)
    shares = _TIES[ties]([book.bidders[n] for n in tied], [wanted[n] for n in tied], left)
    for n, share in zip(tied, shares, strict=True):
        awarded[n] = share
    return prices[tied[0]]


def _cap_groups(book: Book, merit_order: Sequence[int], offered: int, cap: GroupCap) -> list[int]:
    """at-ch-2011 5.6: under congestion a group keeps only its best bids, up to its share."""
    counted = list(book.mw)
    bidders = len({book.bidders[n] for n in merit_order})
    if offered <= cap.offer_above_mw or sum(counted) <= offered or bidders < 2:
        return counted
    percent = cap.percent_with_two_bidders if bidders == 2 else cap.percent_with_more_bidders
    kept: Counter[str] = Counter()
    for n in merit_order:
        room = offered * percent // 100 - kept[book.groups[n]]
        if counted[n] > room:
            counted[n] = 0 if book.indivisible[n] else room
        kept[book.groups[n]] += counted[n]
    return counted


def _pro_rata(_bidders: Sequence[str], wanted: Sequence[int], left: int) -> list[int]:
    """Shares in proportion, rounded down: bids of 30 and 25 MW share 50 MW as 27 and 22."""
    total = sum(wanted)
    return [mw * left // total for mw in wanted]


def _equal_shares(bidders: Sequence[str], wanted: Sequence[int], left: int) -> list[int]:
    """Equal shares by participant; what a small bidder does not need is shared again."""
    demand: Counter[str] = Counter()
    for bidder, mw in zip(bidders, wanted, strict=True):
        demand[bidder] += mw
    unserved = sorted(demand, key=lambda bidder: demand[bidder], reverse=True)
    while demand[unserved[-1]] * len(unserved) <= left:
        left -= demand[unserved.pop()]
    for bidder in unserved:
        demand[bidder] = left // len(unserved)
    shares = []
    for bidder, mw in zip(bidders, wanted, strict=True):
        shares.append(min(mw, demand[bidder]))
        demand[bidder] -= shares[-1]
    return shares


def _equal_shares_by_bid(_bidders: Sequence[str], wanted: Sequence[int], left: int) -> list[int]:
    """Equal shares in which each bid counts as a participant of its own."""
    return _equal_shares([str(n) for n in range(len(wanted))], wanted, left)


_TIES: dict[str, Callable[[Sequence[str], Sequence[int], int], list[int]]] = {
    "pro-rata": _pro_rata,
    "equal-shares": _equal_shares,
    "equal-shares-by-bid": _equal_shares_by_bid,
}
