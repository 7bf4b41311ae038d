"""Killed processes and full disks. `--kills 25` makes the long test of 250 kills."""

import os
import random
import resource
import shutil
import signal
import time

import pytest
from sqlalchemy import Engine, event
from stdnum.eu.eic import calc_check_digit

from tests.support.files import APG, MARCH, A, B, bid, lot, order, schedule, series
from tests.support.forks import PROCESSES
from tests.support.office import Office

STEMS = [f"11XCRASH-00000{letter}" for letter in "ABCDEFGH"]
TRADERS = [stem + calc_check_digit(stem) for stem in STEMS]


def _run(home, now, started):
    started.send(None)
    os._exit(Office(home).call("run", "--once", now=now).code)


def run_apart(office, now, kill_after=None):
    """The exit code, and the seconds."""
    ours, theirs = PROCESSES.Pipe()
    process = PROCESSES.Process(target=_run, args=(office.home, now, theirs))
    process.start()
    ours.recv()
    start = time.monotonic()
    process.join(kill_after)
    process.kill()
    process.join()
    return process.exitcode, time.monotonic() - start


def phases(office):
    """Prepares the work of each phase, and yields the time at which it is done."""
    office.open_auction(offered=100)
    for revision in range(1, 7):
        for number, party in enumerate(TRADERS):
            office.drop(
                party, bid(party, lot("B1", 14, f"{number + 1}.0{revision}"), revision=revision)
            )
    yield "intake", "2027-02-09T12:00"
    yield "clearing", "2027-02-15T12:00"

    office.pay_all()
    for party in TRADERS:
        office.drop(party, schedule(party, series("S1", office.cai(party, MARCH), 2)))
    office.run("2027-03-09T07:00")
    yield "nomination gate", "2027-03-09T14:30"

    assert office.send(APG, order(8)).codes == ["A01"]
    office.run("2027-03-31T12:00")
    yield "invoicing", "2027-04-01T00:00"

    outbox, away = office.home / "outbox", office.home / "away"
    outbox.rename(away)
    outbox.touch()
    office.open_auction("JUNE", "2027-06")
    for party in TRADERS * 2:
        office.drop(party, "no XML")
    office.run()
    outbox.unlink()
    away.rename(outbox)
    yield "delivery", "2027-05-12T12:00"


@pytest.mark.both_databases
def test_sigkill_at_any_moment_changes_nothing(tmp_path, request):
    office = Office.found(tmp_path / "office", TRADERS)
    rng, kills = random.Random(2027), request.config.getoption("kills")
    for phase, now in phases(office):
        before = office.copy(tmp_path / phase)
        code, seconds = run_apart(office, now)
        undisturbed = office.state()
        assert code == 0
        assert len(undisturbed[0].keys() - before.state()[0].keys()) >= len(TRADERS), phase
        done = 0
        while done < kills:
            copy = before.copy(tmp_path / "copy")
            for _ in range(2):  # the second falls into the recovery
                moment = rng.uniform(0, seconds)
                if done < kills and run_apart(copy, now, moment)[0] == -signal.SIGKILL:
                    done += 1
            copy.run(now)
            assert copy.state() == undisturbed, f"{phase}, after {done} kills"
            shutil.rmtree(copy.home)
    office.audit()


def _run_and_die(home, now, countdown):
    """End the process without any clean-up at one of the points where something becomes durable."""

    def count(*_):
        nonlocal countdown
        countdown -= 1
        if countdown == 0:
            os.kill(os.getpid(), signal.SIGKILL)

    def counted(function):
        def wrapper(*arguments, **options):
            count()
            return function(*arguments, **options)

        return wrapper

    event.listen(Engine, "commit", count)
    for name in ("rename", "replace", "unlink"):
        setattr(os, name, counted(getattr(os, name)))
    os._exit(Office(home).call("run", "--once", now=now).code)


@pytest.fixture
def busy(office):
    """A run at the gate has a bid and an order to take, and an auction to clear and to bill."""
    office.open_auction(offered=10)
    office.send(A, bid(A, lot("B1", 11, 2)))
    office.drop(B, bid(B, lot("B1", 5, 9)))
    office.drop(APG, order(4))
    return office


def test_a_crash_at_any_commit_or_file_operation_changes_nothing(busy, tmp_path):
    now, states = "2027-02-15T12:00", []
    for countdown in range(1, 200):
        copy = busy.copy(tmp_path / str(countdown))
        process = PROCESSES.Process(target=_run_and_die, args=(copy.home, now, countdown))
        process.start()
        process.join()
        if process.exitcode == 0:
            break
        assert process.exitcode == -signal.SIGKILL
        copy.run(now)
        states.append(copy.state())
    assert 20 < len(states) < 199
    assert copy.amounts(A, "curtailment") == ["-288.00"]
    undisturbed = copy.state()
    assert [n for n, state in enumerate(states) if state != undisturbed] == []


def _run_without_room(home, now, room, report):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    report.send(Office(home).call("run", "--once", now=now))


@pytest.mark.sqlite
def test_a_disk_that_fills_up_stops_the_run_and_loses_nothing(busy, tmp_path):
    """No file can grow beyond a size, so the writes fail at ever later points."""
    now, failures = "2027-02-15T12:00", 0
    whole = busy.copy(tmp_path / "whole")
    whole.run(now)
    for room in range(0, 5_000_000, 250_000):
        copy, (ours, theirs) = busy.copy(tmp_path / str(room)), PROCESSES.Pipe()
        process = PROCESSES.Process(target=_run_without_room, args=(copy.home, now, room, theirs))
        process.start()
        result = ours.recv()
        process.join()
        if result.code == 0:
            break
        failures += 1
        assert (result.code, "office.db: " in result.err, "Traceback" in result.err) == (
            1,
            True,
            False,
        )
        copy.run(now)
        assert copy.state() == whole.state()
    assert 3 < failures < 20
