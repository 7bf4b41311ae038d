"""The office's time: the system's, or a simulated one that is kept in the database."""

import threading
import time
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market.time import EPOCH, show
from gateway.store import meta
from gateway.store.database import Database

_SIMULATED = "simulated-clock"
# On the real clock: the latest time with which anything was stamped
_REACHED = "clock-reached"


def simulate(db: Connection) -> None:
    """Give a new office a simulated clock. Until it is set it reads 1970, before any deadline."""
    meta.put(db, _SIMULATED, EPOCH.isoformat())


def note_reached(db: Connection, instant: datetime) -> None:
    """Record that the real clock has got this far. No process gives an earlier stamp afterwards."""
    reached = _stored(db, _REACHED)
    if reached is None or reached < instant:
        meta.put(db, _REACHED, instant.isoformat())


@dataclass(frozen=True)
class Jump:
    """The system's clock reads a time too far from the one that the office had `reached`."""

    reached: datetime
    reads: datetime

    @property
    def is_ahead(self) -> bool:
        return self.reads > self.reached

    def __str__(self) -> str:
        advice = "Correct the clock"
        if self.is_ahead:
            advice += ". If it is right, see `gateway outage show` and `gateway outage resume`"
        return (
            f"The clock reads {show(self.reads)}, but the office last worked at "
            f"{show(self.reached)}. Nothing is received or run meanwhile. {advice}"
        )


class ClockInDoubt(OSError):
    """A fault of the machine, like a full disk: channels keep their files, and try again."""


class Clock:
    """The time for stamps and deadlines. It never goes backwards.

    If the system's clock steps back, this one stands still until the system's has caught up. If the
    system's is more than `longest_gap` away from the last stamp, it is not believed.
    """

    def __init__(self, database: Database, longest_gap: timedelta | None = None) -> None:
        self._database, self._longest_gap = database, longest_gap
        self._mutex = threading.Lock()
        self._latest: datetime | None = None
        self._started: tuple[datetime, float] | None = None
        with database.reading() as db:
            self.simulated = meta.get(db, _SIMULATED) is not None

    def now(self) -> datetime:
        """The time to show. During a jump it is the last time that was believed."""
        return self._simulated_now() if self.simulated else self._real_now()[0]

    def stamp(self) -> datetime:
        """The time for a receipt, a command or a deadline. During a jump there is none."""
        if self.simulated:
            return self._simulated_now()
        now, jump = self._real_now()
        if jump:
            raise ClockInDoubt(str(jump))
        return now

    def jump(self) -> Jump | None:
        """Why the system's clock is not believed, if so."""
        return None if self.simulated else self._real_now()[1]

    def lag(self) -> timedelta:
        """How far the system's clock is behind the last stamp."""
        if self.simulated:
            return timedelta(0)
        return max(self.now() - self._database.now(), timedelta(0))

    def keep(self, db: Connection, stamp: datetime) -> None:
        """Call this in each transaction that stores a stamp."""
        if not self.simulated:
            note_reached(db, stamp)

    def _real_now(self) -> tuple[datetime, Jump | None]:
        with self._database.reading() as db:
            stored = _stored(db, _REACHED)
        reads = self._database.now()
        with self._mutex:
            reached = max(filter(None, (stored, self._latest)), default=reads)
            if self._longest_gap and abs(reads - reached) > self._longest_gap:
                return reached, Jump(reached, reads)
            self._latest = max(reads, reached)
            return self._latest, None

    def _simulated_now(self) -> datetime:
        with self._database.reading() as db:
            stored = _simulated(db)
        with self._mutex:
            if self._started is None:
                return stored
            start, ticks = self._started
            running = start + timedelta(seconds=time.monotonic() - ticks)
            if stored > running:  # another command has moved the clock ahead
                self._started = stored, time.monotonic()
            return max(stored, running)

    def set(self, instant: datetime) -> None:
        """Move a simulated clock ahead."""
        if not self.simulated:
            raise Refusal(
                "--now works only in an office made with --simulated-clock. "
                "This one runs on real time; leave --now out."
            )
        with self._database.writing() as db:
            stored = _simulated(db)
            if instant < stored:
                raise Refusal(
                    f"The clock stands at {show(stored)} and never goes back; "
                    f"--now {show(instant)} is earlier."
                )
            meta.put(db, _SIMULATED, instant.isoformat())

    def run_on(self) -> None:
        """Let a simulated clock advance with real time."""
        self._started = self.now(), time.monotonic()

    def save(self) -> None:
        """Store a running simulated clock's reading for other commands and the next start."""
        if self.simulated and self._started is not None:
            now = self.now()
            with self._database.writing() as db:
                meta.put(db, _SIMULATED, max(now, _simulated(db)).isoformat())


def _stored(db: Connection, key: str) -> datetime | None:
    text = meta.get(db, key)
    return datetime.fromisoformat(text) if text else None


def _simulated(db: Connection) -> datetime:
    return _stored(db, _SIMULATED) or EPOCH
