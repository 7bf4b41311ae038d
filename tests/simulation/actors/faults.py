"""The office's machine fails: an outage, a clock that steps, or a handler that raises on a border.

These moves need a market with `troubles`, whose office runs on the real clock and also serves a
neighbouring border. All the other checks go on during a fault and after it.
"""

from datetime import timedelta

import pytest

from tests.simulation import times
from tests.simulation.actors import auctions, tsos
from tests.simulation.checks import faults
from tests.support import files
from tests.support.failing import break_deadlines


def plan_month(world, month, busy_days):
    if not world.neighbour:
        return
    auction = world.record.auctions[f"{world.directions[0]}-{month:%Y-%m}"]
    day, gate_day = world.random.choice(busy_days), times.day_of(auction.closes)
    # Over a monthly auction's gate, the long-term nomination gate, a daily auction's, or several
    windows = [
        (times.at(gate_day, "11:20"), times.at(gate_day, "16:00")),
        (times.at(day, "07:40", -1), times.at(day, "08:35", -1)),
        (times.at(day, "09:00", -1), times.at(day, "10:15", -1)),
        (times.at(day, "09:00", -1), times.at(day, "14:40", -1)),
    ]
    since, until = world.random.choice(windows)
    world.plan(since, world.random.choice((go_down, go_down, break_own_border)), until, day)
    if world.chance(0.5):
        days = world.random.choice((2, 4, 10))
        world.plan(times.at(day, "21:05", -days), break_neighbour, timedelta(days=days + 1))
    if world.chance(0.5):
        world.plan(times.at(day, "18:05", -world.random.choice((2, 3, 12))), step_clock_ahead)
    if world.chance(0.5):
        world.plan(times.at(gate_day, "12:02"), step_clock_back, auction)


def go_down(world, until, day):
    """Nothing runs until then. The operator then decides about each auction that waits."""
    since = world.now
    world.part_with_twin()
    world.note(f"the office is down until {times.show(until)}")
    with world.office.watchful():
        news = world.wait(until)
    world.report(faults.outage, faults.outage(world, since, news))
    for each in world.office.json("outage", "show")["auctions"]:
        if each["state"] == "waits" and each["auction"] in world.record.auctions:
            _decide(world, world.record.auctions[each["auction"]])
    world.must("outage", "resume", "--reason", "The bidders agree")
    world.report(faults.all_settled, faults.all_settled(world))


def _decide(world, auction):
    """An auction that is left alone here is resumed."""
    choice = world.random.choice(("resume", "postpone", "cancel"))
    reason = "--reason", "The office was down"
    closes = world.now + timedelta(minutes=30)
    too_late = auction.horizon == "daily" and closes > times.at(world.today, "13:00")
    if choice == "postpone" and not too_late:
        terms = "--keep-bids", "--closes", closes.isoformat()
        world.must("auction", "postpone", auction.name, *terms, *reason)
        auction.closes = closes
        world.plan(closes, auctions.read_the_post)
    elif choice == "cancel":
        world.must("auction", "cancel", auction.name, *reason)


def break_own_border(world, until, day):
    """The market's deadlines fail until then, while the neighbour holds an auction."""
    if world.failing:
        return
    world.part_with_twin()
    name = _open_next_door(world, until - timedelta(minutes=5))
    _break(world, world.rules.border)
    world.wait(until)
    world.report(faults.next_door, faults.next_door(world, name))
    world.report(faults.failure, faults.failure(world))
    if world.chance(0.5):  # an order does not wait for the gate that has failed
        tsos.curtail(world, str(day), day)
    mend(world)


def break_neighbour(world, duration):
    """The neighbour's deadlines fail for days, while the market goes on."""
    if world.failing:
        return
    name = _open_next_door(world, world.now + timedelta(minutes=10))
    _break(world, world.neighbour.border)
    world.wait(world.now + timedelta(minutes=15))
    world.report(faults.failure, faults.failure(world))
    world.plan(world.now + duration, mend_neighbour, name)


def mend_neighbour(world, name):
    mend(world)
    world.report(faults.next_door, faults.next_door(world, name))


def _open_next_door(world, closes):
    """An auction on the neighbouring border, for a month after the market's end, with one bid."""
    name, direction, period = world.new_name("NEXT-DOOR"), world.neighbour.directions[0], "2029-01"
    terms = "--direction", direction, "--period", period, "--offered", 10
    when = "--opens", world.now.isoformat(), "--closes", closes.isoformat()
    world.must("auction", "create", name, *terms, *when)
    lot = files.lot("B1", 5, "1.00", name, period, direction)
    world.send(files.D, files.bid(files.D, lot, name=name, period=period), f"bids in {name}")
    return name


def _break(world, border):
    world.note(f"every deadline of {border} raises an error")
    world.failing = pytest.MonkeyPatch()
    break_deadlines(world.failing, border)


def mend(world):
    """The fault is mended, and the next run tries the deadlines again."""
    world.note("the deadlines work again")
    world.failing.undo()
    world.failing = None
    world.wait(world.now + timedelta(seconds=1))
    world.report(faults.all_settled, faults.all_settled(world))


def step_clock_ahead(world):
    """The clock is wrong by weeks or years while a file arrives, and then comes back."""
    wrong = world.now + timedelta(days=world.random.choice((8, 40, 3650)))
    world.note(f"the clock reads {times.show(wrong)}")
    world.office.drop(files.D, "no XML")
    with world.office.watchful():
        commands = ("run", "--once"), ("invoice", "run")
        results = [world.office.call(*each, now=wrong.isoformat()) for each in commands]
        news = world.wait(world.now + timedelta(minutes=1))
    world.report(faults.clock_ahead, faults.clock_ahead(world, results, news))


def step_clock_back(world, auction):
    """Just after a gate the clock falls back to before it, and a trader tries a late bid."""
    if world.now < auction.closes:  # it has been postponed
        return
    world.part_with_twin()
    world.note("the clock falls back by an hour")
    world.clock_error = timedelta(hours=-1)
    if auctions.bid(world, files.A, auction, [1]):
        world.fail("faults", f"a bid in {auction.name} is accepted after the gate")
    world.clock_error = timedelta(0)
    world.counts["checked: clocks behind"] += 1
