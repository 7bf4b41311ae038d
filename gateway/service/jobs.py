"""The recurring jobs of `gateway serve`. Each has a thread, so that a slow one delays no other."""

import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from http import HTTPStatus

from gateway.arrival import Arrival
from gateway.service import certificate_expiry, unfinished_files
from gateway.service.health import OfficeHealth
from gateway.service.incoming_ecp import IncomingEcp
from gateway.service.job import Job
from gateway.service.runner import Runner

_TICK_SECONDS = 0.25
_CROWDED_TICK_SECONDS = 0.03
_STOP_SECONDS = 5
_PATIENCE_WITH_A_PARTY = 5  # times health.stall_seconds, as a party's line may be slow


class Jobs:
    """All jobs of one office. Their names show in the log, in alerts and in the metrics."""

    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        settings = runner.config.file
        collect_folder = partial(runner.collect_folder, settings.folder.settle_ms / 1000)
        check_certificates = partial(certificate_expiry.update_alerts, runner.config, runner.engine)
        check_unfinished = partial(unfinished_files.update_alerts, runner.config, runner.engine)

        runner.engine.arrivals.limit(settings.intake)
        self._stall_seconds = settings.health.stall_seconds
        self.office_health = OfficeHealth(runner.engine, settings.health.overdue_seconds)
        self._workers = {
            "mail and SFTP out": runner.delivery.workers,
            "SFTP in": runner.sftp_collection.workers,
        }

        self._engine = Job(runner, "office", self._work, every=_TICK_SECONDS)
        self._deliveries = [
            Job(runner, "folder out", runner.delivery.deliver_to_folders, every=1),
            Job(runner, "mail and SFTP out", self._deliver_over_network, every=1),
        ]
        self._all = [
            self._engine,
            *self._deliveries,
            Job(runner, "folder in", collect_folder, every=_TICK_SECONDS),
            Job(runner, "clock", runner.outages.tick, every=1),
            Job(
                runner,
                "SFTP in",
                self._collect_from_servers,
                every=settings.sftp_client.poll_seconds,
            ),
            Job(runner, "certificates", check_certificates, every=600),
            Job(runner, "unfinished files", check_unfinished, every=60),
            Job(runner, "billing details", runner.warn_of_billing_details, every=60),
            Job(runner, "health", self.office_health.look, every=1),
            Job(runner, "signed heads", runner.publish_heads, every=2),
            Job(runner, "pruning", runner.prune_outbox, every=3600),
        ]
        if settings.on_call:  # two jobs, so that a database that hangs cannot silence the second
            self._all += [
                Job(runner, "alert mail", runner.on_call.mail_alerts, every=1),
                Job(runner, "job mail", self._mail_stuck_jobs, every=1, uses_database=False),
            ]
        if settings.bank.folder:
            import_statements = partial(
                runner.bank_folder.collect, settings.folder.settle_ms / 1000
            )
            self._all.append(Job(runner, "bank in", import_statements, every=1))
        if settings.ecp:  # each round waits for messages, so these jobs need no pause
            ecp = IncomingEcp(
                runner.config, settings.ecp, runner.engine, runner.stopping, self.receive
            )
            self._all += [
                Job(runner, "ECP in", ecp.documents.read_a_round, every=0),
                Job(runner, "ECP reports", ecp.track_a_round, every=0),
            ]
        self._mail_watcher: threading.Thread | None = None
        mail = runner.incoming_mail
        if settings.imap and mail:
            mail_in = Job(runner, "mail in", mail.collect, every=settings.imap.poll_seconds)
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
        """Whether each job fails or makes no progress, by its name."""
        problems = self._job_problems()
        return {job.name: job.name in problems for job in self._all}

    def health(self) -> tuple[HTTPStatus, str]:
        """The answer to /healthz, with a line for each problem. It never waits for anything."""
        problems = [*self._job_problems().values(), *self.office_health.problems.values()]
        status = HTTPStatus.SERVICE_UNAVAILABLE if problems else HTTPStatus.OK
        return status, "\n".join([status.phrase, *problems, ""])

    def _job_problems(self, *, lasting: bool = False) -> dict[str, str]:
        """What is wrong with each job. With `lasting`, a recent failure is left out."""
        problems = {}
        for job in self._all:
            fails = job.seconds_failing() >= self._stall_seconds if lasting else job.failing
            if self._hangs(job):
                problems[job.name] = f"The job {job.name!r} makes no progress."
            elif fails:
                problems[job.name] = f"The job {job.name!r} is failing."
        return problems

    def _hangs(self, job: Job) -> bool:
        """Whether the job hangs, or one of the threads that it has started for a party."""
        workers = self._workers.get(job.name)
        for thread, started in workers.running() if workers else []:
            seconds = self._runner.database.seconds_since_commit(thread, started)
            if seconds > _PATIENCE_WITH_A_PARTY * self._stall_seconds:
                return True
        return job.seconds_without_progress() > self._stall_seconds

    def _work(self) -> None:
        """While a party has much waiting, turns follow quickly, with a moment for other writers."""
        self._runner.work(retry=True, share=True)
        crowded = self._runner.engine.sharing.crowded
        self._engine.every_seconds = _CROWDED_TICK_SECONDS if crowded else _TICK_SECONDS

    def _deliver_over_network(self) -> None:
        self._runner.delivery.start_network_deliveries()
        self._runner.delivery.workers.raise_failure()

    def _collect_from_servers(self) -> None:
        self._runner.sftp_collection.start(self.receive)
        self._runner.sftp_collection.workers.raise_failure()

    def _mail_stuck_jobs(self) -> None:
        self._runner.on_call.mail_stuck_jobs(self._job_problems(lasting=True))
