"""Delivering many documents into folders at once. Whatever fails here is left to the courier."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from datetime import datetime
from pathlib import Path

from gateway.documents.messages import Kind
from gateway.files import write_all
from gateway.store import blobs, meta
from gateway.store.database import Database
from gateway.store.outbox import IN_LINE, OUTBOX, Outgoing
from gateway.store.parties import PARTIES

_PARTIES_AT_ONCE, _DOCUMENTS_EACH, _BYTES_AT_ONCE = 100, 100, 20_000_000
_NEXT = OUTBOX.query(*IN_LINE, limit=_DOCUMENTS_EACH)
Files = list[tuple[Outgoing, bytes]]


def _is_plain(outgoing: Outgoing) -> bool:
    """An invoice needs its PDF drawn, and one that has failed has alerts to be closed."""
    return outgoing.kind != Kind.INVOICE and not (outgoing.error or outgoing.held)


def deliver(
    database: Database, outbox: Path, parties: Sequence[str], now: Callable[[], datetime]
) -> list[Outgoing]:
    """The first documents of each party, in order. All are on disk before one commit says so."""
    delivered = []
    for start in range(0, len(parties), _PARTIES_AT_ONCE):
        with ExitStack() as locks:
            ours = []
            for eic in parties[start : start + _PARTIES_AT_ONCE]:
                with suppress(BlockingIOError):
                    locks.enter_context(database.lock(f"deliver-{eic}", wait=False))
                    ours.append(eic)
            written = _write(outbox, _gather(database, ours))
            if written:
                instant = now()
                with database.writing(durable=False) as db:  # at worst they are delivered again
                    for each in written:
                        tries = each.attempts + 1
                        OUTBOX.change(
                            db, each, attempts=tries, delivered_at=instant, route="folder"
                        )
            delivered += written
    return delivered


def _gather(database: Database, parties: Sequence[str]) -> list[Files]:
    found, size = [], 0
    with database.reading() as db:
        for eic in parties:
            if PARTIES.one(db, eic=eic).channel != "folder" or meta.get(db, f"failing {eic}"):
                continue
            files: Files = []
            for outgoing in _NEXT(db, party=eic):
                if not _is_plain(outgoing) or size > _BYTES_AT_ONCE:
                    break
                files.append((outgoing, blobs.get(db, outgoing.sha)))
                size += len(files[-1][1])
            found += [files] if files else []
    return found


def _write(outbox: Path, by_party: list[Files]) -> list[Outgoing]:
    """Side by side, so that the disk can join their syncs."""

    def one_party(files: Files) -> list[Outgoing]:
        try:
            write_all(outbox / files[0][0].party, [(each.name, content) for each, content in files])
        except OSError:
            return []
        return [each for each, _ in files]

    if len(by_party) < 4:
        return [each for files in by_party for each in one_party(files)]
    with ThreadPoolExecutor(8) as threads:
        return [each for done in threads.map(one_party, by_party) for each in done]
