"""Running an office unattended: start its servers and its jobs, and stop them on a signal."""

import logging
import signal
import socket
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from http import HTTPStatus
from typing import Protocol

from gateway.market.time import show
from gateway.pauses import pause
from gateway.service.jobs import Jobs
from gateway.service.listeners import listen, refuse_if_port_fails, start_sftp
from gateway.service.metrics import Metrics, MetricsServer
from gateway.service.runner import Runner
from gateway.store.deadlines import Deadline
from gateway.store.messages import Message
from gateway.store.outbox import Outgoing

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Service:
    """The running office, as the website sees it.

    `wake` makes the jobs look for work at once. `failing` says of each job whether it is failing.
    `health` gives the answer to /healthz.
    """

    runner: Runner
    wake: Callable[[], None]
    failing: Callable[[], dict[str, bool]]
    health: Callable[[], tuple[HTTPStatus, str]]


class Listening(Protocol):
    """A server that runs until it is closed."""

    def close(self) -> None: ...


# Starts the website on a listening socket. The caller passes it in, as `web` lies above us.
StartWebsite = Callable[[Service, socket.socket], Listening]


def serve(
    runner: Runner,
    start_website: StartWebsite,
    *,
    sftp_port: int | None = None,
    http_port: int | None = None,
    metrics_port: int | None = None,
) -> None:
    """Serve until SIGTERM or SIGINT. Work in hand is finished, and the rest waits for a restart.

    A port that is None comes from office.toml. If there is none either, that server is off.
    """
    _stop_on_signals(runner)
    settings = runner.config.file
    if sftp_port is None:
        sftp_port = settings.sftp.port
    if http_port is None:
        http_port = settings.http.port
    if metrics_port is None:
        metrics_port = settings.metrics.port

    jobs = Jobs(runner)

    def failing() -> dict[str, bool]:
        servers = {} if sftp_port is None else {"SFTP server": False}
        return jobs.failing() | servers

    metrics = Metrics(runner, jobs, failing)
    _observe(runner, jobs, metrics)
    runner.check_settings()

    with ExitStack() as servers:
        if sftp_port is None:
            log.info("SFTP is off; turn it on with --sftp-port")
        else:
            _serve_sftp(servers, runner, jobs, sftp_port)
        if http_port is not None:
            service = Service(runner, jobs.wake_office_and_deliveries, failing, jobs.health)
            _serve_website(servers, service, start_website, http_port)
        if metrics_port is not None:
            _serve_metrics(servers, metrics, settings.metrics.host, metrics_port)
        jobs.start()
        log.info("Serving %s at %s", settings.office.eic, show(runner.clock.now()))
        # Not `stopping.wait()`: the signal handler needs the event's lock in this very thread.
        while not runner.stopping.is_set():
            pause(0.1)
        log.info("Stopping")
    jobs.finish()
    log.info("Stopped")


def _stop_on_signals(runner: Runner) -> None:
    def stop(*_: object) -> None:
        runner.stopping.set()

    signal.signal(signal.SIGTERM, stop)
    signal.signal(signal.SIGINT, stop)


def _serve_sftp(servers: ExitStack, runner: Runner, jobs: Jobs, port: int) -> None:
    host = runner.config.file.sftp.host
    with refuse_if_port_fails("SFTP", host, port):
        sftp = start_sftp(runner, port, jobs.receive)
    servers.callback(sftp.close)
    log.info("SFTP on %s:%d, host key %s", host, sftp.port, sftp.fingerprint)


def _serve_website(
    servers: ExitStack, service: Service, start_website: StartWebsite, port: int
) -> None:
    host = service.runner.config.file.http.host
    listener = servers.enter_context(listen("HTTP", host, port))
    servers.callback(start_website(service, listener).close)
    log.info("HTTP on %s:%d", host, listener.getsockname()[1])


def _serve_metrics(servers: ExitStack, metrics: Metrics, host: str, port: int) -> None:
    listener = servers.enter_context(listen("Metrics", host, port))
    servers.callback(MetricsServer(metrics, listener).close)
    log.info("Metrics on %s:%d", host, listener.getsockname()[1])


def _observe(runner: Runner, jobs: Jobs, metrics: Metrics) -> None:
    """Log and count what the office takes and delivers, and have its answers sent at once."""

    def on_taken(items: list[Message | Deadline]) -> None:
        jobs.wake_deliveries()
        for item in items:
            if isinstance(item, Deadline):
                _log_deadline(item)
            else:
                _log_message(item)
                metrics.count_message(item)

    def on_delivered(outgoing: Outgoing) -> None:
        metrics.count_delivery(outgoing)
        _log_delivery(outgoing)

    runner.observer = on_taken
    runner.delivery.observer = on_delivered


def _log_deadline(deadline: Deadline) -> None:
    fields = {"event": deadline.event, "border": deadline.border}
    log.info("Deadline %s", deadline.subject, extra={"fields": fields})


def _log_message(message: Message) -> None:
    fields = {
        "event": "judged",
        "message": message.id,
        "party": message.party,
        "kind": message.kind,
        "verdict": message.verdict,
    }
    log.info("Judged", extra={"fields": fields})


def _log_delivery(outgoing: Outgoing) -> None:
    fields = {
        "event": "delivered",
        "message": outgoing.message,
        "document": outgoing.id,
        "party": outgoing.party,
        "kind": outgoing.kind,
    }
    log.info("Delivered", extra={"fields": fields})
