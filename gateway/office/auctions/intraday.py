"""Intraday capacity: free, and first come, first served."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gateway.market.bids import Form, total_by_slot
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
    """Serve one party's new requests at once, in their order (at-si-2010 12.3)."""
    product = step.product_of(auction)
    left = still_left(step, auction)
    served = []
    for request in requests:
        awarded = first_come(request.mw, left, whole=request.form != Form.DIVISIBLE)
        left = tuple(free - mw for free, mw in zip(left, awarded, strict=True))
        served.append(BIDS.add(step.db, replace(request, counted=request.mw, awarded=awarded)))
    auction = _update_totals(step, auction)

    why = dict.fromkeys(range(len(served)), "Too little was left: first come, first served.")
    result_document.send(step, auction, served, why, Decimal(0))
    won = Profile.total(product.profile(bid.awarded) for bid in served)
    if won:
        awards.release(step, awards.award(step, auction, requests[0].party, won, ()))
        gates.schedule_hours(
            step, step.rules_on(auction.direction.border, auction.period.first_day), won
        )


def still_left(step: Step, auction: Auction) -> tuple[int, ...]:
    """The MW in each hour that neither a nomination nor an earlier request has taken."""
    holdings = ledger.holdings(step.db, auction.direction, auction.period.interval)
    held = [each.mw for each in holdings if each.right.horizon is auction.period.horizon]
    used = flows.net(step, auction.direction, auction.period.first_day, Gate.LONG_TERM, Gate.DAILY)
    return offers.left_for_intraday(step, step.product_of(auction), Profile.total([used, *held]))


def _update_totals(step: Step, auction: Auction) -> Auction:
    every = BIDS.all(step.db, auction=auction.id)
    return AUCTIONS.change(
        step.db,
        auction,
        requested=total_by_slot(bid.mw for bid in every),
        allocated=total_by_slot(bid.awarded for bid in every),
        prices=(Decimal(0),) * len(step.product_of(auction).slots),
    )


def close(step: Step, auction: Auction) -> Auction:
    """The last hour's requests have closed. If none came, all the totals are zero."""
    if not auction.prices:
        none = (0,) * len(step.product_of(auction).slots)
        prices = tuple(map(Decimal, none))
        auction = AUCTIONS.change(step.db, auction, requested=none, allocated=none, prices=prices)
    return AUCTIONS.change(step.db, auction, stage=Stage.CLEARED)
