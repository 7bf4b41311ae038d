"""Sharing the engine while a party has much waiting: the others' files go first, where they can.

A file goes ahead of an earlier one only if its verdict cannot depend on that one. It keeps its time
of receipt, and never passes a deadline, a TSO's file or an earlier file of its own party.
"""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache

from sqlalchemy import Connection

from gateway.documents.read import Reading
from gateway.engine import failures, intake
from gateway.engine.handlers import Handlers
from gateway.engine.large_files import LargeFiles
from gateway.engine.quota import NOT_READ, Loads
from gateway.engine.step import Step
from gateway.store import blobs
from gateway.store.deadlines import DEADLINES
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.parties import PARTIES
from gateway.store.rows import given

_RECEIVED = MESSAGES.c.received_at
_WAITING = MESSAGES.query(given(_RECEIVED, "until") >= _RECEIVED, order=(_RECEIVED,), limit=20_000)
# A party is *busy* if the weight of its waiting files is above this, about 0.2 s of work.
_BUSY_WEIGHT = 800_000
_LEAST_WEIGHT = 20_000
# A file above this size is read in another process.
_LARGE_BYTES = 2_000_000
# A party whose step took longer is busy for a while, and rests so that other writers get a turn.
_LONG_STEP_SECONDS = 0.4
_BUSY_SECONDS = 10
_LONGEST_REST_SECONDS = 1
_MOST_AT_ONCE = 50


class Sharing:
    """Chooses the next files for the one thread that works under `gateway serve`."""

    def __init__(self, handlers: Handlers, loads: Loads) -> None:
        self._handlers, self._loads = handlers, loads
        self._large = LargeFiles()
        self._readings: dict[tuple[int, str | None], Reading] = {}
        self._busy_until: dict[str | None, float] = {}  # by `time.monotonic`
        self._rest_until = 0.0
        self.crowded = False  # whether a party was busy at the last look

    def close(self) -> None:
        self._large.close()

    def choose(self, db: Connection, until: datetime) -> list[Message] | None:
        """The files to take next, which may be none for now. None means: go in time order."""
        chosen = None if failures.current(db) else self._choose(db, until)
        self.crowded = chosen is not None
        if chosen is None:
            self._readings.clear()
            self._large.prepare(db, [], None)
        return chosen

    def _choose(self, db: Connection, until: datetime) -> list[Message] | None:
        deadline = DEADLINES.first(db, done=False, order=(DEADLINES.c.due,))
        due = deadline.due if deadline and deadline.due <= until else None
        pending = _WAITING(db, until=until, verdict=Verdict.PENDING)
        unread = [each for each in pending if (each.fault or "").startswith(NOT_READ)]
        waiting = [each for each in pending if not (each.fault or "").startswith(NOT_READ)]
        if due:
            waiting = [each for each in waiting if each.received_at < due]
        if not waiting:
            return unread[:_MOST_AT_ONCE] if unread and not due else None
        step = self._handlers.step(db, until, 0)
        busy = self._busy_parties(step, waiting)
        if not busy:
            return waiting[:_MOST_AT_ONCE] if unread else None

        schemas = step.official_schemas
        large = [each for each in waiting if self._loads.of(db, each).size > _LARGE_BYTES]
        self._large.prepare(db, large, schemas)
        first = self._not_behind(step, waiting, busy)
        if first:
            return first
        resting = not due and time.monotonic() < self._rest_until
        if resting or (waiting[0] in large[:1] and not self._large.is_ready(waiting[0], schemas)):
            return unread[:_MOST_AT_ONCE] if not due else []
        before_large = waiting.index(large[0]) if large else len(waiting)
        return waiting[: max(1, min(before_large, _MOST_AT_ONCE))]

    def _busy_parties(self, step: Step, waiting: Sequence[Message]) -> set[str | None]:
        """None stands for all unknown senders together."""
        weights: Counter[str | None] = Counter()
        for message in waiting:
            weights[message.party] += max(self._loads.of(step.db, message).weight, _LEAST_WEIGHT)
        now = time.monotonic()
        return {
            party
            for party, weight in weights.items()
            if (weight > _BUSY_WEIGHT or now < self._busy_until.get(party, 0))
            and not (party and step.is_tso(party))
        }

    def _not_behind(
        self, step: Step, waiting: Sequence[Message], busy: set[str | None]
    ) -> list[Message]:
        """The files of the parties that are not busy, as far as they depend on no file passed."""
        content = cache(lambda sha: blobs.get(step.db, sha).replace(b"\0", b""))
        chosen: list[Message] = []
        passed: list[Message] = []
        held: set[str] = set()  # the parties that a passed file may speak for
        for message in waiting:
            speaks_for = _speaks_for(step.db, message)
            is_free = message.party not in busy and held.isdisjoint(speaks_for)
            if is_free and not (passed and self._may_depend(step, message, passed, content)):
                chosen.append(message)
            else:
                passed.append(message)
                held |= speaks_for
            if len(chosen) == _MOST_AT_ONCE:
                break
            if passed and message.party and step.is_tso(message.party):
                break  # all may depend on what a TSO says
        return chosen

    def _may_depend(
        self,
        step: Step,
        message: Message,
        passed: Sequence[Message],
        content: Callable[[str], bytes],
    ) -> bool:
        """The passed files are unread, so any that mentions a name of this one's counts."""
        if message.party and step.is_tso(message.party):
            return True
        key = message.id, step.official_schemas
        if key not in self._readings:
            try:
                self._readings[key] = intake.read_stored(step, message)
            except OSError:
                raise
            except Exception:
                return True  # it takes its turn, where the same error sets it aside
        document = self._readings[key].document
        if document is None:
            return False
        names = [name.encode() for name in self._handlers.document_shares(step, document)]
        return any(name in content(each.sha) for name in names for each in passed)

    def reading(self, message: Message, official_schemas: str | None) -> Reading | None:
        """What has been read of a chosen file, if anything."""
        read_here = self._readings.pop((message.id, official_schemas), None)
        return read_here or self._large.reading(message, official_schemas)

    def note_step(self, message: Message, seconds: float) -> None:
        """Learn from a step's time. A small file, such as a status request, can take long."""
        if seconds > _LONG_STEP_SECONDS:
            now = time.monotonic()
            self._busy_until[message.party] = now + _BUSY_SECONDS
            self._rest_until = now + min(seconds, _LONGEST_REST_SECONDS)


def _speaks_for(db: Connection, message: Message) -> set[str]:
    if message.party is None:
        return set()
    return {message.party, *PARTIES.one(db, eic=message.party).acts_for}
