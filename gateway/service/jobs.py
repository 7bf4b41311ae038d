"""The recurring jobs of `gateway serve`. Each has a thread, so that a slow one delays no other."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from gateway.arrival import Arrival
from gateway.errors import Refusal, without_values
from gateway.pauses import pause
from gateway.service import certificate_expiry
from gateway.service.runner import Runner
from gateway.store import alerts

log = logging.getLogger(__name__)

_TICK_SECONDS = 0.25
_STOP_SECONDS = 5


class _Job(threading.Thread):
    """Runs a task again after each pause, or sooner if it is woken. A failure is reported.

    Pauses go by the monotonic clock, so a step of the system's clock delays no job.
    """

    def __init__(self, runner: Runner, name: str, task: Callable[[], object], every: float) -> None:
        super().__init__(name=name, daemon=True)
        self._runner = runner
        self._task = task
        self.every_seconds = every
        self.wake = threading.Event()
        # None until the first run. Its success is thus a change, and closes an alert left open.
        self.failing: bool | None = None

    def run(self) -> None:
        while not self._runner.stopping.is_set():
            self.wake.clear()
            try:
                self._task()
                self._note_success()
            except Exception as error:
                self._note_failure(error)
                pause(1)
            if not self._runner.stopping.is_set():
                self.wake.wait(self.every_seconds)

    def _note_success(self) -> None:
        if self.failing is False:
            return
        was_failing = self.failing
        self.failing = False
        if was_failing:
            log.info("The job %r works again", self.name)
        with suppress(OSError), self._runner.database.writing() as db:
            alerts.resolve(db, self.name)

    def _note_failure(self, error: Exception) -> None:
        if self.failing:
            return
        self.failing = True
        cause = str(error) if isinstance(error, OSError | Refusal) else without_values(error)
        log.error("The job %r failed and is being retried: %s", self.name, cause)
        with suppress(OSError), self._runner.database.writing() as db:
            text = f"The job {self.name!r} is failing; see the log."
            alerts.alert(db, self._runner.clock.now(), self.name, text)


class Jobs:
    """All jobs of one office. Their names show in the log, in alerts and in the metrics."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        settings = runner.config.file
        collect_folder = partial(runner.collect_folder, settings.folder.settle_ms / 1000)
        collect_from_servers = partial(runner.sftp_collection.start, self.receive)
        check_certificates = partial(certificate_expiry.update_alerts, runner.config, runner.engine)

        self._engine = _Job(runner, "office", partial(runner.work, retry=True), every=_TICK_SECONDS)
        self._deliveries = [
            _Job(runner, "folder out", runner.delivery.deliver_to_folders, every=1),
            _Job(runner, "mail and SFTP out", runner.delivery.start_network_deliveries, every=1),
        ]
        self._all = [
            self._engine,
            *self._deliveries,
            _Job(runner, "folder in", collect_folder, every=_TICK_SECONDS),
            _Job(runner, "clock", runner.outages.tick, every=1),
            _Job(runner, "SFTP in", collect_from_servers, every=settings.sftp_client.poll_seconds),
            _Job(runner, "certificates", check_certificates, every=600),
        ]
        self._mail_watcher: threading.Thread | None = None
        mail = runner.incoming_mail
        if settings.imap and mail:
            mail_in = _Job(runner, "mail in", mail.collect, every=settings.imap.poll_seconds)
            self._all.append(mail_in)
            if settings.imap.idle:
                watch = partial(mail.watch, mail_in.wake.set, runner.stopping)
                self._mail_watcher = threading.Thread(target=watch, daemon=True)

    def start(self) -> None:
        if self._mail_watcher:
            self._mail_watcher.start()
        for job in self._all:
            job.start()

    def finish(self) -> None:
        """Once `runner.stopping` is set, give the work in hand a few seconds to end."""
        limit = time.monotonic() + _STOP_SECONDS
        for job in self._all:
            job.wake.set()
        for job in self._all:
            job.join(max(0, limit - time.monotonic()))
        self._runner.delivery.workers.wait(limit)
        self._runner.sftp_collection.workers.wait(limit)
        with suppress(OSError):
            self._runner.clock.save()

    def receive(self, arrivals: Sequence[Arrival]) -> None:
        """Store arrivals, and wake the job that takes them."""
        self._runner.engine.arrivals.receive(arrivals)
        self._engine.wake.set()

    def wake_deliveries(self) -> None:
        for job in self._deliveries:
            job.wake.set()

    def wake_office_and_deliveries(self) -> None:
        self._engine.wake.set()
        self.wake_deliveries()

    def failing(self) -> dict[str, bool]:
        """Whether each job is failing, by its name."""
        return {job.name: bool(job.failing) for job in self._all}
