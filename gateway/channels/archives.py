"""Unpacking gzip and zip attachments, known by their bytes, within a limit."""

import gzip
import io
import posixpath
import zipfile
import zlib
from typing import NamedTuple

from gateway.arrival import too_large

MOST_ENTRIES = 1000


class File(NamedTuple):
    name: str
    content: bytes
    fault: str | None = None


def unpack(name: str, content: bytes, limit: int) -> list[File]:
    """The files in it, of `limit` bytes together; or else the attachment itself, with its fault."""
    try:
        if content.startswith(b"\x1f\x8b"):
            with gzip.GzipFile(fileobj=io.BytesIO(content)) as packed:
                files = [File(name.removesuffix(".gz"), packed.read(limit + 1))]
        elif content.startswith(b"PK\x03\x04"):
            files = _entries(content, limit) or [File(name, content)]
        else:
            files = [File(name, content)]
    except (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        advice = f"Send up to {MOST_ENTRIES} files, deflated and without a password."
        return [File(name, content, f"The archive cannot be unpacked. {advice}")]
    if sum(len(each.content) for each in files) > limit:
        return [File(name, content, too_large(limit))]
    return files


def _entries(content: bytes, limit: int) -> list[File]:
    """In name order. A workbook is no archive of documents."""
    files = []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "[Content_Types].xml" in archive.namelist():
            return []
        entries = sorted(archive.infolist(), key=lambda entry: entry.filename)
        methods = {entry.compress_type for entry in entries}
        if len(entries) > MOST_ENTRIES or methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise ValueError
        for entry in entries:
            name = posixpath.basename(entry.filename.replace("\\", "/"))
            if name and not name.startswith(".") and limit >= 0:
                with archive.open(entry) as packed:
                    files.append(File(name, packed.read(limit + 1)))
                limit -= len(files[-1].content)
    return files
