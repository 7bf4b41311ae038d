"""A session with a partner's SFTP server, and the operations on single files there."""

import base64
import socket
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import paramiko
from paramiko import sftp

_CHUNK_BYTES = 32768  # the most that every server must take in one request
_CREATE = sftp.SFTP_FLAG_WRITE | sftp.SFTP_FLAG_CREATE | sftp.SFTP_FLAG_TRUNC


class Refused(OSError):
    """The server has answered a request with a failure. The session still works."""


class NoSuchFile(Refused):
    pass


class NotCreated(Refused):
    """The server has refused to open a file for writing."""


class Client(paramiko.SFTPClient):
    """paramiko's client, with what it lacks for servers other than OpenSSH.

    It keeps names that are not UTF-8, tells a refusal from a broken connection, and reports every
    failure of a write or a close.
    """

    def _request(self, *arguments: Any) -> Any:
        kind, message = super()._request(*arguments)  # type: ignore[misc]
        message.get_text = lambda: message.get_string().decode(errors="surrogateescape")
        return kind, message

    def _adjust_cwd(self, path: str) -> bytes:
        return path.encode(errors="surrogateescape")

    def _convert_status(self, message: paramiko.Message) -> None:
        code, text = message.get_int(), message.get_string().decode(errors="replace")
        if code == sftp.SFTP_EOF:
            raise EOFError(text)
        if code != sftp.SFTP_OK:
            failure = NoSuchFile if code == sftp.SFTP_NO_SUCH_FILE else Refused
            raise failure(text or f"the server answers with status {code}")

    def upload(self, path: str, content: bytes) -> None:
        """Return once the server has confirmed every write, and the close."""
        try:
            handle = self._open(path, _CREATE)
        except Refused as refusal:
            raise NotCreated(str(refusal)) from None
        for start in range(0, len(content), _CHUNK_BYTES):
            chunk = content[start : start + _CHUNK_BYTES]
            # After a failure the file stays open, as a close would say that it is whole.
            self._request(sftp.CMD_WRITE, handle, sftp.int64(start), chunk)
        self._request(sftp.CMD_CLOSE, handle)

    def download(self, path: str, most: int, start: int = 0) -> bytes:
        """Up to `most` bytes of a file. It ends where the server says so, whatever its size."""
        handle = self._open(path, sftp.SFTP_FLAG_READ)
        content = bytearray()
        try:
            while len(content) < most:
                place = sftp.int64(start + len(content))
                wanted = min(_CHUNK_BYTES, most - len(content))
                kind, answer = self._request(sftp.CMD_READ, handle, place, wanted)
                if kind != sftp.CMD_DATA or not (chunk := answer.get_string()):
                    break
                content += chunk
        except EOFError:
            pass
        except Refused:
            self._close_quietly(handle)
            raise
        self._close_quietly(handle)
        return bytes(content)

    def _open(self, path: str, flags: int) -> bytes:
        kind, answer = self._request(
            sftp.CMD_OPEN, self._adjust_cwd(path), flags, paramiko.SFTPAttributes()
        )
        if kind != sftp.CMD_HANDLE:
            raise Refused("the server does not open the file")
        return bytes(answer.get_binary())

    def _close_quietly(self, handle: bytes) -> None:
        with suppress(Refused):
            self._request(sftp.CMD_CLOSE, handle)


def _key(text: str) -> paramiko.PKey:
    kind, data = text.split()
    return paramiko.PKey.from_type_string(kind, base64.b64decode(data))


@contextmanager
def session(
    host: str, port: int, user: str, host_key: str, key_file: Path, timeout: int
) -> Iterator[Client]:
    """Every failure is an OSError. Nothing is sent to a server without the pinned key."""
    try:
        with (
            socket.create_connection((host, port), timeout) as connection,
            closing(paramiko.Transport(connection)) as transport,
        ):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            watchdog = threading.Timer(timeout, transport.close)  # not every step has a timeout
            watchdog.daemon = True
            watchdog.start()
            try:
                transport.connect(_key(host_key), user, pkey=paramiko.PKey.from_path(key_file))
                client = Client.from_transport(transport)
            finally:
                watchdog.cancel()
            channel = client and client.get_channel()
            if not (client and channel):
                raise OSError("the server opens no SFTP session")
            channel.settimeout(timeout)
            yield client
    except paramiko.AuthenticationException:
        raise OSError(
            f"{user} may not log in; have the partner register {key_file.name}.pub"
        ) from None
    except (
        paramiko.SSHException,
        paramiko.SFTPError,
        EOFError,
        UnicodeError,
        TimeoutError,
    ) as error:
        if "host key" in str(error):
            raise OSError(
                "the server's host key is not the pinned one; ask the partner why"
            ) from None
        raise OSError(str(error) or "the server has not answered in time, or has hung up") from None
