"""The TSOs send NTCs, lower offers, and curtail, correct and revoke."""

from datetime import timedelta

from tests.simulation import times
from tests.simulation.record import Order
from tests.simulation.rulebooks import CAUSES, EMERGENCY, FORCE_MAJEURE, SECURITY
from tests.support import files

# When an order for a day comes: so many days before it, at a time between its gates.
MOMENTS = [(days, "17:05") for days in (12, 7, 4, 2)] + [(1, "08:40"), (1, "11:05"), (1, "15:05")]


def plan_month(world, month, busy_days):
    for day in busy_days:
        world.plan(times.at(day, "10:05", -3), send_ntc, day, blind=True)
        for _ in range(world.random.choice((0, 1, 1, 2))):
            days, clock = world.random.choice(MOMENTS)
            world.plan(times.at(day, clock, -days), curtail, str(day), day, blind=True)
    before = times.month_after(month, -1)
    if world.chance(0.3):  # before the month's auction opens, while it is open, or after it
        when = times.at(before, "15:05", world.random.choice((5, 13, 24, 27)))
        world.plan(when, curtail, f"{month:%Y-%m}", month, blind=True)
    if world.chance(0.15):
        world.plan(
            times.at(before, "11:05", 13), lower_offer, f"{world.directions[0]}-{month:%Y-%m}"
        )


def send_ntc(world, day):
    """The NTC is never below the long-term rights, so no flow may exceed it."""
    auctions = [each for each in world.record.auctions.values() if each.horizon != "daily"]
    first = [each for each in auctions if each.direction == world.directions[0]]
    offered = sum(each.offered for each in first if times.slots(day)[0] in each.slots)
    mw, tso = offered + world.random.choice((0, 10, 60)), world.rules.tsos[0]
    content = files.capacity(tso, dict.fromkeys(world.rules.directions, mw), str(day), f"NTC-{day}")
    world.send(
        tso, content, f"sets the NTC of {day} to {mw}", lambda: world.record.ntc.update({day: mw})
    )


def lower_offer(world, name):
    auction = world.record.auctions[name]
    tso, offer = tso_of(auction), {auction.direction: 50}
    content = files.capacity(tso, offer, auction.period, name, business="A31", auction=name)
    world.send(tso, content, f"lowers the offer of {name} to 50")


def curtail(world, period, first_day):
    if period == str(first_day) and world.chance(0.3):  # only a part of the day
        start, end = sorted(world.random.sample(times.slots(first_day), 2))
        period = times.start_of(start), times.start_of(end)
    order = new_order(world, period)
    if not send_order(world, order):
        return
    later = world.now + timedelta(days=world.random.choice((1, 2, 4)))
    if world.chance(0.3):
        world.plan(later, correct_cause, order)
    elif world.chance(0.4) and later < times.at(first_day, "07:00", -1):
        world.plan(later, revoke_by_revision, order)


def new_order(world, period):
    direction = world.random.choice([*world.directions * 3, *world.rules.directions])
    limit = world.random.choice((0, 1, 30, 55, 90))
    cause = world.random.choice((SECURITY, SECURITY, EMERGENCY, FORCE_MAJEURE))
    return Order(world.new_name("CUT"), direction, period, limit, [cause], world.now)


def send_order(world, order, to_twin=True):
    def accepted():
        order.at = world.now
        world.record.orders.append(order)
        world.counts["orders"] += 1

    start, end = map(times.show, times.span(order.period))
    what = f"limits {order.direction} from {start} to {end} to {order.limit} MW"
    what += f" ({order.name}) for {CAUSES[order.causes[-1]]}"
    return world.send(tso_of(order), document(order), what, accepted, to_twin)


def correct_cause(world, order, to_twin=True):
    cause = SECURITY if order.causes[-1] == FORCE_MAJEURE else FORCE_MAJEURE

    def accepted():
        order.causes.append(cause)
        world.counts["corrected causes"] += 1

    order.revision += 1
    what = f"corrects the cause of {order.name} to {CAUSES[cause]}"
    return world.send(tso_of(order), document(order, cause), what, accepted, to_twin)


def revoke_by_revision(world, order, to_twin=True):
    def accepted():
        order.revoked = world.now
        world.counts["revoked orders"] += 1

    order.revision += 1
    status = f"<docStatus><value>{world.random.choice(('A09', 'A13'))}</value></docStatus>"
    content = document(order).replace("</createdDateTime>", f"</createdDateTime>{status}")
    if not world.send(tso_of(order), content, f"revokes {order.name}", accepted, to_twin):
        world.fail("undo", f"the revision that revokes {order.name} was rejected")


def document(order, cause=None):
    terms = order.limit, order.period, cause or order.causes[-1], order.direction
    content = files.order(*terms, tso_of(order), order.name, order.revision)
    return content.replace("PT60M", times.resolution())


def tso_of(order_or_auction):
    """The exporting TSO."""
    return files.TSOS[order_or_auction.direction[:2]]
