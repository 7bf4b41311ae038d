"""Opening an auction for bids."""

from dataclasses import replace

from gateway.market.rulebook import Gate
from gateway.market.time import Horizon, show
from gateway.office.auctions import default_entries, offers, planning, specification
from gateway.office.common.step import Step
from gateway.office.schedules import gates
from gateway.office.secondary import resales
from gateway.office.settlement import reoffers
from gateway.office.workflows import auction_cancellation
from gateway.store import alerts, limits
from gateway.store.auctions import AUCTIONS, Auction, Stage
from gateway.store.deadlines import DEADLINES, Deadline


def _without_ntc(step: Step, auction: Auction) -> bool:
    return auction.automatic and not limits.stated(
        step.db, auction.direction, auction.period.interval
    )


def indicate(step: Step, deadline: Deadline) -> None:
    """at-si-2010 9.1 b: a first offer on the evening before the auction."""
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    if auction.stage == Stage.PLANNED and not _without_ntc(step, auction):
        specification.announce(step, offers.store(step, auction, offers.current(step, auction)))


def open_bidding(step: Step, deadline: Deadline) -> None:
    """Publish the auction. From here on a changed rulebook no longer alters it."""
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    if _without_ntc(step, auction):
        _give_up(step, auction)
        return
    if gate := _waits_for(step, auction):
        # Until that has run, earlier rights hold the capacity. A new row goes behind it.
        DEADLINES.remove(step.db, deadline)
        planning.schedule_opening(step, AUCTIONS.change(step.db, auction, opens=gate.due))
        return

    auction = _adopt_rulebook_in_force(step, auction)
    auction = _set_offer(step, auction)
    planning.schedule_closing(step, auction)
    if not auction.offered:
        text = (
            f"{auction.id} is due to open, but no TSO has sent its offered capacity. It opens when "
            f"one does, and is cancelled if none has by {show(auction.closes)}."
        )
        step.alert(f"offer {auction.id}", text)
        return
    alerts.resolve(step.db, f"offer {auction.id}")
    specification.announce(step, AUCTIONS.change(step.db, auction, stage=Stage.OPEN))
    default_entries.schedule(step, auction)


def _waits_for(step: Step, auction: Auction) -> Deadline | None:
    """The nomination gate or the correction cycle that an automatic auction opens after."""
    border, day = auction.direction.border, auction.period.first_day
    if not auction.automatic:
        return None
    if auction.period.horizon is Horizon.INTRADAY:
        return gates.pending(step, border, day, Gate.DAILY)
    cycle = gates.running_cycle(step, border, day, Gate.LONG_TERM)
    return cycle if cycle and cycle.due < auction.closes else None


def _give_up(step: Step, auction: Auction) -> None:
    """An automatic auction has lost its NTC. Traders hear of that only if they knew of it."""
    if auction.revision:
        auction_cancellation.call_off(step, auction, "The TSOs have withdrawn the NTC.")
    else:
        planning.forget(step, auction)


def _adopt_rulebook_in_force(step: Step, auction: Auction) -> Auction:
    """If the rulebook in force no longer has this product, the auction keeps the earlier one."""
    digest = step.rulebook_digest(auction.direction.border, auction.period.first_day)
    in_force = replace(auction, rulebook=digest)
    try:
        step.product_of(in_force).check()
    except ValueError:
        return auction
    return AUCTIONS.change(step.db, auction, rulebook=in_force.rulebook)


def _set_offer(step: Step, auction: Auction) -> Auction:
    """Add resold and forfeited MW to the TSOs' share, and store the offer."""
    returned = resales.returned_to(step, auction) + reoffers.offer_in(step, auction)
    more = int(returned.peak - auction.returned.peak)
    offered = tuple(mw + more for mw in auction.offered)
    enlarged = replace(auction, returned=returned, offered=offered)
    return offers.store(step, auction, offers.current(step, enlarged))
