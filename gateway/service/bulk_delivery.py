"""The fast way to deliver many documents into folders.

Whatever does not fit or fails here stays in the outbox, and `delivery` takes it one by one.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from pathlib import Path

from gateway.documents.messages import Kind
from gateway.files import write_all
from gateway.service.delivery_status import failing_since
from gateway.store import blobs, statements
from gateway.store.database import Database
from gateway.store.outbox import IN_LINE, OUTBOX, Outgoing
from gateway.store.parties import PARTIES

_PARTIES_AT_ONCE = 100
_DOCUMENTS_FOR_EACH = 100
_BYTES_AT_ONCE = 20_000_000
_FEWEST_PARTIES_FOR_THREADS = 4
_NEXT_DOCUMENTS = OUTBOX.query(*IN_LINE, limit=_DOCUMENTS_FOR_EACH)

# The next documents of one party, each with its content.
Batch = list[tuple[Outgoing, bytes]]


def deliver(
    database: Database, outbox: Path, parties: Sequence[str], now: Callable[[], datetime]
) -> list[Outgoing]:
    """Deliver the next documents of each party in order, and return those that went.

    The files are on disk before one commit marks them all as delivered.
    """
    delivered = []
    for start in range(0, len(parties), _PARTIES_AT_ONCE):
        with ExitStack() as locks:
            locked = _lock_parties(database, parties[start : start + _PARTIES_AT_ONCE], locks)
            batches = _read_batches(database, locked)
            written = _write_batches(outbox, database.lock_check(), batches)
            if written:
                _mark_delivered(database, written, now())
            delivered += written
    return delivered


def _lock_parties(database: Database, parties: Sequence[str], locks: ExitStack) -> list[str]:
    """Lock the parties to which nobody else is delivering, and return them."""
    locked = []
    for eic in parties:
        try:
            locks.enter_context(database.lock(f"deliver-{eic}", wait=False))
        except BlockingIOError:
            continue
        locked.append(eic)
    return locked


def _read_batches(database: Database, parties: Sequence[str]) -> list[Batch]:
    """Read each party's next documents, up to the first that cannot go in bulk."""
    batches = []
    total_bytes = 0
    with database.reading() as db:
        for eic in parties:
            if PARTIES.one(db, eic=eic).channel != "folder" or failing_since(db, eic):
                continue
            batch: Batch = []
            waiting = _NEXT_DOCUMENTS(db, party=eic)
            contents = blobs.get_each(db, [outgoing.sha for outgoing in waiting])
            for outgoing in waiting:
                if not _can_go_in_bulk(outgoing) or total_bytes > _BYTES_AT_ONCE:
                    break
                content = next(contents)
                batch.append((outgoing, content))
                total_bytes += len(content)
            if batch:
                batches.append(batch)
    return batches


def _can_go_in_bulk(outgoing: Outgoing) -> bool:
    # An invoice needs its PDF drawn, and a document that has failed has alerts to be closed.
    return outgoing.kind != Kind.INVOICE and not (outgoing.error or outgoing.held)


def _write_batches(
    outbox: Path, confirm_locks: Callable[[], None], batches: list[Batch]
) -> list[Outgoing]:
    """Write the batches, and return the documents that are now on disk."""
    written = []
    if len(batches) < _FEWEST_PARTIES_FOR_THREADS:
        for batch in batches:
            written += _write_batch(outbox, confirm_locks, batch)
    else:
        with ThreadPoolExecutor(8) as threads:  # side by side, the disk can join their syncs
            for documents in threads.map(partial(_write_batch, outbox, confirm_locks), batches):
                written += documents
    return written


def _write_batch(outbox: Path, confirm_locks: Callable[[], None], batch: Batch) -> list[Outgoing]:
    """Write one party's batch into its folder. Return its documents, or none if that fails."""

    def files() -> Iterator[tuple[str, bytes]]:
        for outgoing, content in batch:
            confirm_locks()  # if we were frozen, another node has taken over
            yield outgoing.name, content

    documents = [outgoing for outgoing, _ in batch]
    try:
        write_all(outbox / documents[0].party, files())
    except OSError:
        return []
    return documents


def _mark_delivered(database: Database, documents: list[Outgoing], now: datetime) -> None:
    # It need not be durable: at worst they are delivered again.
    with database.writing(durable=False) as db, statements.batched(db):
        for outgoing in documents:
            OUTBOX.change(
                db, outgoing, attempts=outgoing.attempts + 1, delivered_at=now, route="folder"
            )
