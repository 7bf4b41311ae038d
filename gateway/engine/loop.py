"""The engine's loop: it takes stored documents and due deadlines in time order."""

import logging
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial

from sqlalchemy import Connection

from gateway.engine import entries, failures
from gateway.engine.arrivals import Arrivals
from gateway.engine.clock import Clock
from gateway.engine.handlers import Handlers
from gateway.engine.read_ahead import ReadAhead, Reader
from gateway.engine.sharing import Sharing
from gateway.engine.turns import Item, Turns
from gateway.errors import without_values
from gateway.store import statements
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.rows import given

log = logging.getLogger(__name__)

# Steps share a commit for this long. Arrivals wait as long to be stored.
_GROUP_SECONDS = 0.15
_RECEIVED = MESSAGES.c.received_at
_WAITING_MESSAGES = MESSAGES.query(
    given(_RECEIVED, "until") >= _RECEIVED, order=(_RECEIVED,), limit=2000
)


@dataclass
class _Group:
    """The steps that share one commit, and the item that is being run."""

    taken: list[Item] = field(default_factory=list)
    in_hand: Item | None = None
    in_line: deque[Message] = field(default_factory=deque)


_Next = Callable[[Connection, _Group], Item | None]


class Engine:
    """One office's database, with its clock, its arrivals and the handlers of its business."""

    def __init__(
        self,
        database: Database,
        handlers: Handlers,
        max_bytes: int,
        longest_gap: timedelta | None = None,
    ) -> None:
        self.database, self.handlers = database, handlers
        self.clock = Clock(database, longest_gap)
        self.arrivals = Arrivals(database, self.clock, max_bytes)
        self.turns = Turns(handlers)
        self.sharing = Sharing(handlers, self.arrivals.loads)
        self._ahead = ReadAhead(database)

    def close(self) -> None:
        self._ahead.close()
        self.sharing.close()
        self.database.close()

    def due_gate(self, until: datetime) -> Deadline | None:
        """The gate whose turn it is, if the next item is one."""
        with self.database.reading() as db:
            item = self.turns.next(db, until)
        return item if isinstance(item, Deadline) and item.event in self.handlers.gates else None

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
        The steps before it then run again without it, and at the next call it fails alone. A
        document that fails is set aside. A deadline that fails is noted, and waits for a retry.
        """
        return self._take(partial(self._in_time_order, until, hold_gates), until, self._ahead, most)

    def take_shared(self, until: datetime) -> list[Item] | None:
        """Like `take`, but the files that wait behind a busy party's go first.

        It may have to return without any. It returns None if there is no such party.
        """
        with self.database.reading() as db:
            chosen = self.sharing.choose(db, until)
        if not chosen:
            return None if chosen is None else []
        return self._take(partial(_next_of, chosen), until, self.sharing, len(chosen))

    def _in_time_order(
        self, until: datetime, hold_gates: bool, db: Connection, group: _Group
    ) -> Item | None:
        item = self.turns.next(db, until, group.in_line)
        is_gate = isinstance(item, Deadline) and item.event in self.handlers.gates
        return None if hold_gates and is_gate else item

    def _take(self, next_item: _Next, until: datetime, reader: Reader, most: int) -> list[Item]:
        while self._has_work(until):
            group = _Group()
            try:
                with self.database.writing() as db, statements.batched(db):
                    self._take_group(db, group, next_item, reader, most)
                    failures.forget_ended(db, until)
                    self.clock.keep(db, until)
                return group.taken
            except OSError:
                raise  # the machine's fault: the same input is taken again later
            except Exception as error:
                if 0 < len(group.taken) < most:
                    most = len(group.taken)
                elif len(group.taken) > 1:  # a row of one of them was refused, after it had waited
                    most //= 2
                elif isinstance(group.in_hand, Message):
                    return [self._set_aside(group.in_hand, error)]
                elif isinstance(group.in_hand, Deadline):
                    self._note_failure(group.in_hand, until, error)
                else:
                    raise
        return []

    def _has_work(self, until: datetime) -> bool:
        with self.database.reading() as db:
            return self.turns.next(db, until) is not None or failures.has_ended(db)

    def _take_group(
        self, db: Connection, group: _Group, next_item: _Next, reader: Reader, most: int
    ) -> None:
        limit = time.monotonic() + _GROUP_SECONDS
        while len(group.taken) < most and not (group.taken and time.monotonic() > limit):
            item = group.in_hand = next_item(db, group)
            if isinstance(item, Message):
                start = time.thread_time()
                item = entries.take_message(db, self.handlers, item, reader)
                self.sharing.note_step(item, time.thread_time() - start)
            elif item is None:
                break
            else:
                entries.run_deadline(db, self.handlers, item)
            if not group.taken:
                statements.send_waiting(db)  # so that the first step fails while it is in hand
            group.taken.append(item)
            group.in_hand = None
        group.in_hand = None

    def _note_failure(self, deadline: Deadline, now: datetime, error: Exception) -> None:
        with self.database.writing() as db:
            failure = failures.note(db, now, deadline, error)
        self.turns.pause(failure)
        fields = {"event": "failure", "border": deadline.border}
        log.error("Deadline %d failed: %s", deadline.id, failure.cause, extra={"fields": fields})

    def _set_aside(self, message: Message, error: Exception) -> Message:
        fields = {"event": "failure", "message": message.id}
        log.error("A message failed: %s", without_values(error), extra={"fields": fields})
        with self.database.writing() as db:
            message = MESSAGES.one(db, id=message.id)
            if message.verdict != Verdict.PENDING:  # another node has taken it meanwhile
                return message
            return entries.set_message_aside(db, self.handlers, message)


def _next_of(chosen: Sequence[Message], db: Connection, _group: _Group) -> Message | None:
    """The first chosen file that still waits, unless a step has planned an earlier deadline."""
    for each in chosen:
        message = MESSAGES.one(db, id=each.id)
        if message.verdict == Verdict.PENDING:
            deadline = DEADLINES.first(db, done=False, order=(DEADLINES.c.due,))
            return None if deadline and deadline.due <= message.received_at else message
    return None
