"""The operator plans auctions, and the traders bid in them."""

from datetime import date

from tests.simulation import times
from tests.simulation.record import Auction
from tests.support import files

OFFERED = 100  # MW in each long-term auction


def plan_year(world, first):
    november = date(first.year - 1, 11, 1)
    _plan_auction(world, world.directions[0], str(first.year), november)


def plan_month(world, month, busy_days):
    for direction in world.directions:
        _plan_auction(world, direction, f"{month:%Y-%m}", times.month_after(month, -1))
    world.plan(times.at(month, "06:05"), read_the_post)  # instalments are invoiced on the 1st
    for day in busy_days:
        if world.chance(0.7):
            world.plan(times.at(day, "08:50", -1), bid_daily, day, blind=True)


def _plan_auction(world, direction, period, month_before):
    """The later an auction closes, the nearer its last day to pay is to delivery."""
    opens = times.at(month_before, "12:00", days=11)
    closes = times.at(month_before, "12:00", days=world.random.randint(14, 21))
    auction = Auction(f"{direction}-{period}", direction, period, closes, OFFERED)
    world.record.auctions[auction.name] = auction
    world.plan(times.at(month_before, "09:05"), create_auction, auction, opens, blind=True)
    world.plan(times.at(month_before, "10:05", days=12), bid_long_term, auction, blind=True)
    world.plan(times.at(times.day_of(closes), "12:05"), read_the_post)


def read_the_post(world):
    """A stop for the clock, so that payers see new invoices: documents are read between moves."""


def create_auction(world, auction, opens):
    world.must(
        *("auction", "create", auction.name, "--direction", auction.direction),
        *("--period", auction.period, "--offered", auction.offered),
        *("--opens", opens.isoformat(), "--closes", auction.closes.isoformat()),
    )


def bid_long_term(world, auction):
    """Together the traders ask for more than is offered, also if the month is curtailed."""
    largest = OFFERED * world.rules.bid_percent // 100
    for party in world.traders:
        if largest < 20:
            sizes = [largest] * world.random.randint(6, 9)
        else:
            sizes = [world.random.randint(25, 45), world.random.randint(15, 40)]
        _bid(world, party, auction, sizes)


def bid_daily(world, day):
    direction = world.random.choice([*world.directions, *world.rules.directions])
    name = files.daily(direction, str(day))
    auction = Auction(name, direction, str(day), times.at(day, "09:15", -1))
    world.record.auctions[name] = auction
    scarcity = world.random.choice((1, 1, 100))  # on some days a resale earns a month's price
    for party in world.random.sample(world.traders, 2):
        _bid(world, party, auction, [world.random.choice((8, 30, 60, 90))], scarcity)


def _bid(world, party, auction, sizes, scarcity=1):
    per_period = world.rules.price_per_mw and auction.horizon != "daily"
    lots = []
    for number, mw in enumerate(sizes, 1):
        cents = world.random.randint(20, 300) * (len(auction.hours) if per_period else scarcity)
        price = f"{cents // 100}.{cents % 100:02}"
        lots.append(
            files.lot(f"B{number}", mw, price, auction.name, auction.period, auction.direction)
        )

    def accepted():
        auction.bids[party] = world.now

    content = files.bid(party, *lots, name=auction.name, period=auction.period)
    world.send(party, content, f"bids {sizes} MW in {auction.name}", accepted)
