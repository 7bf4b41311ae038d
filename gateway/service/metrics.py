"""`/metrics` for Prometheus, and `/healthz`, on a port apart from the website."""

import socket
import threading
from collections.abc import Callable, Iterator, Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Histogram,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily, Metric

from gateway.documents.messages import Kind
from gateway.service.runner import Runner
from gateway.store.alerts import ALERTS
from gateway.store.deadlines import DEADLINES, GATES
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.outbox import OUTBOX, Held, Outgoing

_BUCKETS = (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800)


class Metrics:
    """Counters are this process's own. Gauges are read from the database, for the whole office."""

    def __init__(self, runner: Runner, failing: Callable[[], Mapping[str, bool]]) -> None:
        self._runner, self.failing, self.registry = runner, failing, CollectorRegistry()
        self._messages = Counter(
            "tieline_messages", "Messages taken.", ["channel", "verdict"], registry=self.registry
        )
        self._answers = Histogram(
            "tieline_time_to_acknowledge_seconds",
            "From a message's receipt to the delivery of its acknowledgement.",
            buckets=_BUCKETS,
            registry=self.registry,
        )
        self.registry.register(self)

    def taken(self, message: Message) -> None:
        self._messages.labels(message.channel, message.verdict).inc()

    def delivered(self, outgoing: Outgoing) -> None:
        if outgoing.kind == Kind.ACKNOWLEDGEMENT and not outgoing.resends:
            self._answers.observe((self._runner.clock.now() - outgoing.created_at).total_seconds())

    def collect(self) -> Iterator[Metric]:
        jobs = GaugeMetricFamily("tieline_job_failing", "1 while a job fails.", labels=["name"])
        for name, failing in self.failing().items():
            jobs.add_metric([name], failing)
        yield jobs
        try:
            gauges = list(self._of_office())
        except OSError:
            gauges = []
        yield GaugeMetricFamily("tieline_database_up", "1 if the database answers.", bool(gauges))
        yield from (
            GaugeMetricFamily(f"tieline_{name}", text, value) for name, text, value in gauges
        )

    def _of_office(self) -> Iterator[tuple[str, str, float]]:
        now = self._runner.clock.now()
        waiting = (OUTBOX.c.delivered_at.is_(None), OUTBOX.c.held.is_distinct_from(Held.SKIPPED))
        with self._runner.database.reading() as db:
            first = MESSAGES.first(db, verdict=Verdict.PENDING, order=(MESSAGES.c.received_at,))
            age = (now - first.received_at).total_seconds() if first else 0
            yield (
                "queue_length",
                "Messages without a verdict.",
                MESSAGES.count(db, verdict=Verdict.PENDING),
            )
            yield "queue_age_seconds", "How long the oldest of them has waited.", age
            oldest = OUTBOX.first(db, *waiting, order=(OUTBOX.c.created_at,))
            age = (now - oldest.created_at).total_seconds() if oldest else 0
            yield (
                "undelivered_documents",
                "Neither delivered nor skipped.",
                OUTBOX.count(db, *waiting),
            )
            yield "undelivered_age_seconds", "How long the oldest of them has waited.", age
            yield "open_alerts", "Alerts that need the operator.", ALERTS.count(db, open=True)
            is_gate = DEADLINES.c.event.in_(GATES)
            if gate := DEADLINES.first(db, is_gate, done=False, order=(DEADLINES.c.due,)):
                left = (gate.due - now).total_seconds()
                yield (
                    "next_gate_seconds",
                    "Until the next gate; negative while one is overdue.",
                    left,
                )


class MetricsServer:
    """Serves on a socket that already listens, from its creation until `close`."""

    def __init__(self, metrics: Metrics, listener: socket.socket) -> None:
        class Handler(BaseHTTPRequestHandler):
            timeout = 10

            def do_GET(self) -> None:
                status, kind, body = HTTPStatus.NOT_FOUND, "text/plain", b""
                if self.path == "/metrics":
                    status, kind = HTTPStatus.OK, CONTENT_TYPE_LATEST
                    body = generate_latest(metrics.registry)
                elif self.path == "/healthz":
                    failing = any(metrics.failing().values())
                    status = HTTPStatus.SERVICE_UNAVAILABLE if failing else HTTPStatus.OK
                body = body or f"{status.phrase}\n".encode()
                self.send_response(status)
                self.send_header("Content-Type", kind)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, format: str, *args: object) -> None:
                """Probes come every few seconds and would drown the log."""

        self._server = ThreadingHTTPServer(("", 0), Handler, bind_and_activate=False)
        self._server.socket.close()
        self._server.socket = listener
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()

    def close(self) -> None:
        self._server.shutdown()
