"""The deadlines that the office has planned."""

from datetime import date

from sqlalchemy import Connection

from gateway.engine import failures
from gateway.market.time import Interval
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.views.lookup import Record
from gateway.store.deadlines import DEADLINES, Deadline


def ahead(db: Connection, most: int) -> list[Record]:
    """The next deadlines, each with how often it has failed."""
    tries = {failure.deadline.id: failure.tries for failure in failures.current(db)}
    return [
        {
            "id": each.id,
            "due": each.due,
            "border": each.border,
            "event": each.event,
            "subject": each.subject,
            "failures": tries.get(each.id, 0),
        }
        for each in next_due(db, most)
    ]


def next_due(db: Connection, most: int) -> list[Deadline]:
    return DEADLINES.all(db, done=False, order=(DEADLINES.c.due,), limit=most)


def on_day(db: Connection, day: date) -> list[Deadline]:
    """The deadlines of one day in time order, done or not."""
    span = Interval.of_day(day)
    due = DEADLINES.c.due
    # Naming both values of `done` lets the database use its index on that and the time.
    done_or_not = DEADLINES.c.done.in_((False, True))
    return DEADLINES.all(db, done_or_not, due >= span.start, due < span.end, order=(due,))


def is_of_auction(deadline: Deadline) -> bool:
    """Whether the deadline's subject is the id of an auction."""
    return deadline.event in tuple(AuctionEvent)
