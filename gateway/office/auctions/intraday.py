"""Intraday capacity: free, and first come, first served."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gateway.market.bids import Form
from gateway.market.offer import first_come
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.office.auctions import offers, result_document
from gateway.office.common.step import Step
from gateway.office.rights import awards
from gateway.office.schedules import flows, gates
from gateway.store import rights as ledger
from gateway.store.auctions import AUCTIONS, BIDS, Auction, PlacedBid, Stage


def serve(step: Step, auction: Auction, requests: Sequence[PlacedBid]) -> None:
    """at-si-2010 12.3: one party's new requests, in their order."""
    product, span = step.product_of(auction), auction.period.interval
    held = [
        h.mw
        for h in ledger.holdings(step.db, auction.direction, span)
        if h.right.horizon is product.horizon
    ]
    used = flows.net(step, auction.direction, auction.period.first_day, Gate.LONG_TERM, Gate.DAILY)
    left = offers.left_of_ntc(step, product, Profile.total([used, *held]))
    served = []
    for request in requests:
        awarded = first_come(request.mw, left, whole=request.form != Form.DIVISIBLE)
        left = tuple(free - mw for free, mw in zip(left, awarded, strict=True))
        served.append(BIDS.add(step.db, replace(request, counted=request.mw, awarded=awarded)))

    every = BIDS.all(step.db, auction=auction.id)
    auction = AUCTIONS.change(
        step.db,
        auction,
        requested=tuple(map(sum, zip(*(bid.mw for bid in every), strict=True))),
        allocated=tuple(map(sum, zip(*(bid.awarded for bid in every), strict=True))),
        prices=(Decimal(0),) * len(product.slots),
    )
    why = dict.fromkeys(range(len(served)), "Too little was left: first come, first served.")
    result_document.send(step, auction, served, why, Decimal(0))
    if won := Profile.total(product.profile(bid.awarded) for bid in served):
        awards.release(step, awards.award(step, auction, requests[0].party, won, ()))
        gates.schedule_hours(step, step.rulebooks[auction.direction.border], won)


def close(step: Step, auction: Auction) -> Auction:
    """The last hour's requests have closed. If none came, all the totals are zero."""
    if not auction.prices:
        none = (0,) * len(step.product_of(auction).slots)
        prices = tuple(map(Decimal, none))
        auction = AUCTIONS.change(step.db, auction, requested=none, allocated=none, prices=prices)
    return AUCTIONS.change(step.db, auction, stage=Stage.CLEARED)
