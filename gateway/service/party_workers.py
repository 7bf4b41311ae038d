"""A thread for each party that has work over the network, so that none waits for another."""

import logging
import threading
import time
from collections.abc import Callable

from gateway.errors import without_values
from gateway.pauses import pause

log = logging.getLogger(__name__)


class PartyWorkers:
    """At most one running thread for each party."""

    def __init__(self) -> None:
        self._threads: dict[str, threading.Thread] = {}

    def start(self, party: str, work: Callable[[], object]) -> None:
        """Do `work` in a new thread, unless this party's last thread is still running."""
        if party in self._threads and self._threads[party].is_alive():
            return
        thread = threading.Thread(target=_run, args=(party, work), name=party, daemon=True)
        thread.start()
        self._threads[party] = thread

    def wait(self, until: float | None = None) -> bool:
        """Wait for the threads, at most until a `time.monotonic()`. Return whether all ended."""
        for thread in list(self._threads.values()):
            thread.join(None if until is None else max(0, until - time.monotonic()))
        return not any(thread.is_alive() for thread in list(self._threads.values()))


def _run(party: str, work: Callable[[], object]) -> None:
    try:
        work()
    except Exception as error:
        cause = str(error) if isinstance(error, OSError) else without_values(error)
        log.error("The exchange with %s failed and will be tried again: %s", party, cause)
        pause(1)  # while this thread lives, no new try starts
