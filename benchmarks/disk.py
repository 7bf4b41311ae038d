"""The disk that a year needs, from a sample of two weeks."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import select

from benchmarks.figure import Figure
from benchmarks.office import Office, made_up
from benchmarks.year import live, prepare
from gateway.market.time import DAY, Interval, at
from gateway.store import blobs
from gateway.store.blobs import BLOBS

_DAYS = 14


def _sizes(office: Office) -> list[int]:
    """The bytes of the database, of the documents in it, plain and stored, and of the outbox."""
    with office.runner.database.reading() as db:
        pages = db.exec_driver_sql("PRAGMA page_count").scalar_one()
        database = pages * db.exec_driver_sql("PRAGMA page_size").scalar_one()
        stored = db.scalars(select(BLOBS.c.content)).all()
    plain = sum(len(blobs.plain(each)) for each in stored)
    outbox = sum(path.stat().st_blocks * 512 for path in office.runner.home.outbox.glob("*/*"))
    return [database, plain, sum(map(len, stored)), outbox]


def run() -> Iterator[Figure]:
    first = date(2027, 1, 1)
    with made_up(40) as office:
        holdings = prepare(office)
        before = _sizes(office)
        live(office, holdings, Interval(at(first), at(first + _DAYS * DAY)))
        office.runner.deliver()
        after = _sizes(office)
    names = ("the database", "  its documents, plain", "  its documents, stored", "outbox folders")
    for name, start, end in zip(names, before, after, strict=True):
        yield Figure(f"{name}, in a year", (end - start) / _DAYS * 365 / 1e6, "MB")
