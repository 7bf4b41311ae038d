"""What bids could cost their bidder, before VAT."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from gateway.market.bids import AuctionBid, Form
from gateway.market.profile import ZERO


def face_value(bid: AuctionBid, units: Sequence[int]) -> Decimal:
    """at-si-2010 11.2 b: all its MW at its own price."""
    slots = zip(bid.mw, bid.prices, units, strict=True)
    return sum((mw * price * count for mw, price, count in slots), ZERO)


def _ladders(bids: Sequence[AuctionBid], units: Sequence[int]) -> list[list[tuple[int, Decimal]]]:
    """Each slot's bids from the highest price down, with the most that they cost up to there.

    All winners pay one price, so the worst case is that one of the bidder's own bids sets it.
    """
    ladders = []
    for slot, count in enumerate(units):
        ladder, mw, most = [], 0, ZERO
        for n in sorted(range(len(bids)), key=lambda n: -bids[n].prices[slot]):
            if bids[n].mw[slot]:
                mw += bids[n].mw[slot]
                most = max(most, mw * bids[n].prices[slot] * count)
                ladder.append((n, most))
        ladders.append(ladder)
    return ladders


def most_owed(bids: Sequence[AuctionBid], units: Sequence[int]) -> Decimal:
    return sum((ladder[-1][1] for ladder in _ladders(bids, units) if ladder), ZERO)


def within_limit(
    bids: Sequence[AuctionBid], units: Sequence[int], limit: Fraction
) -> list[tuple[int, ...]]:
    """The MW left of one bidder's bids, in time order, once the lowest-priced have fallen away."""
    columns = (zip(*(getattr(bid, name) for bid in bids), strict=True) for name in ("mw", "prices"))
    if (
        sum(
            sum(mw) * max(prices) * count for mw, prices, count in zip(*columns, units, strict=True)
        )
        <= limit
    ):
        return [bid.mw for bid in bids]
    ladders, kept = _ladders(bids, units), [list(bid.mw) for bid in bids]
    owed = sum((ladder[-1][1] for ladder in ladders if ladder), ZERO)
    in_cents = Decimal(max(int(limit * 100), 0)).scaleb(-2)
    rungs = [(n, slot) for slot, ladder in enumerate(ladders) for n, _ in ladder]
    for n, slot in sorted(rungs, key=lambda r: (bids[r[0]].prices[r[1]], -r[0], -r[1])):
        if owed <= in_cents:
            break
        ladder = ladders[slot]
        owed -= ladder.pop()[1] - (ladder[-1][1] if ladder else 0)
        kept[n][slot] = 0
    return [
        (0,) * len(mw) if bid.form is Form.BLOCK and tuple(mw) != bid.mw else tuple(mw)
        for bid, mw in zip(bids, kept, strict=True)
    ]
