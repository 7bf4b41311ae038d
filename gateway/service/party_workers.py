"""A thread for each party that has work over the network, so that none waits for another."""

import logging
import threading
import time
from collections.abc import Callable

from gateway.office.engine import without_values

log = logging.getLogger(__name__)


class Errands:
    def __init__(self) -> None:
        self._threads: dict[str, threading.Thread] = {}

    def start(self, party: str, work: Callable[[], object]) -> None:
        """Nothing happens while this party's last one is still running."""

        def guarded() -> None:
            try:
                work()
            except Exception as error:
                cause = str(error) if isinstance(error, OSError) else without_values(error)
                log.error("The exchange with %s failed and will be tried again: %s", party, cause)
                time.sleep(1)

        if party not in self._threads or not self._threads[party].is_alive():
            thread = threading.Thread(target=guarded, name=party, daemon=True)
            thread.start()
            self._threads[party] = thread

    def wait(self, until: float | None = None) -> bool:
        """Returns whether all have ended."""
        for thread in list(self._threads.values()):
            thread.join(None if until is None else max(0, until - time.monotonic()))
        return not any(thread.is_alive() for thread in list(self._threads.values()))
