"""A blocking AMQP 1.0 client. Every failure is an OSError.

Qpid Proton speaks the protocol, and Python's own socket carries its bytes. So TLS is verified as
for mail, however Proton was built, and no wait depends on the system's clock.
"""

import select
import socket
import ssl
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import proton

from gateway.arrival import RefusedForGood

_CHUNK_BYTES = 65536
_CLOSE_SECONDS = 2
_TOO_LARGE = "amqp:link:message-size-exceeded"


class Transfer(NamedTuple):
    """An encoded message. The broker keeps it until `accept` is called.

    `release` hands it back without blame. A broker may drop a message that has failed too often.

    Of one that is `cut`, `encoded` is only the beginning.
    """

    encoded: bytes
    cut: bool
    accept: Callable[[], None]
    release: Callable[[], None]


class Connection:
    """One connection with one session. Only one thread may use it at a time."""

    def __init__(
        self,
        address: tuple[str, int],
        tls: ssl.SSLContext | None,
        login: tuple[str, str] | None,
        timeout: float,
    ) -> None:
        self._timeout = timeout
        self._links: list[Any] = []
        self._senders: dict[str, Any] = {}
        self._connection: Any = proton.Connection()
        self._connection.container, self._connection.hostname = (
            f"tieline-{uuid.uuid4()}",
            address[0],
        )
        self._transport: Any = proton.Transport()
        self._transport.idle_timeout = timeout  # so a line that has gone dead is noticed
        self._transport.max_frame_size = _CHUNK_BYTES
        sasl = self._transport.sasl()
        sasl.allow_insecure_mechs = True  # Proton cannot see our TLS
        sasl.allowed_mechs("PLAIN" if login else "EXTERNAL ANONYMOUS")
        if login:
            self._connection.user, self._connection.password = login
        self._transport.bind(self._connection)
        self._connection.open()
        self._session = self._connection.session()
        self._session.open()

        self._socket = socket.create_connection(address, timeout)
        try:
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            if tls:
                self._socket = tls.wrap_socket(self._socket, server_hostname=address[0])
            self._wait_for(lambda: _is_open(self._session), "open a session")
        except BaseException:
            self._socket.close()
            raise

    def close(self) -> None:
        """Hang up. The broker hands out again whatever has not been accepted."""
        self._timeout = min(self._timeout, _CLOSE_SECONDS)
        with suppress(OSError):
            self._socket.settimeout(self._timeout)
            self._connection.close()
            self._wait_for(lambda: False, "hang up")  # its answer ends this wait
        self._socket.close()

    def sender(self, queue: str) -> Any:
        if queue not in self._senders:
            link = self._session.sender(f"to-{uuid.uuid4()}")
            link.target.address = queue
            self._senders[queue] = self._attach(link, link.remote_target, queue)
        return self._senders[queue]

    def receiver(self, queue: str) -> Any:
        """A link on which nothing comes before `receive` asks for it."""
        link = self._session.receiver(f"from-{uuid.uuid4()}")
        link.source.address = queue
        return self._attach(link, link.remote_source, queue)

    def _attach(self, link: Any, remote_end: Any, queue: str) -> Any:
        link.snd_settle_mode = proton.Link.SND_UNSETTLED
        link.open()
        self._links.append(link)
        # A broker that refuses a link attaches it without an address, and then detaches it.
        self._wait_for(lambda: _is_open(link) and bool(remote_end.address), f"open {queue}")
        return link

    def send(self, queue: str, encoded: bytes) -> None:
        """Return once the broker has accepted the message. RefusedForGood blames its size."""
        link = self.sender(queue)
        if 0 < link.remote_max_message_size < len(encoded):
            raise RefusedForGood(f"the broker takes only {link.remote_max_message_size} bytes")
        self._wait_for(lambda: link.credit > 0, f"make room in {queue}")
        delivery = link.delivery(uuid.uuid4().hex)
        link.stream(encoded)
        link.advance()
        self._wait_for(lambda: bool(delivery.remote_state or delivery.settled), "confirm it")
        accepted, condition = delivery.remote_state == delivery.ACCEPTED, delivery.remote.condition
        delivery.settle()
        if not accepted:
            raise _failure("the broker has not accepted the message", condition)

    def receive(self, link: Any, seconds: float, max_bytes: int) -> Transfer | None:
        """The link's next message, or None if none begins within `seconds`."""
        if not link.credit:
            link.flow(1)
        limit = time.monotonic() + seconds
        while not link.current:
            self._exchange(max(0, limit - time.monotonic()))
            if not link.current and time.monotonic() >= limit:
                return None

        delivery, encoded, cut = link.current, bytearray(), False
        while not delivery.aborted and (delivery.pending or delivery.partial):
            self._wait_for(
                lambda: delivery.pending or delivery.aborted or not delivery.partial, "go on"
            )
            if delivery.pending and not delivery.aborted:
                chunk = link.recv(delivery.pending)
                cut = cut or len(encoded) + len(chunk) > max_bytes
                encoded += chunk[: max_bytes - len(encoded)]
        if delivery.aborted:  # the broker has taken it back
            delivery.settle()
            return None
        link.advance()

        def settle(outcome: Any) -> None:
            delivery.update(outcome)
            delivery.settle()
            self._write()

        accept, release = partial(settle, delivery.ACCEPTED), partial(settle, delivery.RELEASED)
        return Transfer(bytes(encoded), cut, accept, release)

    def _wait_for(self, condition: Callable[[], bool], what: str) -> None:
        limit = time.monotonic() + self._timeout
        while not condition():
            if time.monotonic() >= limit:
                raise TimeoutError(f"the broker does not {what} in time")
            if self._exchange(limit - time.monotonic()) > _CHUNK_BYTES:  # a large message is slow
                limit = time.monotonic() + self._timeout

    def _exchange(self, seconds: float) -> int:
        """Write what is ready, and read what comes within `seconds`. Return the bytes written."""
        self._raise_if_closed()
        written = self._write()
        has_decrypted = isinstance(self._socket, ssl.SSLSocket) and self._socket.pending()
        readable = select.poll()
        readable.register(self._socket, select.POLLIN)
        # The wait is short, as the broker may want a sign of life each second.
        if has_decrypted or readable.poll(1000 * max(0, min(seconds, 0.2))):
            self._read()
        self._transport.tick(time.monotonic())
        return written

    def _write(self) -> int:
        written = 0
        while (pending := self._transport.pending()) > 0:
            chunk = self._transport.peek(min(pending, _CHUNK_BYTES))
            self._socket.sendall(chunk)
            self._transport.pop(len(chunk))
            written += len(chunk)
        return written

    def _read(self) -> None:
        room = self._transport.capacity()
        if room <= 0:
            return
        self._socket.setblocking(False)  # what has come may be for TLS alone
        try:
            data = self._socket.recv(room)
        except (BlockingIOError, ssl.SSLWantReadError):
            return
        finally:
            self._socket.settimeout(self._timeout)
        with suppress(proton.TransportException):  # its condition then says why
            if data:
                self._transport.push(data)
            else:
                self._transport.close_tail()

    def _raise_if_closed(self) -> None:
        for link in self._links:
            if link.state & link.REMOTE_CLOSED:
                queue = link.target.address if link.is_sender else link.source.address
                raise _failure(f"the broker has closed the link to {queue}", link.remote_condition)
        for end in (self._session, self._connection):
            if end.state & end.REMOTE_CLOSED:
                raise _failure("the broker has hung up", end.remote_condition)
        if self._transport.condition or self._transport.capacity() < 0:
            raise _failure("the connection has failed", self._transport.condition)


def _is_open(end: Any) -> bool:
    return bool(end.state & end.REMOTE_ACTIVE)


def _failure(what: str, condition: Any) -> OSError:
    if condition is None:
        return OSError(what)
    text = f"{what}: {(condition.description or '')[:300]} ({condition.name})"
    return RefusedForGood(text) if condition.name == _TOO_LARGE else OSError(text)
