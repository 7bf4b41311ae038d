"""Running unattended. Each job has its own thread, so that a slow one delays no other."""

import logging
import signal
import socket
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC
from typing import Protocol

from apscheduler.schedulers.background import BackgroundScheduler

from gateway.arrival import Arrival, Receive
from gateway.channels.sftp_files import Storage
from gateway.channels.sftp_limits import Allowance
from gateway.channels.sftp_server import SftpServer
from gateway.channels.ssh_keys import create_key_pair
from gateway.errors import Refusal
from gateway.market.time import show
from gateway.office.engine import without_values
from gateway.service import certificate_expiry
from gateway.service.metrics import Metrics, MetricsServer
from gateway.service.runner import Runner
from gateway.store import alerts
from gateway.store.deadlines import Deadline
from gateway.store.messages import Message
from gateway.store.outbox import Outgoing
from gateway.store.parties import PARTIES

log = logging.getLogger(__name__)

_TICK_SECONDS = 0.25
_STOP_SECONDS = 5


class _Worker(threading.Thread):
    """Runs its task whenever it is woken. A failure is reported, and the task is tried again."""

    def __init__(self, runner: Runner, name: str, task: Callable[[], object], every: float) -> None:
        super().__init__(name=name, daemon=True)
        self._runner, self._task = runner, task
        self.every = every
        self.wake = threading.Event()
        self.failing: bool | None = None

    def run(self) -> None:
        while not self._runner.stopping.is_set():
            self.wake.clear()
            try:
                self._task()
                self._report(None)
            except Exception as error:
                self._report(error)
                time.sleep(1)
            if not self._runner.stopping.is_set():
                self.wake.wait()

    def _report(self, error: Exception | None) -> None:
        if self.failing == (error is not None):
            return
        was_failing, self.failing = self.failing, error is not None
        if was_failing and error is None:
            log.info("The job %r works again", self.name)
        if error is not None:
            cause = str(error) if isinstance(error, OSError | Refusal) else without_values(error)
            log.error("The job %r failed and is being retried: %s", self.name, cause)
        with suppress(OSError), self._runner.database.writing() as db:
            if error is None:
                alerts.resolve(db, self.name)
            else:
                text = f"The job {self.name!r} is failing; see the log."
                alerts.alert(db, self._runner.clock.now(), self.name, text)


@dataclass(frozen=True)
class Service:
    """What a listener may do: wake the jobs, and ask of each whether it is failing."""

    runner: Runner
    wake: Callable[[], None]
    failing: Callable[[], dict[str, bool]]


class Listening(Protocol):
    def close(self) -> None: ...


Website = Callable[[Service, socket.socket], Listening]


def _listen(what: str, host: str, port: int) -> socket.socket:
    with _binding(what, host, port):
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms
    return listener


def start_sftp(runner: Runner, port: int, receive: Receive) -> SftpServer:
    def keys_of(user: str) -> Sequence[str]:
        with runner.database.reading() as db:
            party = PARTIES.first(db, eic=user)
        return party.ssh_keys if party else ()

    home, file = runner.home, runner.config.file
    if not home.host_key.exists():
        create_key_pair(home.host_key)
    allowance = Allowance(file.sftp.max_files_per_minute, file.sftp.max_mb_per_minute * 10**6)
    storage = Storage(home.outbox, home.data / "sftp", file.documents.max_bytes, receive, allowance)
    return SftpServer(file.sftp, port, home.host_key, keys_of, storage)


@contextmanager
def _binding(what: str, host: str, port: int) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise Refusal(
            f"{what} cannot listen on {host}:{port}: {cause}. Choose another port."
        ) from None


def serve(
    runner: Runner,
    sftp_port: int | None,
    http_port: int | None,
    website: Website,
    metrics_port: int | None = None,
) -> None:
    """Until SIGTERM or SIGINT. What is in hand is finished, and the rest waits for the restart."""

    def stop(*_: object) -> None:
        runner.stopping.set()

    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, stop)
    file = runner.config.file
    settle = file.folder.settle_ms / 1000
    office = _Worker(runner, "office", runner.work, _TICK_SECONDS)
    couriers = [
        _Worker(runner, "folder out", runner.courier.deliver_to_folders, 1),
        _Worker(runner, "mail and SFTP out", runner.courier.start_others, 1),
    ]
    workers = [
        office,
        *couriers,
        _Worker(runner, "folder in", lambda: runner.collect_folder(settle), _TICK_SECONDS),
        _Worker(runner, "clock", runner.clock.save, 1),
    ]

    def receive(arrivals: Sequence[Arrival]) -> None:
        runner.office.receive(arrivals)
        office.wake.set()

    workers += [
        _Worker(
            runner,
            "SFTP in",
            lambda: runner.collector.start(receive),
            file.sftp_client.poll_seconds,
        ),
        _Worker(
            runner,
            "certificates",
            lambda: certificate_expiry.watch(runner.config, runner.office),
            600,
        ),
    ]
    if file.imap and runner.mailroom:
        mail = _Worker(runner, "mail in", runner.mailroom.collect, file.imap.poll_seconds)
        workers.append(mail)
        if file.imap.idle:
            watching = (mail.wake.set, runner.stopping)
            threading.Thread(target=runner.mailroom.watch, args=watching, daemon=True).start()

    def taken(items: list[Message | Deadline]) -> None:
        for courier in couriers:
            courier.wake.set()
        for item in items:
            _log_step(item)
            if isinstance(item, Message):
                metrics.taken(item)

    def delivered(outgoing: Outgoing) -> None:
        metrics.delivered(outgoing)
        fields = {"event": "delivered", "message": outgoing.message, "document": outgoing.id}
        log.info(
            "Delivered", extra={"fields": fields | {"party": outgoing.party, "kind": outgoing.kind}}
        )

    def wake() -> None:
        for worker in (office, *couriers):
            worker.wake.set()

    def failing() -> dict[str, bool]:
        servers = {} if sftp_port is None else {"SFTP server": False}
        return {worker.name: bool(worker.failing) for worker in workers} | servers

    metrics = Metrics(runner, failing)
    runner.observer, runner.courier.observer = taken, delivered
    runner.check_settings()
    with ExitStack() as listeners:
        sftp_port = file.sftp.port if sftp_port is None else sftp_port
        if sftp_port is None:
            log.info("SFTP is off; turn it on with --sftp-port")
        else:
            with _binding("SFTP", file.sftp.host, sftp_port):
                sftp = listeners.enter_context(closing(start_sftp(runner, sftp_port, receive)))
            log.info("SFTP on %s:%d, host key %s", file.sftp.host, sftp.port, sftp.fingerprint)
        http_port = file.http.port if http_port is None else http_port
        if http_port is not None:
            listener = listeners.enter_context(_listen("HTTP", file.http.host, http_port))
            listeners.callback(website(Service(runner, wake, failing), listener).close)
            log.info("HTTP on %s:%d", file.http.host, listener.getsockname()[1])
        metrics_port = file.metrics.port if metrics_port is None else metrics_port
        if metrics_port is not None:
            listener = listeners.enter_context(_listen("Metrics", file.metrics.host, metrics_port))
            listeners.callback(MetricsServer(metrics, listener).close)
            log.info("Metrics on %s:%d", file.metrics.host, listener.getsockname()[1])
        _run(runner, workers, listeners)
    log.info("Stopped")


def _run(runner: Runner, workers: Sequence[_Worker], listeners: ExitStack) -> None:
    # Intervals in UTC, and no cron: the scheduler only wakes, and deadlines are rows.
    scheduler = BackgroundScheduler(
        timezone=UTC, job_defaults={"coalesce": True, "misfire_grace_time": None}
    )
    for worker in workers:
        scheduler.add_job(worker.wake.set, "interval", seconds=worker.every)
        worker.start()
    scheduler.start()
    log.info("Serving %s at %s", runner.config.file.office.eic, show(runner.clock.now()))
    while not runner.stopping.is_set():
        time.sleep(0.1)  # not `wait`: the signal handler needs the event's lock in this very thread

    log.info("Stopping")
    listeners.close()
    scheduler.shutdown()
    limit = time.monotonic() + _STOP_SECONDS
    for worker in workers:
        worker.wake.set()
    for worker in workers:
        worker.join(max(0, limit - time.monotonic()))
    for errands in (runner.courier.errands, runner.collector.errands):
        errands.wait(limit)
    with suppress(OSError):
        runner.clock.save()


def _log_step(item: Message | Deadline) -> None:
    if isinstance(item, Deadline):
        fields: dict[str, object] = {"event": item.event, "border": item.border}
        log.info("Deadline %s", item.subject, extra={"fields": fields})
        return
    fields = {"event": "judged", "message": item.id, "party": item.party, "kind": item.kind}
    log.info("Judged", extra={"fields": fields | {"verdict": item.verdict}})
