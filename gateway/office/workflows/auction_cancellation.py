"""Cancelling an auction or its result, and repeating it (at-si-2010 10)."""

import re

from gateway.documents.messages import Reason
from gateway.errors import Refusal
from gateway.market.findings import Code
from gateway.market.rulebook import Gate
from gateway.market.time import Horizon
from gateway.office.auctions import bidding, offers, planning, publication, specification
from gateway.office.auctions.commands import CancelAuction, RepeatAuction
from gateway.office.common.step import Step
from gateway.office.rights import documents
from gateway.office.schedules import flows, gates, updates
from gateway.office.secondary import proceeds
from gateway.office.settlement import corrections
from gateway.office.workflows import auction_planning, resale
from gateway.store import alerts, trades
from gateway.store import rights as ledger
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.limits import CAPACITIES
from gateway.store.rights import AUCTIONED, RIGHTS


def cancel(step: Step, command: CancelAuction) -> None:
    """The operator cancels an auction, before or after its gate."""
    auction = step.auction(command.id)
    if auction.stage == Stage.CANCELLED:
        raise Refusal(f"{auction.id} is already cancelled.")
    call_off(step, auction, command.reason)
    offers.refresh_days(step, auction.direction.border, auction.period.interval)


def repeat(step: Step, command: RepeatAuction) -> str:
    """Cancel an auction, if it is not yet, and plan it again. Returns the new auction's id."""
    auction = step.auction(command.id)
    if auction.repeated_as:
        raise Refusal(f"{auction.id} is already repeated as {auction.repeated_as}.")
    if auction.period.first_come:
        raise Refusal(f"{auction.id} is intraday.")
    # Resold and forfeited MW are added again when the new auction opens.
    uncapped = auction.uncapped or auction.offered
    share_of_tsos = tuple(mw - int(auction.returned.peak) for mw in uncapped)
    again = Auction(
        id=_next_id(step, auction.id),
        number=0,
        rulebook=auction.rulebook,
        direction=auction.direction,
        period=auction.period,
        product=auction.product,
        mtu=auction.mtu,
        reserve_price=auction.reserve_price,
        offered=() if auction.automatic else share_of_tsos,
        maintenance=auction.maintenance,
        automatic=auction.automatic,
        opens=command.opens or step.at,
        closes=command.closes,
        note=f"This repeats {auction.id}, whose bids are void. The reason: {command.reason}",
    )
    again = auction_planning.add(step, again)
    for offer in CAPACITIES.all(step.db, direction=auction.direction, auction=auction.id):
        CAPACITIES.change(step.db, offer, auction=again.id)
    auction = AUCTIONS.change(step.db, auction, repeated_as=again.id)
    if auction.stage != Stage.CANCELLED:
        call_off(step, auction, command.reason)
    else:
        resale.after_cancellation(step, auction)
    if again.opens > step.at:
        specification.announce(step, again)
    offers.refresh_days(step, auction.direction.border, auction.period.interval)
    return again.id


def _next_id(step: Step, name: str) -> str:
    """The id with the next free number at its end: ...-270301-01 is followed by -02."""
    numbered = re.fullmatch(r"(.*\d{6})-(\d\d)", name)
    stem, last = (numbered[1], int(numbered[2])) if numbered else (name[:31], 1)
    names = (f"{stem}-{number:02}" for number in range(last + 1, 1000))
    return next(each for each in names if AUCTIONS.first(step.db, id=each) is None)


def call_off(step: Step, auction: Auction, reason: str) -> None:
    """Void the bids or undo the result, and tell everyone."""
    if auction.prices:
        _annul(step, auction)
    else:
        bidding.void(step, auction)
    planning.unschedule(step, auction)
    alerts.resolve(step.db, f"offer {auction.id}")
    alerts.resolve(step.db, f"reduced {auction.id}")
    repeated = f" It is repeated as {auction.repeated_as}." if auction.repeated_as else ""
    note = f"Cancelled, and all bids are void.{repeated} The reason: {reason}"
    auction = AUCTIONS.change(step.db, auction, stage=Stage.CANCELLED, indicative=False, note=note)
    publication.publish(step, specification.announce(step, auction))
    resale.after_cancellation(step, auction)
    if auction.period.horizon is Horizon.DAILY:
        day = auction.period.first_day
        over = gates.closed(step, auction.direction.border, day, Gate.DAILY) is not None
        proceeds.settle_day(step, auction.direction, day, last_call=over)


def _annul(step: Step, auction: Auction) -> None:
    """Undo a result. That is possible while every buyer holds all its MW, and none are in use."""
    span = auction.period.interval
    cause = f"auction {auction.id} cancelled"
    for right in RIGHTS.all(step.db, auction=auction.id):
        awarded = -ledger.held(step.db, right.cai, AUCTIONED, span)
        held = ledger.held(step.db, right.cai, right.buyer, span)
        confirmed = any(
            series.cai == right.cai
            for series in flows.confirmed(step, auction.direction.border, span)
        )
        if held != awarded or confirmed or trades.on_notice(step.db, right.cai, right.buyer):
            raise Refusal(
                f"{auction.id} can no longer be cancelled: {right.cai} has passed a nomination "
                "gate, or was traded or curtailed."
            )
        ledger.move(step.db, step.seq, right.cai, right.buyer, AUCTIONED, held, cause)
        reason = Reason(Code.AUCTION_CANCELLED, f"{auction.id} is cancelled.")
        documents.announce(step, right, right.buyer, span, (reason,))
        updates.after_rights(step, [(right.cai, right.buyer, span)])
    if auction.period.horizon is Horizon.DAILY:
        proceeds.reopen_day(step, auction)
    corrections.annul(step, auction)
