"""Reading the queues of the office's ECP endpoint: the parties' documents, and its reports."""

import threading
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from gateway.arrival import Receive
from gateway.config.office import Config, Ecp
from gateway.engine.loop import Engine
from gateway.service import ecp_connection, ecp_tracking
from gateway.store import alerts

if TYPE_CHECKING:
    from gateway.channels.amqp import Connection, Transfer

_ROUND_SECONDS = 0.5
# A run ends its reading after a round without a message, or else after this long.
_LONGEST_RUN_SECONDS = 60
_SECONDS_BETWEEN_LOOKS = 5


class QueueReader:
    """Hands each message of some queues to that queue's function, and only then accepts it.

    One thread uses it. It keeps its connection from round to round, and with it a lock, so that
    one node reads at a time and the messages stay in order.
    """

    def __init__(
        self,
        config: Config,
        engine: Engine,
        stopping: threading.Event,
        name: str,
        queues: Mapping[str, Callable[["Transfer"], None]],
    ) -> None:
        self._config = config
        self._engine = engine
        self._stopping = stopping
        self._name = name
        self._queues = queues
        self._held = ExitStack()
        self._connection: Connection | None = None
        self._links: dict[str, Any] = {}
        self._may_have_alert = True

    def read_a_round(self) -> bool:
        """Read for a moment, and return whether anything came. A failure is an OSError."""
        try:
            if not (self._connection or self._open()):
                self._stopping.wait(_ROUND_SECONDS)
                return False
            came = self._read()
        except Exception as failure:
            self._close()
            if isinstance(failure, OSError):
                self._update_alert(failure)
            raise
        if self._may_have_alert:
            self._update_alert(None)
        if self._stopping.is_set():
            self._close()
        return came

    def read_all(self) -> None:
        """Read what waits, and hang up. A failure leaves an alert."""
        limit = time.monotonic() + _LONGEST_RUN_SECONDS
        with suppress(OSError):
            while self.read_a_round() and time.monotonic() < limit:
                pass
        self._close()

    def _open(self) -> bool:
        """Connect, unless another process is reading."""
        try:
            self._held.enter_context(self._engine.database.lock(f"ecp-{self._name}", wait=False))
        except BlockingIOError:
            return False
        connection = self._held.enter_context(closing(ecp_connection.connect(self._config)))
        self._links = {queue: connection.receiver(queue) for queue in self._queues}
        self._connection = connection
        return True

    def _close(self) -> None:
        self._connection, self._links = None, {}
        self._held.close()

    def _read(self) -> bool:
        from gateway.channels.ecp import ROOM_FOR_PROPERTIES

        assert self._connection
        max_bytes = self._config.file.documents.max_bytes + ROOM_FOR_PROPERTIES
        came, limit = False, time.monotonic() + _ROUND_SECONDS
        while time.monotonic() < limit and not self._stopping.is_set():
            for queue, take in self._queues.items():
                while transfer := self._connection.receive(self._links[queue], 0.05, max_bytes):
                    _take_and_accept(take, transfer)
                    came = True
                    if time.monotonic() >= limit:
                        break
        return came

    def _update_alert(self, failure: OSError | None) -> None:
        topic, now = f"collection ECP {self._name}", self._engine.clock.now()
        self._may_have_alert = True
        with self._engine.database.writing() as db:
            if failure:
                alerts.alert(db, now, topic, f"The ECP {self._name} cannot be read: {failure}")
            else:
                alerts.resolve(db, topic)
        self._may_have_alert = failure is not None


def _take_and_accept(take: Callable[["Transfer"], None], transfer: "Transfer") -> None:
    try:
        take(transfer)
    except Exception:
        with suppress(OSError):
            transfer.release()
        raise
    transfer.accept()


class IncomingEcp:
    """The two readers of an endpoint. Documents have their own, so that no report delays a bid."""

    def __init__(
        self,
        config: Config,
        settings: Ecp,
        engine: Engine,
        stopping: threading.Event,
        receive: Receive,
    ) -> None:
        self._settings = settings
        self._engine = engine
        self._receive = receive
        self._max_bytes = config.file.documents.max_bytes
        self._next_look = 0.0
        reader = partial(QueueReader, config, engine, stopping)
        self.documents = reader("inbox", {settings.inbox: self._store_document})
        reports = {settings.replies: partial(self._store_report, is_reply=True)}
        if settings.events:
            reports[settings.events] = partial(self._store_report, is_reply=False)
        self.reports = reader("reports", reports)

    def track_a_round(self) -> None:
        """Read reports for a moment. Now and then, look for documents that lack one."""
        busy = self.reports.read_a_round()
        if not busy and time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
            self._alert_of_unconfirmed()

    def read_all(self) -> None:
        """Read all that waits. A failure leaves an alert."""
        self.documents.read_all()
        self.reports.read_all()
        self._alert_of_unconfirmed()

    def _alert_of_unconfirmed(self) -> None:
        now = self._engine.clock.now()
        with self._engine.database.writing() as db:
            ecp_tracking.update_alerts(db, now, self._settings)

    def _store_document(self, transfer: "Transfer") -> None:
        from gateway.channels import ecp

        self._receive([ecp.arrival(transfer, self._max_bytes)])

    def _store_report(self, transfer: "Transfer", *, is_reply: bool) -> None:
        from gateway.channels import ecp

        database, report = self._engine.database, ecp.report(transfer, is_reply=is_reply)
        with database.reading() as db:
            message = ecp_tracking.message_of(db, report)
        with ExitStack() as locks:
            if message:  # or the record of the delivery could overwrite that of its failure
                locks.enter_context(database.lock(f"deliver-{message.party}"))
            now = self._engine.clock.now()
            with database.writing() as db:
                ecp_tracking.note_report(db, now, self._settings, report)
