"""Putting a file on a partner's SFTP server, so that the partner gets it whole and once."""

import posixpath
from contextlib import suppress
from enum import Enum

from gateway.channels.sftp_client import Client, NoSuchFile, NotCreated, Refused

_PROBE, _RENAMED_PROBE = ".doctor.part", ".doctor.tmp"


class Quirk(Enum):
    """Why a temporary name does not work on a server. The value is in words for the operator."""

    MOVES_AWAY = "the server moves each file away as soon as it is closed"
    NO_RENAMING = "the server forbids renaming"
    NO_RENAMING_OR_DELETING = "the server forbids renaming and deleting"
    NO_TEMPORARY_NAME = "the server refuses temporary names"


def deliver(client: Client, folder: str, name: str, content: bytes) -> Quirk | None:
    """Write a file as `<name>.part`, and rename it.

    If that does not work on this server, the file is delivered all the same, and the result says
    why. A file that the server has moved away counts as delivered, under its temporary name.
    """
    path = posixpath.join(folder, name)
    try:
        quirk = _write_and_rename(client, f"{path}.part", path, content)
    except NotCreated:
        quirk = Quirk.NO_TEMPORARY_NAME
    if quirk and quirk is not Quirk.MOVES_AWAY:
        _write(client, path, content)
    return quirk


def deliver_directly(client: Client, folder: str, name: str, content: bytes) -> None:
    """Write a file under its final name."""
    _write(client, posixpath.join(folder, name), content)


def probe(client: Client, folder: str, *, rename: bool) -> Quirk | None:
    """Go through a delivery with a small file whose names both count as unfinished."""
    path, content = posixpath.join(folder, _PROBE), b"A test of this folder. Please ignore it.\n"
    quirk = None
    if rename:
        renamed = posixpath.join(folder, _RENAMED_PROBE)
        quirk = _write_and_rename(client, path, renamed, content)
        path = renamed
    else:
        _write(client, path, content)
    _remove(client, path)
    return quirk


def probe_is_left(client: Client, folder: str) -> bool:
    return not {_PROBE, _RENAMED_PROBE}.isdisjoint(client.listdir(folder))


def _write_and_rename(client: Client, temporary: str, path: str, content: bytes) -> Quirk | None:
    _write(client, temporary, content)
    if _rename(client, temporary, path):
        return None
    if _is_gone(client, temporary):
        # The server may have renamed the file, and reported a failure all the same.
        return None if _read(client, path, content) == content else Quirk.MOVES_AWAY
    # A plain rename replaces nothing, so an earlier copy may be in the way.
    if _remove(client, path) and _rename(client, temporary, path):
        return None
    return Quirk.NO_RENAMING if _remove(client, temporary) else Quirk.NO_RENAMING_OR_DELETING


def _write(client: Client, path: str, content: bytes) -> None:
    try:
        client.upload(path, content)
    except NotCreated:  # some servers overwrite nothing, not even what an earlier try has left
        if _read(client, path, content) == content:
            return
        if not _remove(client, path):
            raise
        client.upload(path, content)
    with suppress(Refused):  # a server need not tell the size, nor the right one
        if client.stat(path).st_size in (None, len(content)):
            return
        found = _read(client, path, content)
        if found is not None and len(found) < len(content):
            raise OSError(f"the server has kept only {len(found)} of {len(content)} bytes")


def _read(client: Client, path: str, expected: bytes) -> bytes | None:
    """Enough of a file to compare it with `expected`, or None if it cannot be read."""
    try:
        return client.download(path, len(expected) + 1)
    except Refused:
        return None


def _rename(client: Client, old: str, new: str) -> bool:
    for rename in (client.posix_rename, client.rename):  # the first is an extension
        with suppress(Refused):
            rename(old, new)
            return True
    return False


def _remove(client: Client, path: str) -> bool:
    try:
        client.remove(path)
    except Refused:
        return False
    return True


def _is_gone(client: Client, path: str) -> bool:
    """Whether the server says that a file is not there. Its listing may hide temporary names."""
    folder, name = posixpath.split(path)
    try:
        client.stat(path)
    except Refused as refusal:
        with suppress(Refused):  # some servers refuse `stat` for every file
            return name not in map(posixpath.basename, client.listdir(folder))
        return isinstance(refusal, NoSuchFile)
    return False
