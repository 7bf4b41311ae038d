"""The built-in SFTP server: key login with the EIC as user name."""

import logging
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import paramiko
from paramiko.common import (
    AUTH_FAILED,
    AUTH_SUCCESSFUL,
    OPEN_FAILED_ADMINISTRATIVELY_PROHIBITED,
    OPEN_SUCCEEDED,
)

from gateway.channels.sftp_files import PartyFiles, Storage
from gateway.errors import Refusal

log = logging.getLogger(__name__)

_MAX_CONNECTIONS = 500
_LOGIN_SECONDS = 30

KeysOf = Callable[[str], Sequence[str]]


class _Login(paramiko.ServerInterface):
    """Allows a session with a registered key; paramiko's defaults refuse shells and tunnels."""

    def __init__(self, keys_of: KeysOf) -> None:
        self._keys_of = keys_of

    def get_allowed_auths(self, username: str) -> str:
        return "publickey"

    def check_auth_publickey(self, username: str, key: paramiko.PKey) -> int:
        offered = f"{key.get_name()} {key.get_base64()}"
        return AUTH_SUCCESSFUL if offered in self._keys_of(username) else AUTH_FAILED

    def check_channel_request(self, kind: str, chanid: int) -> int:
        return OPEN_SUCCEEDED if kind == "session" else OPEN_FAILED_ADMINISTRATIVELY_PROHIBITED


class _Subsystem(paramiko.SFTPServer):
    def __init__(
        self, channel: paramiko.Channel, name: str, server: _Login, storage: Storage
    ) -> None:
        # The transport's user name is the one whose signature was verified.
        party = channel.get_transport().get_username()
        super().__init__(channel, name, server, PartyFiles, storage, party)
        self._channel = channel

    def finish_subsystem(self) -> None:
        with suppress(OSError, EOFError, paramiko.SSHException):
            self._channel.send_exit_status(0)  # scp reports a failure without it
        super().finish_subsystem()


class SftpServer:
    """Listens from its creation until `close`."""

    def __init__(
        self, address: tuple[str, int], host_key: Path, keys_of: KeysOf, storage: Storage
    ) -> None:
        try:
            self._host_key = paramiko.Ed25519Key.from_private_key_file(str(host_key))
        except (OSError, ValueError, paramiko.SSHException):
            raise Refusal(
                f"{host_key} is not a readable Ed25519 private key. Restore it from a backup, "
                "or delete it to get a new one, which the parties must then be given."
            ) from None
        self._keys_of, self._storage = keys_of, storage
        self._transports: set[paramiko.Transport] = set()
        self._closing = threading.Event()
        family = socket.AF_INET6 if ":" in address[0] else socket.AF_INET
        self._socket = socket.create_server(address, family=family, backlog=_MAX_CONNECTIONS)
        self._socket.settimeout(0.2)
        self.port: int = self._socket.getsockname()[1]
        self.fingerprint = self._host_key.fingerprint
        self._thread = threading.Thread(target=self._accept, name="sftp", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        self._socket.close()
        for transport in list(self._transports):
            transport.close()

    def _accept(self) -> None:
        while not self._closing.is_set():
            try:
                connection, _ = self._socket.accept()
            except TimeoutError:
                continue
            except OSError as error:
                log.warning("SFTP cannot accept a connection: %s", error)
                self._closing.wait(1)
                continue
            if len(self._transports) >= _MAX_CONNECTIONS:
                connection.close()
                continue
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            transport = paramiko.Transport(connection)
            self._transports.add(transport)
            threading.Thread(target=self._attend, args=(transport,), daemon=True).start()

    def _attend(self, transport: paramiko.Transport) -> None:
        login_ends = time.monotonic() + _LOGIN_SECONDS
        try:
            transport.add_server_key(self._host_key)
            transport.set_subsystem_handler("sftp", _Subsystem, self._storage)
            transport.start_server(server=_Login(self._keys_of))
            while transport.is_active() and (
                transport.is_authenticated() or time.monotonic() < login_ends
            ):
                transport.join(1)
        except (OSError, EOFError, paramiko.SSHException) as error:
            log.debug("An SFTP connection ended early: %s", error)
        finally:
            transport.close()
            self._transports.discard(transport)
