"""Postponing an auction's gate (at-si-2010 10), and moving a postponed gate back."""

from gateway.errors import Refusal
from gateway.market.time import show
from gateway.office.auctions import bidding, default_entries, offers, planning, specification
from gateway.office.auctions.commands import PostponeAuction
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage

# An auction's note begins with one of these once its gate has been moved.
_POSTPONED = "Postponed to"
_MOVED_BACK = "The gate is moved back to"


def postpone(step: Step, command: PostponeAuction) -> None:
    """Move a pending auction's gate, void its bids unless they are kept, and tell everyone."""
    auction = step.auction(command.id)
    _check(auction, command)
    shift = command.closes - auction.closes
    moved = _MOVED_BACK if command.closes < auction.closes else _POSTPONED
    bids = "Bids stand." if command.keep_bids else "All bids are void and must be sent again."
    auction = AUCTIONS.change(
        step.db,
        auction,
        opens=command.opens or auction.opens,
        closes=command.closes,
        results_at=auction.results_at and auction.results_at + shift,
        contest_until=auction.contest_until and auction.contest_until + shift,
        voided_at=auction.voided_at if command.keep_bids else step.at,
        note=f"{moved} {show(command.closes)}. {bids} The reason: {command.reason}",
    )
    planning.check_times(step, auction)
    if not command.keep_bids:
        bidding.void(step, auction)
    border = auction.direction.border
    if auction.stage == Stage.PLANNED:
        closing = (AuctionEvent.BIDDING_CLOSES, AuctionEvent.AUCTION_CLEARS)
        deadlines.drop(step.db, border, auction.id, *closing)
        planning.schedule_opening(step, auction)
    else:
        planning.schedule_closing(step, auction)
        if not command.keep_bids:  # bidding starts afresh
            default_entries.schedule(step, auction)
    specification.announce(step, auction)
    offers.refresh_days(step, border, auction.period.interval)


def _check(auction: Auction, command: PostponeAuction) -> None:
    if auction.stage not in PENDING or auction.period.first_come:
        what = auction.stage if auction.stage not in PENDING else "intraday"
        raise Refusal(
            f"{auction.id} is {what} and cannot be postponed. See `gateway auction repeat`."
        )
    if command.opens and auction.stage == Stage.OPEN:
        raise Refusal(f"{auction.id} is already open. Leave --opens out, or repeat the auction.")
    was_moved = (auction.note or "").startswith((_POSTPONED, _MOVED_BACK))
    if command.closes < auction.closes and not was_moved:
        raise Refusal(
            f"--closes must not be earlier than the gate, {show(auction.closes)}. "
            "Only a gate that was postponed can be moved back."
        )
