"""Setting up one seeded market, and playing it to its end."""

from datetime import date, timedelta

import pytest

from tests.simulation import actors, machine, times
from tests.simulation.actors import bank, payers
from tests.simulation.checks import faults, profit, punctual
from tests.simulation.rulebooks import RULEBOOKS
from tests.simulation.world import World
from tests.support import files
from tests.support.files import A, B, C, D
from tests.support.office import Office

START = times.at(date(2026, 10, 31), "00:00")
BUSY_DAYS_A_MONTH = 2
# C's guarantee is small enough for its debts to exceed it.
GUARANTEES = {A: 5_000_000, B: 5_000_000, C: 300_000}


def simulate(folder, rulebook, seed, months, without=(), keep_going=False):
    """Play so many months of delivery in 2027. Returns the world, with its `violations`.

    A market with an even seed has troubles with its machine.
    """
    rules = RULEBOOKS[rulebook]
    times.count_in(rules.slot_minutes)
    neighbour = None
    if seed % 2 == 0:
        neighbour = RULEBOOKS["at-ch-2011" if rulebook == "cz-sk-2005" else "cz-sk-2005"]
    with pytest.MonkeyPatch.context() as patch:
        machine.share_work_between_commands(patch)
        office = _found(folder / "office", rules, neighbour, patch)
        world = World(office, rules, list(GUARANTEES), seed, START, without, neighbour)
        try:
            _play(world, months, keep_going)
        finally:
            if world.failing:
                world.failing.undo()
    return world


def _found(home, rules, neighbour, patch):
    if neighbour:
        books = rules.name, neighbour.name
        office = machine.ServedOffice.found_at(
            START.isoformat(), home, patch, traders=(), rulebooks=books
        )
        _admit(office, D, 0)
    else:
        office = Office.found(home, traders=(), rulebooks=(rules.name,))
    if rules.slot_minutes != 60:
        office.edit(office.rulebook, "[[daily]]\n", f"[[daily]]\nmtu = {rules.slot_minutes}\n")
    bank.open_accounts(office, rules)
    for party, guarantee in GUARANTEES.items():
        _admit(office, party, guarantee)
    return office


def _admit(office, party, guarantee):
    terms = "--name", f"Trader {party[11]}", "--guarantee", guarantee
    office.do("party", "add", party, *terms, "--admitted")


def _play(world, months, keep_going):
    rules = world.rules
    world.listeners.append(payers.on_document)
    world.directions = world.random.sample(rules.directions, world.random.choice((1, 1, 1, 2)))

    # A yearly right is delivered from January on. A market without one starts in any month.
    yearly = rules.yearly and world.chance(0.5)
    first = date(2027, 1 if yearly else world.random.randint(1, 13 - months), 1)
    if yearly:
        actors.auctions.plan_year(world, first)
    for number in range(months):
        _plan_month(world, times.month_after(first, number))

    # The last month's credit notes come on the 1st of the next.
    end = times.at(times.month_after(first, months), "06:00", days=1)
    world.plan(end, _close_the_books)
    world.play(end + timedelta(hours=1), keep_going)


def _plan_month(world, month):
    length = (times.month_after(month) - month).days
    every_day = [month + timedelta(days=number) for number in range(length)]
    days = world.random.sample(every_day, BUSY_DAYS_A_MONTH)
    clock_changes = [day for day in every_day if files.hours(str(day)) != 24]
    days = sorted({*days[len(clock_changes) :], *clock_changes})
    world.busy_days += days
    for actor in actors.ALL:
        actor.plan_month(world, month, days)
    for day in days:
        world.plan(times.at(day, "07:55", -1), punctual.take_stock, day)


def _close_the_books(world):
    if world.failing:
        actors.faults.mend(world)
    world.counts["markets played to their end"] += 1
    world.report(faults.all_auctions_held, faults.all_auctions_held(world))
    world.report(profit.gains, profit.gains(world))
    world.report(punctual.charges, punctual.charges(world))
    world.must("audit", "verify", to_twin=False)
    world.must("audit", "replay", to_twin=False)
