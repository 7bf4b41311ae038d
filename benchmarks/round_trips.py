"""A relay on loopback that counts how often a client waits for PostgreSQL."""

import select
import socket
import threading
from contextlib import suppress

_TAKES_WRITE_LOCK = b"pg_advisory_xact_lock"
_ENDS_TRANSACTION = (b"COMMIT\0", b"ROLLBACK\0")


class Relay:
    """A round trip is an answer that follows a request. `locked` are those under the write lock."""

    def __init__(self, server_port: int) -> None:
        self.all = self.locked = 0
        self._server_port = server_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port: int = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self) -> None:
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._carry, args=[client], daemon=True).start()

    def _carry(self, client: socket.socket) -> None:
        server = socket.create_connection(("127.0.0.1", self._server_port))
        for each in (client, server):
            each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        request, holds_lock = b"", False
        with client, server, suppress(OSError):
            while True:
                source = select.select([client, server], [], [])[0][0]
                data = source.recv(2**20)
                if not data:
                    return
                if source is client:
                    request = data
                elif request:
                    holds_lock |= _TAKES_WRITE_LOCK in request
                    self.all += 1
                    self.locked += holds_lock
                    holds_lock &= not any(end in request for end in _ENDS_TRANSACTION)
                    request = b""
                (server if source is client else client).sendall(data)
