"""Traders leave standing orders: default bids for daily auctions, and default nominations."""

from tests.simulation import times
from tests.simulation.record import DefaultBid, DefaultNomination
from tests.support import files


def plan_month(world, month, busy_days):
    if not world.rules.standing_orders:
        return
    for day in busy_days:
        party = world.random.choice(world.traders)
        world.plan(times.at(day, "14:05", -6), bid_by_default, party, day, blind=True)
        # This trader relies on its default, and sends no schedule of its own.
        party = world.random.choice(world.traders)
        world.record.forgetful.add((party, day))
        world.plan(times.at(day, "14:35", -6), nominate_by_default, party, day, blind=True)


def bid_by_default(world, party, day):
    direction, mw = world.directions[0], world.random.choice((5, 20))
    name, points = f"{direction}-D-DEFAULT", [mw] * files.hours(str(day))
    lot = files.lot("B1", points, "4.00", name, str(day), direction)

    def accepted():
        world.record.default_bids.append(
            DefaultBid(party, files.daily(direction, str(day)), world.now)
        )

    content = files.bid(party, lot, name=f"STANDING-{day}", period=str(day))
    world.send(party, content, f"bids {mw} MW by default for {day}", accepted)


def nominate_by_default(world, party, day):
    direction, percent = world.directions[0], world.random.choice((50, 100))
    terms = "--direction", direction, "--horizon", "long-term", "--percent", percent

    def entered():
        world.record.default_nominations[party, day] = DefaultNomination(direction, percent)

    days = "--from", day, "--until", day
    world.command("party", "default-nomination", party, *terms, *days, if_done=entered)
