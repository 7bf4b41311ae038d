"""The nomination gates of each delivery day: when they are, and what happens at them."""

from collections.abc import Iterable
from datetime import date, datetime

from gateway.market.profile import Profile
from gateway.market.rulebook import Gate, Rulebook
from gateway.market.time import Interval
from gateway.office import matching, netting, reports
from gateway.office.step import Step
from gateway.store import deadlines, rights
from gateway.store.deadlines import DEADLINES, Deadline, Event
from gateway.store.schedules import NOMINATIONS, SCHEDULES

_EVENTS = {Gate.LONG_TERM: Event.LONG_TERM_GATE, Gate.DAILY: Event.DAILY_GATE}
_GATES: dict[str, Gate] = {event: gate for gate, event in _EVENTS.items()}


def _row(step: Step, border: str, day: date, gate: Gate) -> Deadline | None:
    return DEADLINES.first(step.db, border=border, event=_EVENTS[gate], subject=day.isoformat())


def schedule(step: Step, rules: Rulebook, days: Iterable[date]) -> None:
    """Make sure that the gates still to come for these days will run."""
    for day in days:
        for gate, event in _EVENTS.items():
            due = rules.nomination.closes(gate, day)
            if due > step.at and _row(step, rules.border, day, gate) is None:
                deadlines.add(step.db, due, rules.border, event, day.isoformat())


def reschedule(step: Step, rules: Rulebook) -> None:
    """Move pending gates to a changed rulebook's times, unless those have passed."""
    for row in DEADLINES.all(
        step.db, DEADLINES.c.event.in_(_GATES), border=rules.border, done=False
    ):
        due = rules.nomination.closes(_GATES[row.event], date.fromisoformat(row.subject))
        if due != row.due and due > step.at:
            DEADLINES.change(step.db, row, due=due)


def closed(step: Step, border: str, day: date, gate: Gate) -> datetime | None:
    """When the gate closed, if it has."""
    if row := _row(step, border, day, gate):
        return row.due if row.done else None
    due = step.rulebooks[border].nomination.closes(gate, day)
    return due if due <= step.at else None


def close(step: Step, deadline: Deadline) -> None:
    rules, gate = step.rulebooks[deadline.border], _GATES[deadline.event]
    day = date.fromisoformat(deadline.subject)
    for series in NOMINATIONS.all(step.db, day=day, border=rules.border, gate=gate):
        NOMINATIONS.change(step.db, series, final=True)
    _lapse(step, rules, day, gate)

    final = NOMINATIONS.all(step.db, day=day, border=rules.border, final=True)
    for number in sorted({series.schedule for series in final}):
        reports.confirm(step, SCHEDULES.one(step.db, id=number), at_gate=True)
    if gate is Gate.DAILY:
        for party in sorted({series.party for series in final}):
            reports.report_mismatch(step, matching.compare(step, rules, party, day), party)
    netting.send(step, rules, day)


def _lapse(step: Step, rules: Rulebook, day: date, gate: Gate) -> None:
    """at-ch-2011 11, use it or lose it: from here on a holding equals its confirmed schedule."""
    nominated = NOMINATIONS.all(step.db, day=day, border=rules.border, gate=gate, leading=True)
    for direction in rules.directions:
        for holding in rights.holdings(step.db, direction, Interval.of_day(day)):
            if Gate.of(holding.right.horizon) is gate:
                key = holding.right.cai, holding.holder
                used = Profile.total(n.standing for n in nominated if (n.cai, n.party) == key)
                rights.move(step.db, step.seq, *key, rights.LAPSED, holding.mw - used)
