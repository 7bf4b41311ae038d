"""An outage: no auction clears by itself if its bidders could not reach the office."""

from gateway.market import offer
from gateway.market.profile import ZERO, Run
from gateway.market.rulebook import Gate, rule_for
from gateway.market.time import Horizon, Interval, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.outages import missed
from gateway.office.outages.commands import ConfirmClock, NoteOutage, ResumeAfterOutage
from gateway.office.parties.standing import admitted
from gateway.office.schedules import gates
from gateway.office.workflows import auction_cancellation, auction_closing
from gateway.store import alerts
from gateway.store.auctions import AUCTIONS, Auction
from gateway.store.deadlines import Deadline
from gateway.store.outages import OUTAGES, Outage


def note(step: Step, command: NoteOutage) -> None:
    """Record an outage before the deadlines that fell into it are run."""
    outage = OUTAGES.add(step.db, Outage(OUTAGES.next(step.db), **command.model_dump()))
    nomination_gates = missed.nomination_gates_in(step.db, outage)
    if nomination_gates:
        text = (
            f"{_nothing_ran(outage)}, so schedules may be missing at {len(nomination_gates)} "
            f"nomination gate(s), the first at {show(nomination_gates[0].due)}. They run with the "
            "schedules that had come. Tell the TSOs, and see `gateway outage show`."
        )
        step.alert(f"outage {outage.id}", text)


def confirm_clock(step: Step, command: ConfirmClock) -> None:
    """The journal keeps who confirmed the clock, and why."""
    alerts.resolve(step.db, "clock")


def at_auction_gate(step: Step, deadline: Deadline) -> None:
    """Close the auction, unless its gate fell into an outage."""
    auction = step.auction(deadline.subject)
    alerts.resolve(step.db, f"outage {auction.id}")  # that of a gate from which it was postponed
    outage = missed.outage_over(step.db, auction.closes)
    if outage is None or auction.period.first_come:
        _close(step, auction, deadline)
        return

    cause = f"{_nothing_ran(outage)}, over the gate of {auction.id}"
    if not outage.holds_auctions:
        _close(step, auction, deadline)
        news = "It has closed with the bids that had come. Consider `gateway auction repeat`."
    elif _is_cancelled_by_rule(step, auction):
        auction_cancellation.call_off(step, auction, "The office's system was down at the gate.")
        news = f"It is cancelled, as {step.rules_of(auction).name} says."
    else:
        _tell_of_delay(step, auction)
        news = (
            "It has not cleared. Use `gateway auction postpone`, `gateway auction cancel` or "
            "`gateway outage resume`."
        )
    step.alert(f"outage {auction.id}", f"{cause}. {news}")


def resume(step: Step, command: ResumeAfterOutage) -> list[Auction]:
    """Close the auctions that wait, with the bids that had come. Returns them as they now are."""
    closed = []
    for auction, deadline in missed.waiting(step.db):
        _leave_out_missed_days(step, auction)
        _close(step, auction, deadline)
        alerts.resolve(step.db, f"outage {auction.id}")
        closed.append(step.auction(auction.id))
    return closed


def _leave_out_missed_days(step: Step, auction: Auction) -> None:
    """The days whose nomination gate passed while a long-term auction waited are not sold.

    They become a reduction period with 0 MW, which is neither held nor billed.
    """
    if not auction.period.horizon.long_term:
        return
    unusable = []
    for day in auction.period.interval.days():
        nomination = step.rules_for(auction.direction, day).nomination
        if auction.closes < nomination.closes(Gate.LONG_TERM, day, auction.direction) <= step.at:
            span = Interval.of_day(day)
            unusable.append(Run(span.start, span.end, ZERO))
    if unusable:
        reductions = tuple(offer.lowest([auction.reductions, unusable]))
        AUCTIONS.change(step.db, auction, reductions=reductions)


def _close(step: Step, auction: Auction, deadline: Deadline) -> None:
    """An auction that comes after its nomination gate would sell what nobody can use."""
    if _nominations_have_closed(step, auction):
        reason = "It could not clear before the nomination gate."
        auction_cancellation.call_off(step, auction, reason)
    else:
        auction_closing.close(step, deadline)


def _nominations_have_closed(step: Step, auction: Auction) -> bool:
    direction, period = auction.direction, auction.period
    if period.horizon is Horizon.DAILY:
        return bool(gates.passed(step, direction.border, period.first_day, Gate.DAILY, direction))
    if period.horizon is Horizon.INTRADAY and not period.first_come:
        closed = gates.closed_hours(step, direction.border, period.first_day)
        return closed.end > period.interval.start
    return False


def _is_cancelled_by_rule(step: Step, auction: Auction) -> bool:
    """at-si-2010 10: a daily auction that cannot be held is cancelled without more ado."""
    if auction.period.horizon is not Horizon.DAILY:
        return False
    rule = rule_for(step.rules_of(auction).daily, auction.direction, Horizon.DAILY)
    return rule is not None and rule.after_outage == "cancelled"


def _tell_of_delay(step: Step, auction: Auction) -> None:
    text = (
        f"The office's system was down at the gate of {auction.id}, {show(auction.closes)}. The "
        "result is delayed until the office has decided whether to clear, postpone or cancel."
    )
    for party in admitted(step.db, auction.direction.border):
        notify(step, party, "auction-delayed", auction.id, text)


def _nothing_ran(outage: Outage) -> str:
    return f"The office did not run from {show(outage.since)} to {show(outage.until)}"
