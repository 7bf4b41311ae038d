"""Many auctions that close at one instant."""

from collections.abc import Iterator
from datetime import date

from benchmarks.figure import Figure
from benchmarks.intake import drop_bids
from benchmarks.office import made_up
from benchmarks.runs import run_once, writing
from gateway.market.time import DAY, at


def run() -> Iterator[Figure]:
    with made_up(30) as office:
        office.run(now := at(date(2027, 3, 1)))
        drop_bids(office, 120 * 30)
        office.run()
        closed = run_once(office, now + DAY)
    assert closed.count("RES") == 120 * 30
    yield Figure("120 daily auctions of 30 bidders x 10 bids close", closed.seconds, "s", 30)
    files = closed.written.values()
    yield Figure(f"  only writing their {len(files):,} files", writing(files), "s")
    yield Figure("  peak memory", closed.megabytes, "MB", 300)
