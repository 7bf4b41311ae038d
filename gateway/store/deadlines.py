"""Deadlines as rows: each is run once, in time order."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, Connection, Index, Integer, Text, UniqueConstraint

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class Deadline:
    """`subject` names what is due: an auction, a delivery day, a party."""

    id: int
    due: datetime
    border: str
    event: str
    subject: str
    done: bool = False


DEADLINES = Rows(
    "deadlines",
    Deadline,
    key("id", Integer),
    required("due", INSTANT),
    required("border", Text),
    required("event", Text),
    required("subject", Text),
    required("done", Boolean),
    UniqueConstraint("border", "event", "subject"),
    Index(None, "done", "due", "id"),
)


def put(db: Connection, due: datetime, border: str, event: str, subject: str) -> None:
    """Add a deadline, or move it. One that has run will run again."""
    found = DEADLINES.first(db, border=border, event=event, subject=subject)
    if found is None:
        DEADLINES.add(db, Deadline(DEADLINES.next(db), due, border, event, subject))
    elif (found.due, found.done) != (due, False):
        DEADLINES.change(db, found, due=due, done=False)


def drop(db: Connection, border: str, subject: str, *events: str) -> None:
    which = DEADLINES.c.event.in_(events)
    for pending in DEADLINES.all(db, which, border=border, subject=subject, done=False):
        DEADLINES.remove(db, pending)
