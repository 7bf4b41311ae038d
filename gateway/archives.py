"""Unpacking gzip and zip files, known by their bytes, within limits."""

import gzip
import io
import posixpath
import re
import zipfile
import zlib
from typing import NamedTuple

from gateway.arrival import too_large

MOST_ENTRIES = 1000
# An archive within an archive is unpacked, but no third one.
DEEPEST = 2
# All of an archive's files together may be this many times the largest single file.
ROOM = 3
_CLUTTER = re.compile(r"|\..*|thumbs\.db|desktop\.ini", re.IGNORECASE | re.DOTALL)
_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
DAMAGED = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    OverflowError,
    zipfile.BadZipFile,
    zlib.error,
)


class File(NamedTuple):
    name: str
    content: bytes
    fault: str | None = None


class Beyond(Exception):
    """An archive exceeds a limit, which the text names."""


def is_packed(content: bytes) -> bool:
    return content.startswith((_GZIP, _ZIP))


def unpack(name: str, content: bytes, limit: int, room: int | None = None) -> list[File]:
    """The files in it, in name order; or else the file itself, with its fault if it has one.

    Each may have `limit` bytes, and all of them together `room`.
    """
    unpacker = _Unpacker(limit, min(ROOM * limit, ROOM * limit if room is None else room))
    try:
        return unpacker.files(name, content, 0) or [File(name, content)]
    except Beyond as beyond:
        return [File(name, content, str(beyond))]
    except DAMAGED:
        advice = "Send it whole, deflated and without a password."
        return [File(name, content, f"The archive cannot be unpacked. {advice}")]


def open_zip(content: bytes) -> zipfile.ZipFile:
    """Its entries are counted before its directory is read."""
    if content.count(b"PK\x01\x02") > MOST_ENTRIES:
        raise _too_many()
    archive = zipfile.ZipFile(io.BytesIO(content))
    if {e.compress_type for e in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise ValueError  # the others cannot be stopped at a limit
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def _too_many() -> Beyond:
    return Beyond(f"The archive has more than {MOST_ENTRIES} files. Send several smaller ones.")


class _Unpacker:
    def __init__(self, limit: int, room: int) -> None:
        self._limit, self._room, self._left, self._count = limit, room, room, 0

    def files(self, name: str, content: bytes, depth: int) -> list[File]:
        if len(content) > self._limit:
            raise Beyond(too_large(self._limit))
        if not is_packed(content):
            return [File(name, content)]
        if depth == DEEPEST:
            raise Beyond(f"The archive is packed more than {DEEPEST} times over. Pack it once.")
        if content.startswith(_GZIP):
            with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
                inner = packed.read(self._limit + 1)
            self._take(len(inner))
            return self.files(name[:-3] if name.lower().endswith(".gz") else name, inner, depth + 1)
        with open_zip(content) as archive:
            return [File(name, content)] if is_workbook(archive) else self._entries(archive, depth)

    def _entries(self, archive: zipfile.ZipFile, depth: int) -> list[File]:
        """An entry's path is never used, only the last part of its name."""
        named = [
            (posixpath.basename(entry.filename.replace("\\", "/")), entry)
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename)
        ]
        named = [each for each in named if not _CLUTTER.fullmatch(each[0])]
        named.sort(key=lambda each: each[0])
        for _, entry in named:
            self._take(entry.file_size)
        found = []
        for name, entry in named:
            with archive.open(entry) as packed:
                found += self.files(name, packed.read(entry.file_size + 1), depth + 1)
        return found

    def _take(self, size: int) -> None:
        self._left, self._count = self._left - size, self._count + 1
        if size > self._limit:
            raise Beyond(too_large(self._limit))
        if self._left < 0:
            megabytes = self._room // 1_000_000
            raise Beyond(f"Unpacked, the archive is larger than {megabytes} MB. Send less at once.")
        if self._count > DEEPEST * MOST_ENTRIES:
            raise _too_many()
