"""The nomination gates of each delivery day: when they are, and what happens at them."""

from collections.abc import Iterable
from datetime import date, datetime

from gateway.market.rulebook import Gate, Rulebook
from gateway.office.step import Step
from gateway.store import deadlines
from gateway.store.deadlines import DEADLINES, Deadline, Event

_EVENTS = {Gate.LONG_TERM: Event.LONG_TERM_GATE, Gate.DAILY: Event.DAILY_GATE}
GATES: dict[str, Gate] = {event: gate for gate, event in _EVENTS.items()}


def _row(step: Step, border: str, day: date, gate: Gate) -> Deadline | None:
    return DEADLINES.first(step.db, border=border, event=_EVENTS[gate], subject=day.isoformat())


def schedule(step: Step, rules: Rulebook, days: Iterable[date]) -> None:
    """Make sure that the gates still to come for these days will run."""
    for day in days:
        for gate, event in _EVENTS.items():
            due = rules.nomination.closes(gate, day)
            if due > step.at and _row(step, rules.border, day, gate) is None:
                deadlines.put(step.db, due, rules.border, event, day.isoformat())


def reschedule(step: Step, rules: Rulebook) -> None:
    """Move pending gates to a changed rulebook's times, unless those have passed."""
    for row in DEADLINES.all(
        step.db, DEADLINES.c.event.in_(GATES), border=rules.border, done=False
    ):
        due = rules.nomination.closes(GATES[row.event], date.fromisoformat(row.subject))
        if due != row.due and due > step.at:
            DEADLINES.change(step.db, row, due=due)


def closed(step: Step, border: str, day: date, gate: Gate) -> datetime | None:
    """When the gate closed, if it has."""
    if row := _row(step, border, day, gate):
        return row.due if row.done else None
    due = step.rulebooks[border].nomination.closes(gate, day)
    return due if due <= step.at else None
