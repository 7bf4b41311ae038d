"""Delivering to a partner's SFTP server, and collecting from it."""

import base64
import io
import posixpath
import re
import secrets
import socket
import stat
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import paramiko

from gateway.arrival import Arrival, Receive, too_large
from gateway.channels.folder import is_unfinished
from gateway.pauses import pause

_TAKEN = re.compile(r"\.taken-[0-9a-f]{8}-")
_LONGEST_NAME = 200


class _Client(paramiko.SFTPClient):
    """paramiko cannot list a folder in which one name is not UTF-8. This keeps its bytes."""

    def _request(self, *arguments: Any) -> Any:
        kind, message = super()._request(*arguments)  # type: ignore[misc]
        message.get_text = lambda: message.get_string().decode(errors="surrogateescape")
        return kind, message


def _key(text: str) -> paramiko.PKey:
    kind, data = text.split()
    return paramiko.PKey.from_type_string(kind, base64.b64decode(data))


@contextmanager
def session(
    host: str, port: int, user: str, host_key: str, key_file: Path, timeout: int
) -> Iterator[paramiko.SFTPClient]:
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
                client = _Client.from_transport(transport)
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


def deliver(client: paramiko.SFTPClient, folder: str, name: str, content: bytes) -> None:
    """Under a temporary name first. Closing hides errors, so the size is checked."""
    path = posixpath.join(folder, name)
    client.putfo(io.BytesIO(content), f"{path}.part", confirm=True)
    try:
        client.posix_rename(f"{path}.part", path)
    except OSError:  # the server lacks that extension, and a plain rename replaces nothing
        client.stat(f"{path}.part")
        with suppress(FileNotFoundError):
            client.remove(path)
        client.rename(f"{path}.part", path)


def _files(client: paramiko.SFTPClient, folder: str) -> set[tuple[str, int, int]]:
    return {
        (each.filename, each.st_size or 0, each.st_mtime or 0)
        for each in client.listdir_attr(folder)
        if stat.S_ISREG(each.st_mode or 0) and "/" not in each.filename
        if _TAKEN.match(each.filename) or not is_unfinished(each.filename)
    }


def collect(
    client: paramiko.SFTPClient,
    folder: str,
    party: str,
    receive: Receive,
    max_bytes: int,
    settle_seconds: float,
) -> list[str]:
    """Take each file that rests. Returns what went wrong with single files.

    It is renamed first, so that one which the partner replaces meanwhile is not deleted unread.
    """
    before, problems = _files(client, folder), []
    if before:
        pause(settle_seconds)
        before &= _files(client, folder)
    for found, size, changed in sorted(
        before, key=lambda each: (not _TAKEN.match(each[0]), _TAKEN.sub("", each[0]))
    ):
        name = _TAKEN.sub("", found, 1)
        path = posixpath.join(folder, found).encode(errors="surrogateescape")
        try:
            if found == name and size <= max_bytes:
                short = name.encode(errors="surrogateescape")[:_LONGEST_NAME]
                taken = posixpath.join(folder, f".taken-{secrets.token_hex(4)}-").encode() + short
                client.rename(path, taken)
                path = taken
            content = _read(client, path, size) if size <= max_bytes else b""
            if content is None:  # it has grown, and is taken once it rests again
                continue
            identity = b"\n".join([f"{party} {size} {changed}".encode(), path, content])
            arrival = Arrival(
                channel="sftp-client",
                origin=party,
                name=name,
                content=content,
                source=f"sftp-client:{sha256(identity).hexdigest()}",
                fault=too_large(max_bytes) if size > max_bytes else None,
            )
            receive([arrival])
            if not arrival.fault:
                client.remove(path)
        except TimeoutError:
            raise
        except OSError as error:
            client.stat(folder)  # if this fails too, it is the connection
            problems.append(f"{name}: {error.strerror or error}")
    return problems


def _read(client: paramiko.SFTPClient, path: bytes, size: int) -> bytes | None:
    with client.open(path, "rb") as file:
        content = file.read(size + 1)
    return content if len(content) == size else None
