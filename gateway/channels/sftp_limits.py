"""How much one party or one address may ask of the SFTP server."""

import threading
import time
from collections import Counter, deque
from collections.abc import Hashable


class Recent:
    """Sums, by key, of what has happened in the last so many seconds."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._lock = seconds, threading.Lock()
        self._events: deque[tuple[float, Hashable, int]] = deque()
        self._sums: Counter[Hashable] = Counter()

    def add(self, key: Hashable, amount: int = 1) -> None:
        with self._lock:
            self._events.append((time.monotonic(), key, amount))
            self._sums[key] += amount

    def total(self, key: Hashable) -> int:
        with self._lock:
            while self._events and self._events[0][0] < time.monotonic() - self._seconds:
                _, old, amount = self._events.popleft()
                self._sums[old] -= amount
                if not self._sums[old]:
                    del self._sums[old]
            return self._sums[key]


class Allowance:
    """The files and bytes that each party may upload in a minute."""

    def __init__(self, files: int, size: int) -> None:
        self._files, self._size, self._recent = files, size, Recent(60)

    def open_file(self, party: str) -> bool:
        used = self._recent.total((party, "files")), self._recent.total((party, "bytes"))
        if allowed := used[0] < self._files and used[1] < self._size:
            self._recent.add((party, "files"))
        return allowed

    def count(self, party: str, size: int) -> None:
        self._recent.add((party, "bytes"), size)
