"""Deadlines as rows: each is run once, in time order."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Boolean, Connection, Index, Integer, Text, UniqueConstraint

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required


class Event(StrEnum):
    INDICATIVE_OFFER = "indicative-offer"
    AUCTION_OPENS = "auction-opens"
    AUCTION_CLEARS = "auction-clears"
    LONG_TERM_GATE = "long-term-gate"
    DAILY_GATE = "daily-gate"
    INTRADAY_GATE = "intraday-gate"
    REMINDER = "reminder"
    AUTHORISATION = "authorisation"
    TRANSFER_LAPSES = "transfer-lapses"
    PAYOUT = "payout"
    MONTHLY_CAP = "monthly-cap"
    BAR_ENDS = "bar-ends"
    BILLING = "billing"
    OVERDUE = "overdue"
    DEFAULT_WARNING = "default-warning"
    DEFAULT = "default"
    TOP_UP = "guarantee-top-up"
    GUARANTEE_EXPIRY = "guarantee-expiry"


# The events after which a document comes too late.
GATES = (
    Event.AUCTION_CLEARS,
    Event.LONG_TERM_GATE,
    Event.DAILY_GATE,
    Event.INTRADAY_GATE,
    Event.TRANSFER_LAPSES,
)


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


def put(db: Connection, due: datetime, border: str, event: Event, subject: str) -> None:
    """Add a deadline, or move it. One that has run will run again."""
    found = DEADLINES.first(db, border=border, event=event, subject=subject)
    if found is None:
        DEADLINES.add(db, Deadline(DEADLINES.next(db), due, border, event, subject))
    elif (found.due, found.done) != (due, False):
        DEADLINES.change(db, found, due=due, done=False)


def drop(db: Connection, border: str, subject: str, *events: Event) -> None:
    which = DEADLINES.c.event.in_(events)
    for pending in DEADLINES.all(db, which, border=border, subject=subject, done=False):
        DEADLINES.remove(db, pending)
