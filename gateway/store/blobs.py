"""Raw bytes, kept for good under their SHA-256."""

from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import Connection, LargeBinary, Text, bindparam, select

from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class Blob:
    sha: str
    content: bytes


BLOBS = Rows("blobs", Blob, key("sha", Text), required("content", LargeBinary))
_KNOWN = select(BLOBS.c.sha).where(BLOBS.c.sha == bindparam("sha"))


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()


def put(db: Connection, content: bytes) -> str:
    sha = digest(content)
    if db.scalar(_KNOWN, {"sha": sha}) is None:
        BLOBS.add(db, Blob(sha, content))
    return sha


def get(db: Connection, sha: str) -> bytes:
    return BLOBS.one(db, sha=sha).content
