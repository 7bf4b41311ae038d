"""A day's deadlines as the operator should see them: every gate, and what has come of each."""

from dataclasses import dataclass, replace
from datetime import date, datetime

from gateway.engine import failures
from gateway.market.time import Interval
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.office.schedules import gates
from gateway.office.schedules.deadlines import DeliveryEvent
from gateway.office.views import deadlines
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.deadlines import Deadline

_GATES = {event: gate for gate, event in gates.EVENTS.items()}


@dataclass(frozen=True)
class Event:
    """`only_for` names the TSO of a gate that closes early. `hour` is that of an intraday gate.

    The `state` is ahead, done, failing, "no offer yet", "waits for its offer" or "waits for you".
    """

    deadline: Deadline
    due: datetime
    state: str
    only_for: str = ""
    auction: Auction | None = None
    hour: Interval | None = None


def on_day(step: Step, day: date) -> list[Event]:
    """The events of one day in time order."""
    failing = {each.deadline.id for each in failures.current(step.db)}
    events = []
    for deadline in deadlines.on_day(step.db, day):
        event = described(step, deadline)
        events.append(replace(event, state="failing") if deadline.id in failing else event)
        events += _early_gates(step, deadline)
    return sorted(events, key=lambda each: each.due)


def described(step: Step, deadline: Deadline) -> Event:
    event = Event(deadline, deadline.due, "done" if deadline.done else "ahead")
    if deadline.event == DeliveryEvent.INTRADAY_GATE:
        return replace(event, hour=gates.hour_of(deadline))
    auction = deadlines.is_of_auction(deadline) and AUCTIONS.first(step.db, id=deadline.subject)
    if not auction:
        return event
    if deadline.event == AuctionEvent.AUCTION_OPENS and auction.stage == Stage.PLANNED:
        if deadline.done:
            event = replace(event, state="waits for its offer")
        elif not auction.offered and not auction.automatic:
            event = replace(event, state="no offer yet")
    elif deadline.event == AuctionEvent.AUCTION_CLEARS and deadline.done:
        event = replace(event, state="waits for you") if auction.stage in PENDING else event
    if deadline.done and auction.stage == Stage.CANCELLED:
        event = replace(event, state="cancelled")
    return replace(event, auction=auction)


def _early_gates(step: Step, deadline: Deadline) -> list[Event]:
    """The earlier gates of single TSOs. They have no deadline of their own, as nothing runs."""
    is_for_whole_border = " " not in deadline.subject
    if deadline.event not in _GATES or not is_for_whole_border:
        return []
    day, gate = date.fromisoformat(deadline.subject), _GATES[DeliveryEvent(deadline.event)]
    rules, events = step.rules_on(deadline.border, day), []
    for area in rules.areas:
        due = rules.nomination.closes(gate, day, None, (area.zone,))
        if due < deadline.due:
            events.append(
                Event(deadline, due, "done" if due <= step.at else "ahead", area.tso_name)
            )
    return events
