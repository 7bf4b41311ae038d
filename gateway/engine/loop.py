"""The engine's loop: it takes stored documents and due deadlines in time order."""

import logging
import time
from datetime import datetime

from sqlalchemy import Connection

from gateway.engine import entries
from gateway.engine.arrivals import Arrivals
from gateway.engine.clock import Clock
from gateway.engine.handlers import Handlers
from gateway.engine.read_ahead import ReadAhead
from gateway.errors import Refusal, without_values
from gateway.store import alerts
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.rows import given

log = logging.getLogger(__name__)

# Steps share a commit for this long. Arrivals wait as long to be stored.
_GROUP_SECONDS = 0.15
_RECEIVED = MESSAGES.c.received_at
_RECEIVED_IN_TIME = given(_RECEIVED, "until") >= _RECEIVED
_FIRST_MESSAGE = MESSAGES.query(_RECEIVED_IN_TIME, order=(_RECEIVED,), limit=1)
_WAITING_MESSAGES = MESSAGES.query(_RECEIVED_IN_TIME, order=(_RECEIVED,), limit=2000)

Item = Message | Deadline


class Engine:
    """One office's database, with its clock, its arrivals and the handlers of its business."""

    def __init__(self, database: Database, handlers: Handlers, max_bytes: int) -> None:
        self.database, self.handlers = database, handlers
        self.clock = Clock(database)
        self.arrivals = Arrivals(database, self.clock, max_bytes)
        self._ahead = ReadAhead(database)

    def close(self) -> None:
        self._ahead.close()
        self.database.close()

    def due_gate(self, until: datetime) -> Deadline | None:
        """The earliest gate that is due by then and has not run."""
        with self.database.reading() as db:
            due = (DEADLINES.c.due <= until, DEADLINES.c.event.in_(self.handlers.gates))
            return DEADLINES.first(db, *due, done=False, order=(DEADLINES.c.due,))

    def read_ahead(self, until: datetime) -> None:
        """Let a second process start reading the documents that wait."""
        with self.database.reading() as db:
            waiting = _WAITING_MESSAGES(db, until=until, verdict=Verdict.PENDING)
            if len(waiting) <= 1:
                return
            official_schemas = self.handlers.step(db, until, 0).official_schemas
        self._ahead.plan(waiting, official_schemas)

    def take(self, until: datetime, *, hold_gates: bool = False, most: int = 1000) -> list[Item]:
        """Take the earliest documents and deadlines up to `until` in one commit.

        With `hold_gates`, it stops before the first gate. If a step fails, the commit is undone.
        The steps before it then run again without it, and at the next call it fails alone.
        """
        with self.database.reading() as db:
            if _earliest(db, until) is None:
                return []
        taken: list[Item] = []
        item = None
        try:
            with self.database.writing() as db:
                limit = time.monotonic() + _GROUP_SECONDS
                while len(taken) < most and not (taken and time.monotonic() > limit):
                    item = None  # so that a failure of the next line is blamed on no item
                    item = _earliest(db, until)
                    if isinstance(item, Message):
                        item = entries.take_message(db, self.handlers, item, self._ahead)
                    elif item is None or (hold_gates and item.event in self.handlers.gates):
                        break
                    else:
                        entries.run_deadline(db, self.handlers, item)
                    taken.append(item)
        except OSError:
            raise  # the machine's fault: the same input is taken again later
        except Exception as error:
            if 0 < len(taken) < most:
                return self.take(until, hold_gates=hold_gates, most=len(taken))
            if item is None:
                raise
            if isinstance(item, Deadline):
                raise self._stuck(item, error) from None
            return [self._set_aside(item, error)]
        return taken

    def _stuck(self, deadline: Deadline, error: Exception) -> Refusal:
        """A deadline cannot be skipped, so all that follows it waits."""
        text = (
            f"The deadline {deadline.event} {deadline.subject} failed with an internal error. "
            "Arrivals are still stored, but nothing later is processed until it succeeds."
        )
        with self.database.writing() as db:
            alerts.alert(db, deadline.due, f"deadline {deadline.id}", text)
        return Refusal(f"{text}\n{without_values(error)}")

    def _set_aside(self, message: Message, error: Exception) -> Message:
        fields = {"event": "failure", "message": message.id}
        log.error("A message failed: %s", without_values(error), extra={"fields": fields})
        with self.database.writing() as db:
            message = MESSAGES.one(db, id=message.id)
            if message.verdict != Verdict.PENDING:  # another node has taken it meanwhile
                return message
            return entries.set_message_aside(db, self.handlers, message)


def _earliest(db: Connection, until: datetime) -> Item | None:
    """A deadline goes before a document of the same instant, which is therefore late."""
    message = next(iter(_FIRST_MESSAGE(db, until=until, verdict=Verdict.PENDING)), None)
    deadline = DEADLINES.first(db, done=False, order=(DEADLINES.c.due,))
    if deadline and deadline.due <= (message.received_at if message else until):
        return deadline
    return message
