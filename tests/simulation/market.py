"""Setting up one seeded market, and playing it to its end."""

from datetime import date, timedelta

from tests.simulation import actors, times
from tests.simulation.actors import bank, payers
from tests.simulation.checks import profit, punctual
from tests.simulation.rulebooks import RULEBOOKS
from tests.simulation.world import World
from tests.support.files import A, B, C
from tests.support.office import Office

BUSY_DAYS_A_MONTH = 2
# C's guarantee is small enough for its debts to exceed it.
GUARANTEES = {A: 5_000_000, B: 5_000_000, C: 300_000}


def simulate(folder, rulebook, seed, months, without=(), keep_going=False, prepare=None):
    """Play so many months of delivery in 2027. Returns the world, with its `violations`.

    `prepare` is called with the new office, before anything happens in it.
    """
    rules = RULEBOOKS[rulebook]
    office = Office.found(folder / "office", traders=(), rulebooks=(rulebook,))
    bank.open_accounts(office, rules)
    if prepare:
        prepare(office)
    for party, guarantee in GUARANTEES.items():
        terms = "--name", f"Trader {party[11]}", "--admitted", "--guarantee", guarantee
        office.do("party", "add", party, *terms)
    world = World(
        office, rules, list(GUARANTEES), seed, times.at(date(2026, 11, 1), "00:00"), without
    )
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
    return world


def _plan_month(world, month):
    length = (times.month_after(month) - month).days
    every_day = [month + timedelta(days=number) for number in range(length)]
    days = world.random.sample(every_day, BUSY_DAYS_A_MONTH)
    clock_changes = [day for day in every_day if len(times.hours(day)) != 24]
    days = sorted({*days[len(clock_changes) :], *clock_changes})
    world.busy_days += days
    for actor in actors.ALL:
        actor.plan_month(world, month, days)
    for day in days:
        world.plan(times.at(day, "07:55", -1), punctual.take_stock, day)


def _close_the_books(world):
    world.report(profit.gains, profit.gains(world))
    world.report(punctual.charges, punctual.charges(world))
    world.must("audit", "verify")
