"""Many auctions that close at one instant."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from statistics import median

from lxml import etree

from benchmarks import cables
from benchmarks.figure import Figure
from benchmarks.intake import drop_bids
from benchmarks.office import Office, made_up
from benchmarks.places import MEMORY, PLACES, REAL
from benchmarks.runs import run_once, writing
from gateway.market.time import DAY, at

_NOW = at(date(2027, 3, 1))
_BIDDERS = 30


def _rewriting(files: Iterable[bytes]) -> float:
    """The seconds in which one thread parses each with lxml, and writes it again with fsync."""
    return writing(etree.tostring(etree.fromstring(content)) for content in files)


def _against_floor(
    office: Office, gate: datetime, auctions: int, what: str, target: float | None
) -> Iterator[Figure]:
    for place in PLACES:
        rounds = []
        for _ in range(2):
            with place.used():
                closed = run_once(office, gate)
                rounds.append((closed.seconds, _rewriting(closed.written.values())))
            assert closed.count("RES") == auctions * _BIDDERS
        ratio = median(ours / floor for ours, floor in rounds)
        yield Figure(f"{auctions} {what} close, {place}", median(t for t, _ in rounds), "s")
        floor = f"  parsing and rewriting their {len(closed.written):,} files"
        yield Figure(floor, median(t for _, t in rounds), "s")
        yield Figure("  against that floor", ratio, "times", target)
    yield Figure("  peak memory", closed.megabytes, "MB", 300)


def _take_bids(office: Office, auctions: int) -> None:
    office.run(_NOW)
    drop_bids(office, auctions * _BIDDERS)
    office.run()


def daily(auctions: int = 25) -> Iterator[Figure]:
    with MEMORY.used(), made_up(_BIDDERS) as office:
        _take_bids(office, auctions)
        yield from _against_floor(office, _NOW + DAY, auctions, "daily auctions of 30 bidders", 2)


def many(auctions: int = 120) -> Iterator[Figure]:
    with MEMORY.used(), made_up(_BIDDERS) as office:
        _take_bids(office, auctions)
        with REAL.used():
            closed = run_once(office, _NOW + DAY)
            floor = _rewriting(closed.written.values())
    assert closed.count("RES") == auctions * _BIDDERS
    yield Figure(f"{auctions} daily auctions of 30 bidders close, {REAL}", closed.seconds, "s", 15)
    yield Figure(f"  parsing and rewriting their {len(closed.written):,} files", floor, "s")
    yield Figure("  peak memory", closed.megabytes, "MB", 300)


def quarter_hours(auctions: int = 8) -> Iterator[Figure]:
    """Each auction is on a cable of its own, and every bidder has a credit limit."""
    with MEMORY.used(), cables.made_up(auctions, _BIDDERS, _NOW, each_on=auctions) as market:
        for cable in market.cables:
            auction = market.open_daily(cable, _NOW.date() + 3 * DAY, _NOW + DAY, mtu=15)
            for party in cable.parties:
                market.office.drop(party, market.bids(auction))
        market.office.run()
        what = "auctions of 96 quarter hours"
        yield from _against_floor(market.office, _NOW + DAY, auctions, what, None)
