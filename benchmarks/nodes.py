"""What more nodes can take over, and what a database further away costs.

All nodes share one write lock. So the time for which a file holds it bounds the whole office, and
each round trip under it adds the network's delay to that time.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from typing import NamedTuple
from unittest.mock import patch

from sqlalchemy import Connection

from benchmarks import intake, postgres
from benchmarks.figure import Figure, seconds
from benchmarks.office import Office
from benchmarks.places import REAL
from benchmarks.round_trips import Relay
from benchmarks.runs import copy_of
from gateway.market.time import DAY, HOUR
from gateway.service.runner import Runner

_FILES = 200


class _Stage(NamedTuple):
    name: str
    work: Callable[[Runner], object]


_WAY_OF_A_FILE = (
    _Stage("storing it", Runner.collect_folder),
    _Stage("judging and answering it", Runner.work),
    _Stage("delivering the answers", Runner.deliver),
)


def _deadlines(name: str, now: datetime) -> _Stage:
    def work(runner: Runner) -> None:
        runner.clock.set(now)
        runner.work()

    return _Stage(name, work)


def run() -> Iterator[Figure]:
    with REAL.used(), postgres.running() as server:
        with intake.with_bids(_FILES) as office, REAL.used():
            closes = office.runner.clock.now() + DAY
            yield from _figures(office, server, "bid file", _deadlines("its auction", closes))
        with intake.with_schedules(_FILES) as office, REAL.used():
            all_closed = intake.LAST_DAY_SCHEDULED - DAY + 9 * HOUR
            yield from _figures(office, server, "schedule", _deadlines("its gate", all_closed))


def _figures(office: Office, server: postgres.Server, what: str, last: _Stage) -> Iterator[Figure]:
    stages = (*_WAY_OF_A_FILE, last)
    times, trips = _times(office, server, stages), _round_trips(office, server, stages)
    for stage, (ms, locked_ms), (count, locked) in zip(stages, times, trips, strict=True):
        yield Figure(f"for each {what}: {stage.name}", ms, "ms")
        yield Figure("  under the write lock", 100 * locked_ms / ms, "%")
        yield Figure("  round trips", count, "")
        yield Figure("  round trips under the write lock", locked, "")
    way = len(_WAY_OF_A_FILE)
    ms, locked_ms = map(sum, zip(*times[:way], strict=True))
    count, locked = map(sum, zip(*trips[:way], strict=True))
    yield Figure(f"{what}s a second: one `run`", 1000 / ms, "")
    yield Figure("  at most, with more nodes", 1000 / locked_ms, "")
    yield Figure("  with PostgreSQL 1 ms away: one `run`", 1000 / (ms + count), "")
    yield Figure("  with PostgreSQL 1 ms away: more nodes", 1000 / (locked_ms + locked), "")


def _times(
    office: Office, server: postgres.Server, stages: tuple[_Stage, ...]
) -> list[tuple[float, float]]:
    """For each stage, the milliseconds for one file: in all, and under the write lock."""
    found = []
    with copy_of(office) as home:
        server.take_over(home)
        with Runner(home) as runner:
            for stage in stages:
                with _timing_writes(runner) as writes:
                    taken = seconds(lambda: stage.work(runner))  # noqa: B023
                found.append((taken * 1000 / _FILES, sum(writes) * 1000 / _FILES))
    return found


@contextmanager
def _timing_writes(runner: Runner) -> Iterator[list[float]]:
    """Collects the seconds of each writing transaction, with its commit."""
    writes: list[float] = []
    writing = runner.database.writing

    @contextmanager
    def timed(*, durable: bool = True) -> Iterator[Connection]:
        with writing(durable=durable) as db:
            start = time.perf_counter()
            yield db
        writes.append(time.perf_counter() - start)

    with patch.object(runner.database, "writing", timed):
        yield writes


def _round_trips(
    office: Office, server: postgres.Server, stages: tuple[_Stage, ...]
) -> list[tuple[float, float]]:
    """The same for round trips. The relay takes time, so they are counted in a run of their own."""
    found = []
    with copy_of(office) as home, closing(Relay(server.port)) as relay:
        postgres.connect(home, relay.port, server.take_over(home))
        with Runner(home) as runner:
            for stage in stages:
                relay.all = relay.locked = 0
                stage.work(runner)
                found.append((relay.all / _FILES, relay.locked / _FILES))
    return found
