"""Raw bytes, kept for good under their SHA-256. They are compressed where that saves room."""

import zlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import Connection, LargeBinary, Text, bindparam, or_, select, text

from gateway.store.rows import Rows, key, required
from gateway.store.statements import Statement, memory

# A compressed row starts with this. Any other holds the plain bytes, as all did in older formats.
_COMPRESSED = b"\x00\xfftieline-zlib\x00"
_FASTEST = 1
_FEWEST_FOR_THREADS = 8


@dataclass(frozen=True)
class Blob:
    sha: str
    content: bytes


BLOBS = Rows("blobs", Blob, key("sha", Text), required("content", LargeBinary))
_CONTENT = Statement(select(BLOBS.c.content).where(BLOBS.c.sha == bindparam("sha")))
_NAMES = [f"sha_{number}" for number in range(10)]
_SEVERAL = Statement(
    select(BLOBS.table).where(or_(*[BLOBS.c.sha == bindparam(name) for name in _NAMES]))
)
_ADD_IF_NEW = Statement(
    text("INSERT INTO blobs (sha, content) VALUES (:sha, :content) ON CONFLICT DO NOTHING")
)


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def put(db: Connection, content: bytes) -> str:
    return put_packed(db, pack(content))


def pack(content: bytes) -> Blob:
    """The row for these bytes. This is the slow half of `put`, and needs no lock."""
    return Blob(digest(content), _as_stored(content))


def pack_all(contents: Sequence[bytes]) -> list[Blob]:
    """Many are packed on two cores, as hashing and compressing let other threads run."""
    if len(contents) < _FEWEST_FOR_THREADS:
        return list(map(pack, contents))
    with ThreadPoolExecutor(2) as threads:
        return list(threads.map(pack, contents))


def put_packed(db: Connection, blob: Blob) -> str:
    memory(db, "blobs").clear()
    _ADD_IF_NEW.run_in_batch(db, [vars(blob)], BLOBS.table, [vars(blob)])
    return blob.sha


def get(db: Connection, sha: str) -> bytes:
    wanted = {"sha": sha}
    ((content,),) = _CONTENT.rows(db, wanted, only=(BLOBS.table, wanted))
    return plain(content)


def get_each(db: Connection, shas: Sequence[str]) -> Iterator[bytes]:
    """Like `get` for each in turn. They are fetched ten at a time, and unpacked one by one."""
    for start in range(0, len(shas), len(_NAMES)):
        wanted = shas[start : start + len(_NAMES)]
        rows = _SEVERAL.rows(db, dict(zip(_NAMES, wanted, strict=False)))
        stored = {row[0]: row[1] for row in rows}
        for sha in wanted:
            yield plain(stored[sha])


def _as_stored(content: bytes) -> bytes:
    compressed = _COMPRESSED + zlib.compress(content, _FASTEST)
    if len(compressed) < len(content) or content.startswith(_COMPRESSED):
        return compressed
    return content


def plain(stored: bytes) -> bytes:
    """The bytes that a row's `content` stands for. If it is damaged, this raises ValueError."""
    if not stored.startswith(_COMPRESSED):
        return stored
    try:
        return zlib.decompress(stored.removeprefix(_COMPRESSED))
    except zlib.error:
        raise ValueError("a stored file is damaged; run `gateway audit verify`") from None


def is_intact(sha: str, stored: bytes) -> bool:
    """Whether a row's `content` still stands for the bytes that have this digest."""
    try:
        return digest(plain(stored)) == sha
    except ValueError:
        return False
