"""Locks on one machine: between the threads of a process, and between processes."""

import logging
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from gateway.files import locked

log = logging.getLogger(__name__)


class ThreadLocks:
    """Named locks between the threads of one process. No other process can hold one."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._holders: Counter[str] = Counter()
        self._exclusive: set[str] = set()

    @contextmanager
    def held(self, name: str, *, shared: bool, wait: bool) -> Iterator[None]:
        """Without `wait`, a lock that is taken raises BlockingIOError."""
        with self._changed:
            while name in self._exclusive or (self._holders[name] and not shared):
                if not wait:
                    raise BlockingIOError(f"another thread holds the lock {name}")
                self._changed.wait()
            self._holders[name] += 1
            if not shared:
                self._exclusive.add(name)
        try:
            yield
        finally:
            with self._changed:
                self._holders[name] -= 1
                self._exclusive.discard(name)
                self._changed.notify_all()


@contextmanager
def file_lock(path: Path, *, shared: bool, wait: bool, warn_after: float) -> Iterator[None]:
    """Hold a file lock. If it takes `warn_after` seconds to get it, the log says who has it.

    Nobody can take such a lock from a frozen process, so all we can do is to name that process.
    """
    with ExitStack() as held:
        try:
            held.enter_context(locked(path, shared=shared, wait=False))
        except BlockingIOError:
            if not wait:
                raise
            warning = threading.Timer(warn_after, _warn_of_long_wait, [path])
            warning.daemon = True
            warning.start()
            try:
                held.enter_context(locked(path, shared=shared))
            finally:
                warning.cancel()
        yield


def _warn_of_long_wait(path: Path) -> None:
    holders = " and ".join(f"process {pid}" for pid in _holders(path)) or "another process"
    log.warning("Still waiting for the lock %r, which %s holds. Is it frozen?", path.name, holders)


def _holders(path: Path) -> list[str]:
    """The ids of the processes that hold a file's lock, where the system tells (Linux)."""
    found = set()
    with suppress(OSError):
        inode = path.stat().st_ino
        for line in Path("/proc/locks").read_text().splitlines():
            fields = line.split()  # such as "1: FLOCK ADVISORY WRITE 4711 08:01:1234 0 EOF"
            if fields[1] == "FLOCK" and fields[5].endswith(f":{inode}"):
                found.add(fields[4])
    return sorted(found)
