"""Proving that the journal, the stored files and the ledgers are whole."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, func, select

from gateway.engine import heads
from gateway.engine.handlers import Handlers
from gateway.store import blobs, journal
from gateway.store.blobs import BLOBS
from gateway.store.journal import Entry
from gateway.store.messages import MESSAGES
from gateway.store.outbox import OUTBOX


@dataclass(frozen=True)
class Report:
    """What an audit found. `head` is the hash of the journal's last entry."""

    entries: int
    head: str
    problems: list[str]
    replayed_from: int | None = None


def verify(db: Connection, handlers: Handlers) -> Report:
    """Check the chain, the stored files and the signed heads. The business checks its ledgers."""
    problems: list[str] = []
    for check in (_check_journal, _check_files, heads.check_stored, *handlers.audits):
        try:
            problems.extend(check(db))
        except (ValueError, LookupError, TypeError, ArithmeticError) as error:
            problems.append(
                f"A stored value is damaged and cannot be read: {type(error).__name__}."
            )
    return Report(*journal.head(db), problems)


def _check_journal(db: Connection) -> Iterator[str]:
    """Each entry follows the one before, and the journal names every message and outgoing file."""
    last_seq = 0
    last_hash = journal.GENESIS
    arrivals = 0
    sent = 0
    for entry in journal.entries(db):
        if entry.seq != last_seq + 1:
            yield f"Journal entry {last_seq + 1} is missing."
        elif entry.hash != journal.link(last_hash, entry.seq, entry.at, entry.kind, entry.body):
            yield f"Journal entry {entry.seq} was altered."
        else:
            yield from _check_rows_of(db, entry)
        if entry.kind == "arrival":
            arrivals += 1
        sent += len(entry.facts.get("sent", ()))
        last_seq = entry.seq
        last_hash = entry.hash

    head_seq, head_hash = journal.head(db)
    if last_seq != head_seq or last_hash != head_hash:
        yield f"The journal ends at entry {last_seq}, but its head is entry {head_seq}."
    for name, rows, count in (("messages", MESSAGES, arrivals), ("outgoing files", OUTBOX, sent)):
        found = db.scalar(select(func.count()).select_from(rows.table))
        if found != count:
            yield f"There are {found} {name}, but the journal has {count}."


def _check_rows_of(db: Connection, entry: Entry) -> Iterator[str]:
    """The message or the outgoing files of one entry are stored as the entry describes them."""
    facts = entry.facts
    if entry.kind == "arrival":
        if MESSAGES.first(db, received_at=entry.at, **facts) is None:
            yield f"Message {facts['id']} differs from journal entry {entry.seq}, or is missing."
        return
    in_outbox = [[sent.party, sent.name, sent.sha] for sent in OUTBOX.all(db, step=entry.seq)]
    if in_outbox != facts["sent"]:
        yield f"The outbox differs from what journal entry {entry.seq} sent."


def _check_files(db: Connection) -> Iterator[str]:
    """Each stored file still has its digest, and no file is missing."""
    for sha, content in db.execute(select(BLOBS.table), execution_options={"yield_per": 20}):
        if not blobs.is_intact(sha, content):
            yield f"The stored file {sha} was altered."
    for column in (MESSAGES.c.sha, MESSAGES.c.envelope, OUTBOX.c.sha):
        yield from missing_files(db, column)


def missing_files(db: Connection, column: ColumnElement[str]) -> Iterator[str]:
    """A problem for each digest in this column whose file is not stored."""
    is_stored = select(BLOBS.c.sha).filter_by(sha=column).exists()
    for sha in db.scalars(select(column).where(~is_stored)):
        if sha is not None:
            yield f"The stored file {sha} is missing."
