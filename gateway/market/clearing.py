"""Clearing one slot of an auction: the group cap, the merit order, ties and the marginal price."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from gateway.market.rulebook import Clearing, GroupCap


class Bid(NamedTuple):
    """One bid in one slot. Related companies share a `group`."""

    bidder: str
    group: str
    mw: int
    price: Decimal
    indivisible: bool = False


@dataclass(frozen=True, slots=True)
class SlotResult:
    """`counted` (what the group cap left) and `awarded` have one entry for each bid."""

    price: Decimal
    counted: tuple[int, ...]
    awarded: tuple[int, ...]

    @property
    def allocated(self) -> int:
        return sum(self.awarded)


def clear(bids: Sequence[Bid], offered: int, rules: Clearing, *, long_term: bool) -> SlotResult:
    """Serve `bids`, given in time order, from the highest price down."""
    prices, counted = [bid.price for bid in bids], [bid.mw for bid in bids]
    placed = (n for n, mw in enumerate(counted) if mw)
    merit_order = sorted(placed, key=prices.__getitem__, reverse=True)
    if rules.group_cap and long_term:
        counted = _cap_groups(bids, merit_order, offered, rules.group_cap)

    awarded, left, price = [0] * len(bids), offered, Decimal(0)
    for tied in _steps(prices, [n for n in merit_order if counted[n]], rules):
        if left == 0:
            break
        shares = [counted[n] for n in tied]
        marginal = sum(shares) > left
        if marginal and rules.ties == "refuse":
            break
        if marginal and bids[tied[0]].indivisible:
            continue
        if marginal:
            shares = _TIES[rules.ties]([bids[n].bidder for n in tied], shares, left)
        for n, share in zip(tied, shares, strict=True):
            awarded[n] = share
        # What rounding leaves over at the margin is not offered to lower bids.
        price, left = prices[tied[0]], 0 if marginal else left - sum(shares)

    demand = sum(counted)
    if demand < offered or (demand == offered and rules.price_when_demand_equals_offer == "zero"):
        price = Decimal(0)
    return SlotResult(price, tuple(counted), tuple(awarded))


def _steps(prices: Sequence[Decimal], order: Sequence[int], rules: Clearing) -> Iterator[list[int]]:
    """The bids that are served together: those of one price, unless the earlier goes first."""
    if rules.ties == "earliest-first":
        return ([n] for n in order)
    return (list(tied) for _, tied in groupby(order, prices.__getitem__))


def _cap_groups(
    bids: Sequence[Bid], merit_order: Sequence[int], offered: int, cap: GroupCap
) -> list[int]:
    """at-ch-2011 5.6: under congestion a group keeps only its best bids, up to its share."""
    counted = [bid.mw for bid in bids]
    bidders = len({bid.bidder for bid in bids if bid.mw})
    if offered <= cap.offer_above_mw or sum(counted) <= offered or bidders < 2:
        return counted
    percent = cap.percent_with_two_bidders if bidders == 2 else cap.percent_with_more_bidders
    kept: Counter[str] = Counter()
    for n in merit_order:
        counted[n] = min(counted[n], offered * percent // 100 - kept[bids[n].group])
        if bids[n].indivisible and counted[n] < bids[n].mw:
            counted[n] = 0
        kept[bids[n].group] += counted[n]
    return counted


def _pro_rata(_bidders: Sequence[str], wanted: Sequence[int], left: int) -> list[int]:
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


_TIES: dict[str, Callable[[Sequence[str], Sequence[int], int], list[int]]] = {
    "earliest-first": _pro_rata,  # of one bid, which so gets what is left
    "pro-rata": _pro_rata,
    "equal-shares": _equal_shares,
}
