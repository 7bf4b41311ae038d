"""The operator plans auctions, and the traders bid in them."""

from datetime import date, timedelta

from tests.simulation import times
from tests.simulation.actors import trades
from tests.simulation.record import Auction
from tests.support import files

OFFERED = 100  # MW in each long-term auction
RESOLUTIONS = {
    "yearly": "P1Y",
    "quarterly": "P3M",
    "monthly": "P1M",
    "weekly": "P7D",
    "weekend": "P2D",
}


def plan_year(world, first):
    november = date(first.year - 1, 11, 1)
    _plan_auction(world, world.directions[0], str(first.year), november)


def plan_month(world, month, busy_days):
    for direction in world.directions:
        _plan_auction(world, direction, f"{month:%Y-%m}", times.month_after(month, -1))
    world.plan(times.at(month, "06:05"), read_the_post)  # instalments are invoiced on the 1st
    if world.rules.short_products:
        _plan_short_products(world, month, busy_days)
    for day in busy_days:
        if world.chance(0.7):
            world.plan(times.at(day, "08:50", -1), bid_daily, day, blind=True)


def _plan_short_products(world, month, busy_days):
    """The quarter that starts with this month, and the week and weekend of the first busy day."""
    direction, day = world.directions[0], busy_days[0]
    if month.month % 3 == 1:
        quarter = f"{month.year}-Q{month.month // 3 + 1}"
        _plan_auction(world, direction, quarter, times.month_after(month, -2))
    monday = day - timedelta(days=day.weekday())
    periods = [f"{monday:%G-W%V}"]
    if day.weekday() >= 5:
        periods.append(f"{monday + timedelta(days=5)}/{monday + timedelta(days=6)}")
    for period in periods:
        name = f"{direction}-{period.replace('/', '-')}"
        if name in world.record.auctions:  # the week began in the month before
            continue
        first = times.day_of(times.span(period)[0])
        opens, closes = times.at(first, "12:00", -6), times.at(first, "12:00", -4)
        auction = world.record.auctions[name] = Auction(name, direction, period, closes, OFFERED)
        world.plan(times.at(first, "09:05", -9), create_auction, auction, opens, blind=True)
        if world.chance(0.6):
            world.plan(times.at(first, "13:05", -8), trades.resell_into, auction)
        world.plan(times.at(first, "10:05", -5), bid_long_term, auction, blind=True)
        world.plan(closes + timedelta(minutes=5), read_the_post)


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
        bid(world, party, auction, sizes)


def bid_daily(world, day):
    direction = world.random.choice([*world.directions, *world.rules.directions])
    name = files.daily(direction, str(day))
    auction = Auction(name, direction, str(day), times.at(day, "09:15", -1))
    world.record.auctions[name] = auction
    scarcity = world.random.choice((1, 1, 100))  # on some days a resale earns a month's price
    for party in world.random.sample(world.traders, 2):
        bid(world, party, auction, [world.random.choice((8, 30, 60, 90))], scarcity)


def bid(world, party, auction, sizes, scarcity=1):
    per_period = world.rules.price_per_mw and auction.horizon != "daily"
    span, resolution = (
        times.span(auction.period),
        RESOLUTIONS.get(auction.horizon, times.resolution()),
    )
    lots = []
    for number, mw in enumerate(sizes, 1):
        cents = world.random.randint(20, 300) * (len(auction.slots) if per_period else scarcity)
        price = f"{cents // 100}.{cents % 100:02}"
        if auction.horizon == "daily":  # with less in one slot, so that prices differ
            mw = [mw] * len(auction.slots)
            mw[world.random.randrange(len(mw))] = 1
        where = auction.name, span, auction.direction, resolution
        lots.append(files.lot(f"B{number}", mw, price, *where))

    def accepted():
        auction.bids[party] = world.now

    content = files.bid(party, *lots, name=auction.name, period=span)
    return world.send(party, content, f"bids {sizes} MW in {auction.name}", accepted)
