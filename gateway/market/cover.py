"""What bids could cost their bidder, before VAT."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from gateway.market.bids import AuctionBid, whole_blocks
from gateway.market.profile import ZERO


def face_value(bid: AuctionBid, units: Sequence[Decimal]) -> Decimal:
    """All a bid's MW at its own price (at-si-2010 11.2 b): 10 MW for 24 hours at 2.00 are 480."""
    slots = zip(bid.mw, bid.prices, units, strict=True)
    return sum((mw * price * count for mw, price, count in slots), ZERO)


def _ladders(
    bids: Sequence[AuctionBid], units: Sequence[Decimal]
) -> list[list[tuple[int, Decimal]]]:
    """Each slot's bids from the highest price down, with the most that they cost up to there.

    All winners pay one price, so the worst case is that one of the bidder's own bids sets it.
    """
    ladders = []
    for slot, count in enumerate(units):
        ladder = []
        mw = 0
        most = ZERO
        for n in sorted(range(len(bids)), key=lambda n: -bids[n].prices[slot]):
            if bids[n].mw[slot]:
                mw += bids[n].mw[slot]
                most = max(most, mw * bids[n].prices[slot] * count)
                ladder.append((n, most))
        ladders.append(ladder)
    return ladders


def most_owed(bids: Sequence[AuctionBid], units: Sequence[Decimal]) -> Decimal:
    """The most that one bidder's bids can cost.

    For one hour, 10 MW at 5.00 and 10 MW at 2.00 cost at most 50: that is more than 20 x 2.00.
    """
    return sum((ladder[-1][1] for ladder in _ladders(bids, units) if ladder), ZERO)


def _upper_bound(bids: Sequence[AuctionBid], units: Sequence[Decimal]) -> Decimal:
    """All the MW at each slot's highest price. It is quick, and settles most cases."""
    mw_by_slot = zip(*(bid.mw for bid in bids), strict=True)
    prices_by_slot = zip(*(bid.prices for bid in bids), strict=True)
    slots = zip(mw_by_slot, prices_by_slot, units, strict=True)
    return sum((sum(mw) * max(prices) * count for mw, prices, count in slots), ZERO)


def within_limit(
    bids: Sequence[AuctionBid], units: Sequence[Decimal], limit: Fraction
) -> list[tuple[int, ...]]:
    """The MW left of one bidder's bids, in time order, once the lowest-priced have fallen away."""
    if _upper_bound(bids, units) <= limit:
        return [bid.mw for bid in bids]
    ladders = _ladders(bids, units)
    kept = [list(bid.mw) for bid in bids]
    owed = sum((ladder[-1][1] for ladder in ladders if ladder), ZERO)
    in_cents = Decimal(max(int(limit * 100), 0)).scaleb(-2)
    rungs = [(n, slot) for slot, ladder in enumerate(ladders) for n, _ in ladder]

    def cheapest_then_latest(rung: tuple[int, int]) -> tuple[Decimal, int, int]:
        n, slot = rung
        return bids[n].prices[slot], -n, -slot

    for n, slot in sorted(rungs, key=cheapest_then_latest):
        if owed <= in_cents:
            break
        ladder = ladders[slot]
        owed -= ladder.pop()[1] - (ladder[-1][1] if ladder else 0)
        kept[n][slot] = 0
    return whole_blocks(bids, kept)
