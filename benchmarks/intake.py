"""Files through `run --once`, durable and acknowledged, beside their floor."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from statistics import median

import xmlschema

from benchmarks import postgres
from benchmarks.figure import Figure, seconds
from benchmarks.office import Office, made_up
from benchmarks.places import MEMORY, PLACES
from benchmarks.runs import floor, run_once
from gateway import resources
from gateway.demo import partners
from gateway.market.time import DAY, at

_DAY, _ROUNDS = date(2027, 3, 1), 5
LAST_DAY_SCHEDULED = at(_DAY + 4 * DAY)
_TSOS = ("10XAT-APG------Z", "10XSI-ELES-----1")


def drop_bids(office: Office, files: int, name: str = "D") -> None:
    """Each party sends one file of 10 bids and 24 hours to each of so many new auctions."""
    now = office.runner.clock.now()
    names = {f"{name}{n}": now.date() + (3 + n) * DAY for n in range(files // len(office.parties))}
    for auction, day in names.items():
        office.open_daily(auction, day, now + DAY)
    for auction, day in names.items():
        for party in office.parties:
            office.drop(party, office.daily_bids(auction, day))


@contextmanager
def with_bids(files: int) -> Iterator[Office]:
    """An office with so many bid files in its inbox folders, five from each party."""
    with MEMORY.used(), made_up(files // 5) as office:
        office.run(at(_DAY))
        drop_bids(office, files)
        yield office


@contextmanager
def with_schedules(files: int) -> Iterator[Office]:
    """An office with so many schedules in its inbox folders: five days of each party, twice.

    Each has five series on each of two rights, and goes to both TSOs with the same values.
    """
    with MEMORY.used(), made_up(files // 10) as office:
        holdings = office.sell("2027-03", at(date(2027, 2, 8)), 2)
        office.run(now := at(_DAY - 2 * DAY))
        for party, held in holdings.items():
            for day in (_DAY + number * DAY for number in range(5)):
                schedule = office.schedule(day, held * 5, most=10)
                for tso in _TSOS:
                    path = office.runner.home.inbox / party / f"{tso}-{day}.xml"
                    path.write_bytes(partners.addressed(schedule, party, tso, now))
        yield office


def _against_floor(office: Office, what: str, schema: str) -> Iterator[Figure]:
    """Seconds for 1,000 files are milliseconds for one."""
    files = sorted(office.runner.home.inbox.glob("*/*"))
    rounds = []
    for _ in range(_ROUNDS):
        before, run = floor(files, schema), run_once(office)
        assert run.count("ACK") == len(files) == 1000
        rounds.append((run.seconds, (before + floor(files, schema)) / 2))
    reader = xmlschema.XMLSchema(str(resources.SCHEMAS / schema))
    to_dict = seconds(lambda: [reader.to_dict(str(path)) for path in files[:50]]) / 50
    yield Figure(f"1,000 {what}, for each", median(ours for ours, _ in rounds), "ms")
    yield Figure("  the floor", median(least for _, least in rounds), "ms")
    yield Figure("  against the floor", median(ours / least for ours, least in rounds), "times", 3)
    yield Figure("  xmlschema.to_dict alone", to_dict * 1000, "ms")


def bids() -> Iterator[Figure]:
    with made_up(250) as office:
        office.run(at(_DAY))
        drop_bids(office, 1000)
        yield from _against_floor(office, "files of 10 bids x 24 hours", "cim-bid-7.1.xsd")


def schedules() -> Iterator[Figure]:
    with made_up(250) as office:
        holdings = office.sell("2027-03", at(date(2027, 2, 8)), 10)
        office.run(at(_DAY - 2 * DAY))
        for number in range(4):
            for party, held in holdings.items():
                office.nominate(party, _DAY + number * DAY, held)
        what = "schedules of 10 series x 96 quarter hours"
        yield from _against_floor(office, what, "cim-schedule-5.2.xsd")


def matched() -> Iterator[Figure]:
    with with_schedules(500) as office:
        files = sorted(office.runner.home.inbox.glob("*/*"))
        for place in PLACES:
            rounds = []
            for _ in range(3):
                with place.used():
                    least, run = floor(files, "cim-schedule-5.2.xsd"), run_once(office)
                assert (run.count("ACK"), run.count("CNF"), run.count("ANO")) == (500, 500, 0)
                rounds.append((run.seconds, least))
            yield from _compared(
                f"500 schedules to both TSOs, matched, {place}", "the floor", rounds, 3
            )
        yield Figure("  peak memory", run.megabytes, "MB", 300)


def on_postgres() -> Iterator[Figure]:
    with with_bids(500) as office:
        for place in PLACES:
            rounds = []
            with place.used(), postgres.running() as server:
                for _ in range(3):
                    local, run = run_once(office), run_once(office, prepare=server.take_over)
                    assert run.count("ACK") == 500
                    assert run.written == local.written
                    rounds.append((run.seconds, local.seconds))
            yield from _compared(f"500 bid files on PostgreSQL, {place}", "SQLite", rounds, 2)
        yield Figure("  peak memory", run.megabytes, "MB", 300)


def _compared(
    what: str, other: str, rounds: list[tuple[float, float]], target: float
) -> Iterator[Figure]:
    """Each round has our seconds and those of the other."""
    yield Figure(what, median(ours for ours, _ in rounds), "s")
    yield Figure(f"  {other}", median(theirs for _, theirs in rounds), "s")
    ratio = median(ours / theirs for ours, theirs in rounds)
    yield Figure(f"  against {other}", ratio, "times", target)


def tenfold() -> Iterator[Figure]:
    with made_up(250) as usual, made_up(250) as crowded:
        for office, files in ((usual, 1000), (crowded, 10_000)):
            office.run(at(_DAY))
            drop_bids(office, files)
        before, run, after = run_once(usual), run_once(crowded), run_once(usual)
    assert run.count("ACK") == 10_000
    ratio = run.seconds / 5 / (before.seconds + after.seconds)
    yield Figure("10,000 bid files: the cost of each against that in 1,000", ratio, "times", 1.3)
    yield Figure("  peak memory", run.megabytes, "MB", 300)
