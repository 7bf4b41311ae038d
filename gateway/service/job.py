"""One recurring job of `gateway serve`, and how to tell that it fails or hangs."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from gateway.engine.clock import ClockInDoubt
from gateway.errors import Refusal, without_values
from gateway.pauses import pause
from gateway.service.runner import Runner
from gateway.store import alerts

log = logging.getLogger(__name__)


class Job(threading.Thread):
    """Runs a task again after each pause, or sooner if it is woken. A failure is reported.

    Pauses go by the monotonic clock, so a step of the system's clock delays no job.
    """

    def __init__(
        self,
        runner: Runner,
        name: str,
        task: Callable[[], object],
        every: float,
        *,
        uses_database: bool = True,
    ) -> None:
        super().__init__(name=name, daemon=True)
        self._runner = runner
        self._task = task
        self._uses_database = uses_database  # if not, its failures get no alert
        self.every_seconds = every
        self.wake = threading.Event()
        # None until the first run. Its success is thus a change, and closes an alert left open.
        self.failing: bool | None = None
        # Both by `time.monotonic`
        self._busy_since: float | None = None
        self._failing_since: float | None = None

    def run(self) -> None:
        while not self._runner.stopping.is_set():
            self.wake.clear()
            self._busy_since = time.monotonic()
            try:
                self._task()
                self._note_success()
            except Exception as error:
                self._note_failure(error)
                pause(1)
            self._busy_since = None
            if not self._runner.stopping.is_set():
                self.wake.wait(self.every_seconds)

    def seconds_without_progress(self) -> float:
        """A job makes progress when it ends a run, and with each commit during a long one."""
        since = self._busy_since
        return 0 if since is None else self._runner.database.seconds_since_commit(self, since)

    def seconds_failing(self) -> float:
        """A clock in doubt does not count here. It stops all nodes, and has its own alert."""
        since = self._failing_since
        return 0 if since is None else time.monotonic() - since

    def _note_success(self) -> None:
        if self.failing is False:
            return
        was_failing = self.failing
        self.failing, self._failing_since = False, None
        if was_failing:
            log.info("The job %r works again", self.name)
        self._update_alert()

    def _note_failure(self, error: Exception) -> None:
        if isinstance(error, ClockInDoubt):
            self._failing_since = None
        elif self._failing_since is None:
            self._failing_since = time.monotonic()
        if self.failing:
            return
        self.failing = True
        cause = str(error) if isinstance(error, OSError | Refusal) else without_values(error)
        log.error("The job %r failed and is being retried: %s", self.name, cause)
        self._update_alert()

    def _update_alert(self) -> None:
        if not self._uses_database:
            return
        with suppress(OSError, Refusal), self._runner.database.writing() as db:
            if self.failing:
                text = f"The job {self.name!r} is failing; see the log."
                alerts.alert(db, self._runner.clock.now(), self.name, text)
            else:
                alerts.resolve(db, self.name)
