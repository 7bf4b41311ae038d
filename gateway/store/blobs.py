"""Raw bytes, kept for good under their SHA-256."""

from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import Connection, LargeBinary, Text, bindparam, select

from gateway.store.rows import Rows, key, required
from gateway.store.statements import Statement


@dataclass(frozen=True)
class Blob:
    sha: str
    content: bytes


BLOBS = Rows("blobs", Blob, key("sha", Text), required("content", LargeBinary))
_KNOWN, _CONTENT = (
    Statement(select(column).where(BLOBS.c.sha == bindparam("sha"))) for column in BLOBS.c
)


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def put(db: Connection, content: bytes) -> str:
    sha = digest(content)
    if not _KNOWN.rows(db, {"sha": sha}):
        BLOBS.add(db, Blob(sha, content))
    return sha


def get(db: Connection, sha: str) -> bytes:
    ((content,),) = _CONTENT.rows(db, {"sha": sha})
    return bytes(content)
