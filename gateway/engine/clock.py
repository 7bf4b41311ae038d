"""The office's time: the system's, or a simulated one that is kept in the database."""

import threading
import time
from datetime import datetime, timedelta

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market.time import EPOCH, show
from gateway.store import meta
from gateway.store.database import Database

_KEY = "simulated-clock"


def simulate(db: Connection) -> None:
    """Give a new office a simulated clock. Until it is set it reads 1970, before any deadline."""
    meta.put(db, _KEY, EPOCH.isoformat())


class Clock:
    """The time of one office. A simulated clock stands still unless it is set or told to run."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._mutex = threading.Lock()
        # While a simulated clock runs: a reading of it, and `time.monotonic()` at that moment
        self._started: tuple[datetime, float] | None = None
        with database.reading() as db:
            self.simulated = meta.get(db, _KEY) is not None

    def now(self) -> datetime:
        """The present instant. Real time is the database's, so that all nodes agree."""
        if not self.simulated:
            return self._database.now()
        with self._database.reading() as db:
            stored = _stored(db)
        with self._mutex:
            if self._started is None:
                return stored
            start, ticks = self._started
            running = start + timedelta(seconds=time.monotonic() - ticks)
            if stored > running:  # another command has moved the clock ahead
                self._started = stored, time.monotonic()
            return max(stored, running)

    def set(self, instant: datetime) -> None:
        """Move a simulated clock forward, as `--now` does."""
        if not self.simulated:
            raise Refusal(
                "--now works only in an office made with --simulated-clock. "
                "This one runs on real time; leave --now out."
            )
        with self._database.writing() as db:
            stored = _stored(db)
            if instant < stored:
                raise Refusal(
                    f"The clock stands at {show(stored)} and never goes back; "
                    f"--now {show(instant)} is earlier."
                )
            meta.put(db, _KEY, instant.isoformat())

    def run_on(self) -> None:
        """Let a simulated clock advance with real time."""
        self._started = self.now(), time.monotonic()

    def save(self) -> None:
        """Store a running simulated clock's reading for other commands and the next start."""
        if self._started is not None:
            now = self.now()
            with self._database.writing() as db:
                meta.put(db, _KEY, max(now, _stored(db)).isoformat())


def _stored(db: Connection) -> datetime:
    return datetime.fromisoformat(meta.get(db, _KEY))
