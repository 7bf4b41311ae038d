"""Whose turn it is: the earliest document or deadline that waits for no failed deadline."""

import time
from collections import deque
from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import Connection

from gateway.engine import failures, intake
from gateway.engine.failures import Failure
from gateway.engine.handlers import Handlers
from gateway.engine.quota import NOT_READ
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.parties import PARTIES
from gateway.store.rows import given

Item = Message | Deadline

_RECEIVED = MESSAGES.c.received_at
_BY_THEN = given(_RECEIVED, "until") >= _RECEIVED
_TO_BE_READ = MESSAGES.c.fault.is_(None) | ~MESSAGES.c.fault.like(f"{NOT_READ}%")
_FIRST_MESSAGE = MESSAGES.query(_BY_THEN, order=(_RECEIVED,), limit=1)
_NEXT_MESSAGES = MESSAGES.query(_BY_THEN, order=(_RECEIVED,), limit=25)
_FIRST_TO_BE_READ = MESSAGES.query(_BY_THEN, _TO_BE_READ, order=(_RECEIVED,), limit=1)
# The pause before a failed deadline is tried again doubles with each try, between these.
_SHORTEST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 5, 900


class Turns:
    """Puts the work in time order, and leaves out what depends on a failure.

    The handlers say with a few names what each deadline *settles*, and what each deadline or
    document *needs*. An item waits while an earlier deadline that settles something it needs has
    failed, or waits itself.
    """

    def __init__(self, handlers: Handlers) -> None:
        self._handlers = handlers
        self._retrying: set[Deadline] = set()
        self._paused_until: dict[Deadline, float] = {}
        self._needs_of_message: dict[int, set[str]] = {}

    def retry(self, deadline: Deadline) -> None:
        """Give a failed deadline its turn once more."""
        self._retrying.add(deadline)

    def retry_after_pause(self, db: Connection) -> None:
        """Give their turn to the failed deadlines that this process has not tried lately."""
        for failure in failures.current(db):
            if self._paused_until.get(failure.deadline, 0) <= time.monotonic():
                self.retry(failure.deadline)

    def pause(self, failure: Failure) -> None:
        """The deadline has failed again."""
        self._retrying.discard(failure.deadline)
        seconds = _SHORTEST_PAUSE_SECONDS * 2 ** min(failure.tries - 1, 10)
        pause = min(seconds, _LONGEST_PAUSE_SECONDS)
        self._paused_until[failure.deadline] = time.monotonic() + pause

    def next(
        self, db: Connection, until: datetime, in_line: deque[Message] | None = None
    ) -> Item | None:
        """A deadline goes before a document of the same instant, which is therefore late.

        A transaction that takes each item that it gets can save queries with `in_line`. It starts
        empty, and keeps the messages that were fetched ahead.
        """
        failed = {each.deadline for each in failures.current(db)} - self._retrying
        if failed:
            deadline, unsettled = self._first_free_deadline(db, until, failed)
            message = self._first_free_message(db, until, unsettled)
        else:
            self._needs_of_message.clear()
            deadline = DEADLINES.first(db, done=False, order=(DEADLINES.c.due,))
            if in_line is not None and (deadline is None or deadline.due > until):
                if not in_line:
                    in_line.extend(_NEXT_MESSAGES(db, until=until, verdict=Verdict.PENDING))
                    PARTIES.fetch_ahead(db, [each.party for each in in_line if each.party])
                return in_line.popleft() if in_line else None
            message = _first_message(db, until, deadline)
        if in_line:
            in_line.clear()
        if deadline and deadline.due <= (message.received_at if message else until):
            return deadline
        return message

    def _first_free_deadline(
        self, db: Connection, until: datetime, failed: set[Deadline]
    ) -> tuple[Deadline | None, dict[str, datetime]]:
        """Also returns what the deadlines before it leave unsettled, each with since when."""
        unsettled: dict[str, datetime] = {}
        step = self._handlers.step(db, until, 0)
        for deadline in _due(db, until):
            needs = self._handlers.deadline_needs(step, deadline)
            if deadline not in failed and needs.isdisjoint(unsettled):
                return deadline, unsettled
            for name in self._handlers.deadline_settles(step, deadline):
                unsettled.setdefault(name, deadline.due)
        return None, unsettled

    def _first_free_message(
        self, db: Connection, until: datetime, unsettled: dict[str, datetime]
    ) -> Message | None:
        for message in _pending(db, until):
            missing = {name for name, due in unsettled.items() if due <= message.received_at}
            if not missing or missing.isdisjoint(self._needs(db, message)):
                return message
        return None

    def _needs(self, db: Connection, message: Message) -> set[str]:
        """A message that waits is read only once to find out what it needs."""
        if message.id not in self._needs_of_message:
            step, needs = self._handlers.step(db, message.received_at, 0), set()
            try:
                reading = intake.read_stored(step, message)
                if message.party and reading.document and not reading.faults:
                    needs = self._handlers.document_needs(step, reading.document)
            except OSError:
                raise
            except Exception:
                needs = set()  # it takes its turn, where the same error sets it aside
            self._needs_of_message[message.id] = needs
        return self._needs_of_message[message.id]


def _first_message(db: Connection, until: datetime, deadline: Deadline | None) -> Message | None:
    """A file that was beyond its party's limits has no effect, and so holds up no deadline."""
    query = _FIRST_TO_BE_READ if deadline and deadline.due <= until else _FIRST_MESSAGE
    return next(iter(query(db, until=until, verdict=Verdict.PENDING)), None)


def _due(db: Connection, until: datetime) -> list[Deadline]:
    return DEADLINES.all(db, DEADLINES.c.due <= until, done=False, order=(DEADLINES.c.due,))


def _pending(db: Connection, until: datetime) -> Iterator[Message]:
    """The messages that wait, in their order. They are fetched a few at a time."""
    start, size, order = 0, 10, (_RECEIVED, MESSAGES.c.id)
    while True:
        window = range(start, start + size)
        page = MESSAGES.page(
            db, MESSAGES.c.received_at <= until, order=order, window=window, verdict=Verdict.PENDING
        )
        yield from page
        if len(page) < size:
            return
        start, size = window.stop, size * 4
