"""Handing documents to the office's ECP endpoint. `ecp_tracking` follows them from there."""

import re
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.service import ecp_connection, ecp_tracking
from gateway.store.ecp import EcpAddress
from gateway.store.outbox import Outgoing

if TYPE_CHECKING:
    from gateway.channels.amqp import Connection

# Between two messages nobody answers the broker's heartbeats, so it may hang up.
_LONGEST_REST_SECONDS = 1


class OutgoingEcp:
    """One connection to the broker, on which the threads of all parties take turns."""

    def __init__(self, config: Config, engine: Engine) -> None:
        self._config = config
        self._engine = engine
        self._turn = threading.Lock()
        self._users = 0
        self._connection: Connection | None = None
        self._last_used = 0.0
        self._last_stall = (0.0, "")  # its `time.monotonic()`, and its error

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Send inside this block. The last thread to leave it closes the connection."""
        queued_at = time.monotonic()
        with self._turn:
            self._fail_if_stalled_since(queued_at)
            self._users += 1
        try:
            yield
        finally:
            with self._turn:
                self._users -= 1
                if not self._users:
                    self._hang_up()

    def send(self, address: EcpAddress, outgoing: Outgoing, files: Mapping[str, bytes]) -> None:
        """Send each file as a message, unless the party's type for it is `none`."""
        usual = address.message_type("") or ecp_connection.settings_of(self._config).message_type
        for name, content in files.items():
            message_type = address.message_type(_tag(name)) or usual
            if message_type != "none":
                self._send_file(address, outgoing, name, content, message_type)

    def _send_file(
        self, address: EcpAddress, outgoing: Outgoing, name: str, content: bytes, message_type: str
    ) -> None:
        database, now = self._engine.database, self._engine.clock.now()
        with database.writing() as db:  # first, as the endpoint's reply may come at once
            reference = ecp_tracking.begin(db, now, outgoing, name, address.code)
        if reference:
            self._hand_over(content, reference, address.code, message_type)
            with database.writing(durable=False) as db:
                ecp_tracking.note_sent(db, reference)

    def _hand_over(self, content: bytes, reference: str, code: str, message_type: str) -> None:
        settings, queued_at = ecp_connection.settings_of(self._config), time.monotonic()
        with self._turn:
            self._fail_if_stalled_since(queued_at)
            if time.monotonic() > self._last_used + _LONGEST_REST_SECONDS:
                self._hang_up()
            try:
                self._connection = self._connection or ecp_connection.connect(self._config)
                from gateway.channels import ecp

                message = ecp.compose(content, reference, code, message_type, settings.application)
                self._connection.send(settings.outbox, message)
            except OSError as failure:
                self._hang_up()
                if isinstance(failure, TimeoutError):
                    self._last_stall = (time.monotonic(), str(failure))
                raise
            self._last_used = time.monotonic()

    def _fail_if_stalled_since(self, queued_at: float) -> None:
        """Otherwise each thread in the queue would wait for a timeout of its own."""
        stalled_at, error = self._last_stall
        if stalled_at > queued_at:
            raise OSError(error)

    def _hang_up(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None


def _tag(name: str) -> str:
    """The letters by which a file's name tells its kind, such as ACK, or PDF for an invoice's."""
    found = re.search(r"\.(pdf|ubl)\b", name) or re.search(r"_\d{3}_([A-Z]+)_", name)
    return found[1].upper() if found else ""
