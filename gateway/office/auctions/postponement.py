"""Postponing an auction's gate (at-si-2010 10)."""

from gateway.errors import Refusal
from gateway.market.time import Horizon, show
from gateway.office.auctions import bidding, planning, specification
from gateway.office.auctions.commands import PostponeAuction
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.auctions import AUCTIONS, PENDING, Stage


def postpone(step: Step, command: PostponeAuction) -> None:
    """Move a pending auction's gate, void its bids unless they are kept, and tell everyone."""
    auction = step.auction(command.id)
    if auction.stage not in PENDING or auction.period.horizon is Horizon.INTRADAY:
        what = auction.stage if auction.stage not in PENDING else "intraday"
        raise Refusal(
            f"{auction.id} is {what} and cannot be postponed. See `gateway auction repeat`."
        )
    if command.opens and auction.stage == Stage.OPEN:
        raise Refusal(f"{auction.id} is already open. Leave --opens out, or repeat the auction.")
    if command.closes < auction.closes:
        raise Refusal(f"--closes must not be earlier than the gate, {show(auction.closes)}.")
    delay = command.closes - auction.closes
    bids = "Bids stand." if command.keep_bids else "All bids are void and must be sent again."
    changes = {
        "opens": command.opens or auction.opens,
        "closes": command.closes,
        "results_at": auction.results_at and auction.results_at + delay,
        "contest_until": auction.contest_until and auction.contest_until + delay,
        "voided_at": auction.voided_at if command.keep_bids else step.at,
        "note": f"Postponed to {show(command.closes)}. {bids} The reason: {command.reason}",
    }
    auction = AUCTIONS.change(step.db, auction, **changes)
    planning.check_times(step, auction)
    if not command.keep_bids:
        bidding.void(step, auction)
    border = auction.direction.border
    if auction.stage == Stage.PLANNED:
        deadlines.drop(step.db, border, auction.id, AuctionEvent.AUCTION_CLEARS)
        planning.schedule_opening(step, auction)
    else:
        due = specification.results_due(auction, step.rules_of(auction))
        deadlines.put(step.db, due, border, AuctionEvent.AUCTION_CLEARS, auction.id)
    specification.announce(step, auction)
