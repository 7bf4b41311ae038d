"""How much each party may send in a minute, and how much of it may wait to be judged."""

import threading
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import Connection

from gateway.config.office import Intake
from gateway.market.time import MINUTE
from gateway.store import blobs
from gateway.store.messages import MESSAGES, Message, Verdict

# The fault of a file beyond a limit starts with this.
NOT_READ = "The file was not read"
# Judging a series takes about as long as reading this many bytes, however short it is.
_BYTES_PER_SERIES = 4000
_BYTES_PER_TRADE = 40_000  # each transfer sends documents of its own
_MB = 1_000_000
_MOST_REMEMBERED = 20_000


@dataclass(frozen=True)
class Load:
    """A file's `size` in bytes, and its `weight`: what it counts towards the limits."""

    size: int
    weight: int

    @classmethod
    def of(cls, content: bytes) -> "Load":
        """A guess without parsing. Dropping the zero bytes makes UTF-16 searchable."""
        text = content.replace(b"\0", b"")
        is_trade = b"RightsDocument" in text or b"Rights_MarketDocument" in text
        each = _BYTES_PER_TRADE if is_trade else _BYTES_PER_SERIES
        return cls(len(content), max(len(content), text.count(b"TimeSeries") // 2 * each))


class Loads:
    """The load of each stored file, remembered so that a waiting file is fetched only once."""

    def __init__(self) -> None:
        self._by_digest: dict[str, Load] = {}

    def note(self, digest: str, content: bytes) -> Load:
        if len(self._by_digest) > _MOST_REMEMBERED:
            self._by_digest.clear()
        load = self._by_digest[digest] = Load.of(content)
        return load

    def of(self, db: Connection, message: Message) -> Load:
        return self._by_digest.get(message.sha) or self.note(
            message.sha, blobs.get(db, message.sha)
        )


@dataclass
class Amount:
    """So many files, with their weight in bytes."""

    files: int = 0
    weight: int = 0

    def add(self, weight: int) -> None:
        self.files += 1
        self.weight += weight


@dataclass
class _LastMinute:
    """What one party has sent, as the `time.monotonic()` and the weight of each file."""

    files: deque[tuple[float, int]] = field(default_factory=deque)
    weight: int = 0

    def amount(self) -> Amount:
        while self.files and self.files[0][0] < time.monotonic() - 60:
            self.weight -= self.files.popleft()[1]
        return Amount(len(self.files), self.weight)


class Quota:
    """The limits of one node that has been serving since `started`."""

    def __init__(self, limits: Intake, loads: Loads, started: datetime) -> None:
        self._limits, self._loads, self._started = limits, loads, started
        self._lock = threading.Lock()
        self._sent: dict[str, _LastMinute] = defaultdict(_LastMinute)

    def is_exempt(self, received_at: datetime | None, now: datetime) -> bool:
        """Whether a file has waited for the office. Those pile up through no fault of a party."""
        return received_at is not None and received_at < max(self._started, now - MINUTE)

    def backlog(self, db: Connection, party: str) -> Amount:
        """The party's files that wait to be read."""
        waiting = Amount()
        for message in MESSAGES.all(db, verdict=Verdict.PENDING, fault=None):
            if message.party == party:
                waiting.add(self._loads.of(db, message).weight)
        return waiting

    def count(self, party: str, weight: int) -> None:
        """Count a file towards the minute's limits, also one that was beyond a limit."""
        with self._lock:
            self._sent[party].files.append((time.monotonic(), weight))
            self._sent[party].weight += weight

    def excess(self, party: str, backlog: Amount, weight: int = 0) -> str | None:
        """The limit that one more file of this weight would break, in words, if there is one."""
        limits = self._limits
        with self._lock:
            sent = self._sent[party].amount()
        later, answered = "Send it again in a minute", "Send it again once those are answered"
        if limits.files_per_minute and sent.files >= limits.files_per_minute:
            return f"the limit is {limits.files_per_minute:,} files in a minute. {later}"
        if limits.mb_per_minute and sent.weight >= limits.mb_per_minute * _MB:
            return f"the limit is {limits.mb_per_minute:,} MB in a minute, unpacked. {later}"
        if limits.waiting_files and backlog.files >= limits.waiting_files:
            return f"{backlog.files:,} of your files are waiting, which is the limit. {answered}"
        would_wait = backlog.weight + weight
        if limits.waiting_mb and backlog.files and would_wait > limits.waiting_mb * _MB:
            return (
                f"with your files that are waiting, it is beyond the limit of "
                f"{limits.waiting_mb:,} MB, unpacked. {answered}"
            )
        return None
