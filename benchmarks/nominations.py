"""Closing a nomination gate, and checking a schedule in an old office. Both use a real office."""

from collections.abc import Iterator
from datetime import date, time
from statistics import median

from benchmarks.figure import Figure, seconds
from benchmarks.office import made_up
from benchmarks.runs import run_once
from gateway.market.time import DAY, Interval, at


def gate() -> Iterator[Figure]:
    day = date(2027, 3, 1)
    with made_up(200) as office:
        for party, held in office.sell("2027-03", at(date(2027, 2, 8)), 10).items():
            office.nominate(party, day, held)
        office.run(at(day - DAY, time(7)))
        runs = [run_once(office, at(day - DAY, time(8))) for _ in range(5)]
    assert all((run.count("CNF"), run.count("NET")) == (200, 2) for run in runs)
    taken = median(run.seconds for run in runs)
    yield Figure("closing a gate: 200 schedules x 10 series x 96 quarter hours", taken, "s", 5)


def history() -> Iterator[Figure]:
    """Two parties nominate ten rights on every day of three years."""
    medians = []
    with made_up(2) as office:
        for year in (2027, 2028, 2029):
            now = office.runner.clock.now()
            days = Interval(at(date(year, 1, 1)), at(date(year, 12, 20))).days()
            holdings = office.sell(str(year), max(now, at(date(year - 1, 12, 21))), 10)
            times = []
            for day in days:
                office.run(at(day - DAY, time(7)))
                for party, held in holdings.items():
                    office.nominate(party, day, held)
                    times.append(seconds(office.run))
            medians.append((median(times[:60]), median(times[-60:])))
    first, last = medians[0][0], medians[-1][1]
    yield Figure(
        "checking and answering a schedule of 10 series, in the first month", first * 1000, "ms"
    )
    yield Figure("  after three years", last / first, "times", 1.3)
