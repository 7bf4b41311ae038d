"""Deadlines whose handler has failed.

A failure undoes its step, and so leaves nothing in the journal. It is noted beside the journal, and
holds only while the deadline stays as it was. Postponing an auction thus ends its gate's failure.
"""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from gateway.engine.command import Command, Explanation
from gateway.engine.step import Step
from gateway.errors import Refusal, without_values
from gateway.market.time import show
from gateway.store import alerts, meta
from gateway.store.deadlines import DEADLINES, Deadline

_KEY = "failed-deadlines"


@dataclass(frozen=True)
class Failure:
    """A deadline that has failed `tries` times. `cause` is that of the last try."""

    deadline: Deadline
    tries: int
    cause: str

    def __str__(self) -> str:
        deadline = self.deadline
        return (
            f"Deadline {deadline.id}, {deadline.event} {deadline.subject} on {deadline.border} at "
            f"{show(deadline.due)}, has failed: {self.cause.splitlines()[0].removesuffix('.')}. "
            "What depends on it waits, and all else goes on. It is tried again by itself; see "
            "`gateway deadline list`, `retry` and `set-aside`."
        )


class SetDeadlineAside(Command):
    """The operator gives up a deadline that fails. It then counts as done."""

    border: str
    event: str
    subject: str
    reason: Explanation


def _name(deadline: Deadline) -> str:
    return f"{deadline.border} {deadline.event} {deadline.subject} {deadline.due.isoformat()}"


def current(db: Connection) -> list[Failure]:
    """The failures that still hold, in the order in which they first happened."""
    found = []
    for name, (number, tries, cause) in (meta.get(db, _KEY) or {}).items():
        deadline = DEADLINES.first(db, id=number, done=False)
        if deadline and _name(deadline) == name:
            found.append(Failure(deadline, tries, cause))
    return found


def named(db: Connection, number: int) -> Failure:
    """The failure of the deadline that an operator names."""
    for failure in current(db):
        if failure.deadline.id == number:
            return failure
    raise Refusal(f"Deadline {number} has not failed. See `gateway deadline list`.")


def note(db: Connection, now: datetime, deadline: Deadline, error: Exception) -> Failure:
    """Record one more failure, and alert the operator."""
    known = current(db)
    tries = sum(each.tries for each in known if each.deadline == deadline) + 1
    cause = str(error) if isinstance(error, Refusal) else without_values(error)
    failure = Failure(deadline, tries, cause)
    _store(db, now, [*(each for each in known if each.deadline != deadline), failure])
    return failure


def has_ended(db: Connection) -> bool:
    """Whether a noted failure no longer holds: its deadline has run, moved or gone."""
    return len(meta.get(db, _KEY) or {}) != len(current(db))


def forget_ended(db: Connection, now: datetime) -> None:
    """Drop the failures that no longer hold, and close their alerts."""
    if has_ended(db):
        _store(db, now, current(db))


def _store(db: Connection, now: datetime, failures: list[Failure]) -> None:
    notes = {_name(each.deadline): [each.deadline.id, each.tries, each.cause] for each in failures}
    meta.put(db, _KEY, notes)
    alerts.keep_open(db, now, "deadline", map(str, failures))


def set_aside(step: Step, command: SetDeadlineAside) -> None:
    """The handler of `SetDeadlineAside`."""
    which = command.model_dump(exclude={"reason"})
    DEADLINES.change(step.db, DEADLINES.one(step.db, **which), done=True)
