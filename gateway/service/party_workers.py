"""A thread for each party that has work over the network, so that none waits for another."""

import logging
import threading
import time
from collections.abc import Callable

from gateway.errors import without_values
from gateway.pauses import pause

log = logging.getLogger(__name__)

_FORGET_FAILURE_SECONDS = 60  # for a party that has no work any more


class PartyWorkers:
    """At most one running thread for each party."""

    def __init__(self) -> None:
        self._threads: dict[str, threading.Thread] = {}
        # Both by party, and by `time.monotonic`
        self._started: dict[str, float] = {}
        self._failed: dict[str, float] = {}

    def start(self, party: str, work: Callable[[], object]) -> None:
        """Do `work` in a new thread, unless this party's last thread is still running."""
        if party in self._threads and self._threads[party].is_alive():
            return
        thread = threading.Thread(target=self._run, args=(party, work), name=party, daemon=True)
        self._started[party] = time.monotonic()
        thread.start()
        self._threads[party] = thread

    def wait(self, until: float | None = None) -> bool:
        """Wait for the threads, at most until a `time.monotonic()`. Return whether all ended."""
        for thread in list(self._threads.values()):
            thread.join(None if until is None else max(0, until - time.monotonic()))
        return not any(thread.is_alive() for thread in list(self._threads.values()))

    def running(self) -> list[tuple[threading.Thread, float]]:
        """The threads at work, each with the `time.monotonic()` of its start."""
        threads = self._threads.copy().items()
        return [(thread, self._started[party]) for party, thread in threads if thread.is_alive()]

    def raise_failure(self) -> None:
        """Raise OSError if the last work for some party has failed on our side."""
        for party, at in self._failed.copy().items():
            if time.monotonic() - at < _FORGET_FAILURE_SECONDS:
                raise OSError(f"the exchange with {party} has failed")

    def _run(self, party: str, work: Callable[[], object]) -> None:
        try:
            work()
            self._failed.pop(party, None)
        except Exception as error:
            if not isinstance(error, OSError):  # a fault of the machine stops other jobs too
                self._failed[party] = time.monotonic()
            cause = str(error) if isinstance(error, OSError) else without_values(error)
            log.error("The exchange with %s failed and will be tried again: %s", party, cause)
            pause(1)  # while this thread lives, no new try starts
