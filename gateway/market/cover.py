"""What bids could cost their bidder, before VAT."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import compress, count

from gateway.market.bids import AuctionBid, whole_blocks
from gateway.market.profile import ZERO


def face_value(bid: AuctionBid, units: Sequence[Decimal]) -> Decimal:
    """All a bid's MW at its own price (at-si-2010 11.2 b): 10 MW for 24 hours at 2.00 are 480."""
    slots = zip(bid.mw, bid.prices, units, strict=True)
    return sum((mw * price * unit for mw, price, unit in slots), ZERO)


def _from_the_top(
    bids: Sequence[AuctionBid], units: Sequence[Decimal]
) -> Iterator[tuple[int, int, Decimal]]:
    """Each bid's slots from the highest price down, with the most that they cost up to there.

    It yields the bid's place, the slot and that amount. At one price the earlier bid is first.
    All winners pay one price, so the worst case is that one of the bidder's own bids sets it.
    """
    asked = [mw for bid in bids for mw in bid.mw]
    prices = [price for bid in bids for price in bid.prices]
    slots = len(units)
    mw_so_far = [0] * slots
    most = [ZERO] * slots
    owed = ZERO
    for cell in sorted(compress(count(), asked), key=prices.__getitem__, reverse=True):
        slot = cell % slots
        mw_so_far[slot] += asked[cell]
        cost = mw_so_far[slot] * prices[cell]
        if cost > most[slot]:
            owed += (cost - most[slot]) * units[slot]
            most[slot] = cost
        yield cell // slots, slot, owed


def most_owed(bids: Sequence[AuctionBid], units: Sequence[Decimal]) -> Decimal:
    """The most that one bidder's bids can cost.

    For one hour, 10 MW at 5.00 and 10 MW at 2.00 cost at most 50: that is more than 20 x 2.00.
    """
    return max((owed for _, _, owed in _from_the_top(bids, units)), default=ZERO)


def _upper_bound(bids: Sequence[AuctionBid], units: Sequence[Decimal]) -> Decimal:
    """All the MW at each slot's highest price. It is quick, and settles most cases."""
    mw_by_slot = zip(*(bid.mw for bid in bids), strict=True)
    prices_by_slot = zip(*(bid.prices for bid in bids), strict=True)
    slots = zip(mw_by_slot, prices_by_slot, units, strict=True)
    return sum((sum(mw) * max(prices) * unit for mw, prices, unit in slots), ZERO)


def within_limit(
    bids: Sequence[AuctionBid], units: Sequence[Decimal], limit: Fraction
) -> list[tuple[int, ...]]:
    """The MW left of one bidder's bids, in time order, once the lowest-priced have fallen away."""
    if _upper_bound(bids, units) <= limit:
        return [bid.mw for bid in bids]
    # A quarter hour costs quarters of a cent. A Decimal compares far faster than the fraction.
    most = Decimal(max(int(limit * 400), 0)) / 400
    kept = [[0] * len(units) for _ in bids]
    for n, slot, owed in _from_the_top(bids, units):
        if owed > most:
            break
        kept[n][slot] = bids[n].mw[slot]
    return whole_blocks(bids, kept)
