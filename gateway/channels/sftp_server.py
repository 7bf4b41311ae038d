"""The built-in SFTP server: key login with the EIC as user name."""

import logging
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

import paramiko
from paramiko.common import (
    AUTH_FAILED,
    AUTH_SUCCESSFUL,
    OPEN_FAILED_ADMINISTRATIVELY_PROHIBITED,
    OPEN_SUCCEEDED,
)

from gateway.channels.sftp_files import PartyFiles, Storage
from gateway.channels.sftp_limits import Recent
from gateway.channels.ssh_transport import ServerTransport
from gateway.config.office import Sftp

log = logging.getLogger(__name__)

_LOCKOUT_SECONDS = 600
_LOGIN_SECONDS = 30

KeysOf = Callable[[str], Sequence[str]]


class _Login(paramiko.ServerInterface):
    """Allows a session with a registered key; paramiko's defaults refuse shells and tunnels."""

    def __init__(self, address: str, keys_of: KeysOf, may_try: Callable[[str, str], bool]) -> None:
        self.address, self._keys_of, self._may_try = address, keys_of, may_try
        self.refused: str | None = None
        self.in_session = False
        self._user = self._key = ""

    def get_allowed_auths(self, username: str) -> str:
        return "publickey"

    def check_auth_publickey(self, username: str, key: paramiko.PKey) -> int:
        """The last key that is asked about is the one whose signature lets the client in."""
        self._user, self._key = username, f"{key.get_name()} {key.get_base64()}"
        if not self._may_try(self.address, username):
            return AUTH_FAILED
        if self.is_registered():
            return AUTH_SUCCESSFUL
        self.refused = username[:64]
        return AUTH_FAILED

    def is_registered(self) -> bool:
        return self._key in self._keys_of(self._user)

    def check_channel_request(self, kind: str, chanid: int) -> int:
        self.in_session = True
        return OPEN_SUCCEEDED if kind == "session" else OPEN_FAILED_ADMINISTRATIVELY_PROHIBITED


class _Subsystem(paramiko.SFTPServer):
    def __init__(
        self, channel: paramiko.Channel, name: str, server: _Login, storage: Storage
    ) -> None:
        # The transport's user name is the one whose signature was verified.
        party = channel.get_transport().get_username()
        super().__init__(channel, name, server, PartyFiles, storage, party, server.is_registered)
        self._channel = channel

    def finish_subsystem(self) -> None:
        with suppress(OSError, EOFError, paramiko.SSHException):
            self._channel.send_exit_status(0)  # scp reports a failure without it
        super().finish_subsystem()


class SftpServer:
    """Listens from its creation until `close`. The first host key is the Ed25519 key."""

    def __init__(
        self,
        settings: Sftp,
        port: int,
        host_keys: Sequence[paramiko.PKey],
        keys_of: KeysOf,
        storage: Storage,
    ) -> None:
        self._host_keys, self._settings = host_keys, settings
        self._keys_of, self._storage = keys_of, storage
        self._transports: dict[paramiko.Transport, _Login] = {}
        self._failures, self._closing = Recent(_LOCKOUT_SECONDS), threading.Event()
        family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
        self._socket = socket.create_server(
            (settings.host, port), family=family, backlog=settings.max_connections
        )
        self._socket.settimeout(0.2)
        self.port: int = self._socket.getsockname()[1]
        self.fingerprint = host_keys[0].fingerprint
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
                connection, (address, *_) = self._socket.accept()
            except TimeoutError:
                continue
            except OSError as error:
                log.warning("SFTP cannot accept a connection: %s", error)
                self._closing.wait(1)
                continue
            present = dict(self._transports)
            entering = sum(
                login.address == address and not each.is_authenticated()
                for each, login in present.items()
            )
            if (
                len(present) >= self._settings.max_connections
                or entering >= self._settings.max_logins_per_address
            ):
                connection.close()
                continue
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            transport = ServerTransport(connection, self._host_keys)
            self._transports[transport] = _Login(address, self._keys_of, self._may_try)
            threading.Thread(target=self._attend, args=(transport,), daemon=True).start()

    def _may_try(self, address: str, user: str) -> bool:
        """Failures count for each address and name, so nobody elsewhere can lock a party out."""
        sessions = sum(
            each.is_authenticated() and each.get_username() == user
            for each in list(self._transports)
        )
        failures = self._failures.total((address, user[:64]))
        return (
            sessions < self._settings.max_connections_per_party
            and failures < self._settings.max_failed_logins
        )

    def _attend(self, transport: paramiko.Transport) -> None:
        login, login_ends = self._transports[transport], time.monotonic() + _LOGIN_SECONDS
        entered = False
        try:
            transport.set_subsystem_handler("sftp", _Subsystem, self._storage)
            transport.start_server(server=login)
            while transport.is_active() and (
                login.is_registered() if entered else time.monotonic() < login_ends
            ):
                transport.join(1)
                entered = transport.is_authenticated()
        except (OSError, EOFError, paramiko.SSHException) as error:
            log.debug("An SFTP connection ended early: %s", error)
        finally:
            if login.refused is not None and not login.in_session:
                self._failures.add((login.address, login.refused))
                log.warning("A login as %r from %s has failed", login.refused, login.address)
            transport.close()
            del self._transports[transport]
