"""Choosing which host keys the office's SFTP server offers to a client.

Of the keys on offer, the client's order of preference decides (RFC 4253, 7.1). Some clients prefer
ECDSA or RSA to Ed25519, even if they know the server by its Ed25519 key, and would then refuse it
as an impostor. So a client that can use Ed25519 is offered that key alone.
"""

import socket
import time
from collections.abc import Sequence

import paramiko

from gateway.pauses import pause

_MAIN_ALGORITHM = "ssh-ed25519"
# A client may wait for the server's offer before it makes its own. It then gets all keys.
_OFFER_SECONDS = 2
_LONGEST_OPENING = 36_000


class ServerTransport(paramiko.Transport):
    """A transport that looks at the client's algorithms before it names its own."""

    def __init__(self, connection: socket.socket, host_keys: Sequence[paramiko.PKey]) -> None:
        super().__init__(connection)
        self._connection, self._host_keys = connection, host_keys

    def _check_banner(self) -> None:
        """paramiko calls this after it has sent its version, and before it makes its offer."""
        knows_main = _MAIN_ALGORITHM in self._peek_at_algorithms()
        for key in self._host_keys:
            if key.get_name() == _MAIN_ALGORITHM or not knows_main:
                self.add_server_key(key)
        super()._check_banner()  # type: ignore[misc]

    def _peek_at_algorithms(self) -> list[str]:
        """The client's host key algorithms. What it has sent stays in the socket for paramiko."""
        limit = time.monotonic() + self.banner_timeout
        while self.is_active() and time.monotonic() < limit:
            try:
                opening = self._connection.recv(_LONGEST_OPENING, socket.MSG_PEEK)
            except TimeoutError:  # paramiko has given the socket a short timeout
                continue
            if not opening:
                break
            if (algorithms := _host_key_algorithms(opening)) is not None:
                return algorithms
            limit = min(limit, time.monotonic() + _OFFER_SECONDS)
            pause(0.01)
        return []


def _host_key_algorithms(opening: bytes) -> list[str] | None:
    """Read a client's version line and KEXINIT packet. Return None while they are incomplete."""
    _, _, packet = opening.partition(b"\n")
    if len(packet) < 4 + int.from_bytes(packet[:4]):
        return None
    message = paramiko.Message(packet)
    message.get_bytes(22)  # the lengths of packet and padding, the type, and a cookie
    message.get_string()  # the methods of key exchange
    return message.get_string().decode(errors="replace").split(",")
