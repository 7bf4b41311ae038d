"""The hash chain of every input: arrivals, the taking of each, commands and deadlines."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any

from sqlalchemy import Connection, Integer, Text

from gateway.store import meta
from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required

GENESIS = "0" * 64


@dataclass(frozen=True)
class Entry:
    seq: int
    at: datetime
    kind: str
    body: str
    hash: str

    @property
    def facts(self) -> dict[str, Any]:
        return dict(json.loads(self.body))


JOURNAL = Rows(
    "journal",
    Entry,
    key("seq", Integer),
    required("at", INSTANT),
    required("kind", Text),
    required("body", Text),
    required("hash", Text),
)


def link(previous: str, seq: int, at: datetime, kind: str, body: str) -> str:
    return sha256(f"{previous}\n{seq}\n{at.isoformat()}\n{kind}\n{body}".encode()).hexdigest()


def head(db: Connection) -> tuple[int, str]:
    """The last entry's number and hash. They are kept apart, which shows a cut-off end."""
    seq, last_hash = meta.get(db, "journal-head") or (0, GENESIS)
    return seq, last_hash


def last_time(db: Connection) -> datetime:
    return JOURNAL.one(db, seq=head(db)[0]).at


def append(db: Connection, at: datetime, kind: str, facts: dict[str, Any]) -> None:
    seq, previous = head(db)
    body = json.dumps(facts, sort_keys=True, separators=(",", ":"))
    entry = JOURNAL.add(db, Entry(seq + 1, at, kind, body, link(previous, seq + 1, at, kind, body)))
    meta.put(db, "journal-head", [entry.seq, entry.hash])


def entries(db: Connection, after: int = 0) -> Iterator[Entry]:
    last = after
    while page := JOURNAL.all(db, JOURNAL.c.seq > last, limit=1000):
        yield from page
        last = page[-1].seq
