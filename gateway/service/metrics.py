"""`/metrics` for Prometheus, and `/healthz`, on a port apart from the website."""

import shutil
import socket
import threading
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Histogram,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily, Metric
from sqlalchemy import Connection

from gateway.documents.messages import Kind
from gateway.office.handlers import GATES
from gateway.service.jobs import Jobs
from gateway.service.runner import Runner
from gateway.service.urgency import is_urgent
from gateway.store.alerts import ALERTS
from gateway.store.deadlines import DEADLINES
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.outbox import OUTBOX, Held, Outgoing

_BUCKET_SECONDS = (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800)


class Metrics:
    """The office's metrics. `failing` says of each job whether it is failing.

    Counters count what this process has done. Gauges are read from the database, and so cover the
    whole office.
    """

    def __init__(
        self, runner: Runner, jobs: Jobs, failing: Callable[[], Mapping[str, bool]]
    ) -> None:
        self._runner = runner
        self.jobs, self._failing = jobs, failing
        self.registry = CollectorRegistry()
        self._messages = Counter(
            "tieline_messages", "Messages taken.", ["channel", "verdict"], registry=self.registry
        )
        self._time_to_acknowledge = Histogram(
            "tieline_time_to_acknowledge_seconds",
            "From a message's receipt to the delivery of its acknowledgement.",
            buckets=_BUCKET_SECONDS,
            registry=self.registry,
        )
        self.registry.register(self)

    def count_message(self, message: Message) -> None:
        self._messages.labels(message.channel, message.verdict).inc()

    def count_delivery(self, outgoing: Outgoing) -> None:
        if outgoing.kind == Kind.ACKNOWLEDGEMENT and not outgoing.resends:
            waited = self._runner.clock.now() - outgoing.created_at
            self._time_to_acknowledge.observe(waited.total_seconds())

    def collect(self) -> Iterator[Metric]:
        """Yield the gauges. The registry calls this for each request of /metrics."""
        jobs = GaugeMetricFamily(
            "tieline_job_failing", "1 while a job fails or hangs.", labels=["name"]
        )
        for name, failing in self._failing().items():
            jobs.add_metric([name], failing)
        yield jobs
        problems = self.jobs.office_health.problems
        yield _gauge("healthy", "1 while /healthz passes.", self.jobs.health()[0] == HTTPStatus.OK)
        yield _gauge("deadline_failing", "1 while a deadline fails.", "failing" in problems)
        yield _gauge("clock_in_doubt", "1 while the clock is not believed.", "clock" in problems)
        try:
            free = shutil.disk_usage(self._runner.home.data).free
            yield _gauge("disk_free_bytes", "Free space for the data folder.", free)
            now = self._runner.clock.now()
            with self._runner.database.reading() as db:
                gauges = [
                    *_queue_gauges(db, now),
                    *_outbox_gauges(db, now),
                    *_alert_gauges(db),
                    *_next_gate_gauge(db, now),
                ]
        except OSError:
            gauges = []
        yield _gauge("database_up", "1 if the database answers.", bool(gauges))
        yield from gauges


def _gauge(name: str, description: str, value: float) -> Metric:
    return GaugeMetricFamily(f"tieline_{name}", description, value)


def _queue_gauges(db: Connection, now: datetime) -> Iterator[Metric]:
    oldest = MESSAGES.first(db, verdict=Verdict.PENDING, order=(MESSAGES.c.received_at,))
    age = (now - oldest.received_at).total_seconds() if oldest else 0
    count = MESSAGES.count(db, verdict=Verdict.PENDING)
    yield _gauge("queue_length", "Messages without a verdict.", count)
    yield _gauge("queue_age_seconds", "How long the oldest of them has waited.", age)


def _outbox_gauges(db: Connection, now: datetime) -> Iterator[Metric]:
    undelivered = (OUTBOX.c.delivered_at.is_(None), OUTBOX.c.held.is_distinct_from(Held.SKIPPED))
    oldest = OUTBOX.first(db, *undelivered, order=(OUTBOX.c.created_at,))
    age = (now - oldest.created_at).total_seconds() if oldest else 0
    count = OUTBOX.count(db, *undelivered)
    yield _gauge("undelivered_documents", "Neither delivered nor skipped.", count)
    yield _gauge("undelivered_age_seconds", "How long the oldest of them has waited.", age)


def _alert_gauges(db: Connection) -> Iterator[Metric]:
    alerts = ALERTS.all(db, open=True)
    yield _gauge("open_alerts", "Alerts that need the operator.", len(alerts))
    yield _gauge("urgent_alerts", "Those of them that cannot wait.", sum(map(is_urgent, alerts)))


def _next_gate_gauge(db: Connection, now: datetime) -> Iterator[Metric]:
    """The time until the next gate. Without a gate ahead, there is no such gauge."""
    gate = DEADLINES.first(db, DEADLINES.c.event.in_(GATES), done=False, order=(DEADLINES.c.due,))
    if gate:
        description = "Until the next gate; negative while one is overdue."
        yield _gauge("next_gate_seconds", description, (gate.due - now).total_seconds())


class MetricsServer:
    """Serves the metrics on a socket that already listens, from its creation until `close`."""

    def __init__(self, metrics: Metrics, listener: socket.socket) -> None:
        handler = partial(_RequestHandler, metrics)
        self._server = ThreadingHTTPServer(("", 0), handler, bind_and_activate=False)
        self._server.socket.close()
        self._server.socket = listener
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()

    def close(self) -> None:
        self._server.shutdown()


class _RequestHandler(BaseHTTPRequestHandler):
    timeout = 10

    def __init__(self, metrics: Metrics, *arguments: Any) -> None:
        self._metrics = metrics  # first, as the base class answers the request in its `__init__`
        super().__init__(*arguments)

    def do_GET(self) -> None:
        if self.path == "/metrics":
            self._answer(
                HTTPStatus.OK, CONTENT_TYPE_LATEST, generate_latest(self._metrics.registry)
            )
        elif self.path == "/healthz":
            status, text = self._metrics.jobs.health()
            self._answer(status, "text/plain", text.encode())
        else:
            self._answer(HTTPStatus.NOT_FOUND, "text/plain", b"Not Found\n")

    def _answer(self, status: HTTPStatus, content_type: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Log nothing: probes come every few seconds, and would drown the log."""
