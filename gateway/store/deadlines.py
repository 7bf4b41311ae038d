"""Deadlines as rows: each is run once, in time order."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Boolean, Connection, Index, Integer, Text, UniqueConstraint

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required


class Event(StrEnum):
    AUCTION_OPENS = "auction-opens"
    AUCTION_CLEARS = "auction-clears"
    LONG_TERM_GATE = "long-term-gate"
    DAILY_GATE = "daily-gate"


# The events after which a document comes too late.
GATES = (Event.AUCTION_CLEARS, Event.LONG_TERM_GATE, Event.DAILY_GATE)


@dataclass(frozen=True)
class Deadline:
    """`subject` is an auction's id or a delivery day."""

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


def add(db: Connection, due: datetime, border: str, event: Event, subject: str) -> None:
    DEADLINES.add(db, Deadline(DEADLINES.next(db), due, border, event, subject))
