"""The operator or a TSO makes a mistake, and undoes it 20 minutes later.

A twin of the office is spared the mistake, and gets all other input for some days. Mistakes are
made in the evening, when no gate closes before they are undone.
"""

from dataclasses import replace
from datetime import timedelta

from tests.simulation import times, views
from tests.simulation.actors import nominators, tsos
from tests.simulation.checks import undo
from tests.simulation.rulebooks import CAUSES, FORCE_MAJEURE, SECURITY

TWIN_DAYS = 5
REASON = "--reason", "A mistake"


def plan_month(world, month, busy_days):
    day, before = world.random.choice(busy_days), times.month_after(month, -1)
    some_days_before = times.at(day, "19:05", -world.random.choice((2, 2, 3, 4, 21)))
    auction = world.record.auctions[f"{world.directions[0]}-{month:%Y-%m}"]
    possible = [
        (some_days_before, mistype_order, day),
        (some_days_before, send_wrong_order, day),
        (some_days_before, suspend_wrong_party, world.random.choice(world.traders)),
        (some_days_before, exclude_wrong_party, world.random.choice(world.traders)),
        (some_days_before, reverse_wrong_payment, day),
        (times.at(day, "19:05", -8), name_wrong_cause, day),
        (times.at(before, "19:05", 12), postpone_wrongly, auction),
        (times.at(times.day_of(auction.closes), "19:05"), record_wrong_payment, auction),
    ]
    when, mistake, subject = world.random.choice(possible)
    if mistake.__name__ not in world.without:
        world.plan(when, make_and_undo, mistake, subject)


def make_and_undo(world, mistake, subject):
    if world.twin is None:
        world.twin = world.office.copy(world.office.home.with_name("twin"))
        world.plan(world.now + timedelta(days=TWIN_DAYS, hours=2), compare_and_part, world.twin)
    if mistake(world, subject):
        world.counts[f"undone: {mistake.__name__}"] += 1
        world.report(undo.differences, undo.differences(world, mistake.__name__))


def compare_and_part(world, twin):
    if world.twin is not twin:  # a fault of the machine has parted them
        return
    if undo.same_invoice_numbers(world):
        world.report(undo.differences, undo.differences(world, "the mistakes of the last days"))
    world.part_with_twin()


def _notice_it(world):
    world.wait(world.now + timedelta(minutes=20))


def _nominate_again(world):
    """Traders whose schedules may have been cut send them again, to both offices."""
    for schedule in world.schedules:
        if schedule.series and schedule.day > world.today + timedelta(days=1):
            nominators.revise(world, schedule, {})


def _deep_cut(world, day):
    order = tsos.new_order(world, str(day))
    return replace(order, direction=world.directions[0], limit=min(order.limit, 30))


def mistype_order(world, day):
    order = _deep_cut(world, day)
    terms = "--direction", order.direction, "--day", day, "--limit", order.limit
    named = "--cause", CAUSES[order.causes[0]], "--order", order.name

    def entered():
        world.record.orders.append(order)

    def revoked():
        order.revoked = world.now

    if not world.command("curtail", *terms, *named, if_done=entered, to_twin=False):
        return False
    _notice_it(world)
    world.must("order", "revoke", order.name, *REASON, if_done=revoked, to_twin=False)
    _nominate_again(world)
    return True


def send_wrong_order(world, day):
    order = _deep_cut(world, day)
    if not tsos.send_order(world, order, to_twin=False):
        return False
    _notice_it(world)
    tsos.revoke_by_revision(world, order, to_twin=False)
    _nominate_again(world)
    return True


def name_wrong_cause(world, day):
    wrong, right = world.random.sample((FORCE_MAJEURE, SECURITY), 2)
    order = replace(_deep_cut(world, day), causes=[wrong])
    if not tsos.send_order(world, order, to_twin=False):
        return False
    world.twin.drop(tsos.tso_of(order), tsos.document(order, right))
    world.run(world.twin)
    _notice_it(world)
    tsos.correct_cause(world, order, to_twin=False)
    return True


def postpone_wrongly(world, auction):
    move = "auction", "postpone", auction.name, "--keep-bids", *REASON, "--closes"
    world.must(*move, (auction.closes + timedelta(days=3)).isoformat(), to_twin=False)
    _notice_it(world)
    world.must(*move, auction.closes.isoformat(), to_twin=False)
    return True


def record_wrong_payment(world, auction):
    """The invoice is not yet due, since one that opens again after that gets a day's grace."""
    amounts = world.view(views.open_amounts)
    invoices = [each for party in world.traders for each in world.record.bills(party)]
    unpaid = [each for each in invoices if amounts.get(each.number) and not each.payments]
    numbers = [each.number for each in unpaid if each.due > world.today + timedelta(days=3)]
    if not numbers:
        return False
    number = world.random.choice(numbers)
    world.must("payment", "record", number, to_twin=False)
    _notice_it(world)
    world.must("payment", "reverse", number, *REASON, to_twin=False)
    return True


def reverse_wrong_payment(world, day):
    """A payment that was made in time is reversed, and its bank line is assigned again."""
    invoices = [each for party in world.traders for each in world.record.bills(party)]
    paid = [each for each in invoices if len(each.payments) == 1 and each.reported_paid(world.now)]
    paid = [each for each in paid if each.paid_by(each.due) and not each.defaulted]
    paid = [each for each in paid if not _has_bids(world, each.party)]
    if not paid:
        return False
    invoice = world.random.choice(paid[-4:])
    if not world.command("payment", "reverse", invoice.number, *REASON, to_twin=False):
        return False
    _notice_it(world)
    line = max(each["line"] for each in world.office.json("bank", "list"))
    world.must("bank", "assign", line, "--invoice", invoice.number, to_twin=False)
    _nominate_again(world)
    return True


def suspend_wrong_party(world, party):
    return _bar_wrongly(world, party, "suspend")


def exclude_wrong_party(world, party):
    return _bar_wrongly(world, party, "exclude", "--approved-by", world.rules.tsos[0])


def _bar_wrongly(world, party, verb, *more):
    if _has_bids(world, party) or world.record.barred(party, world.now):
        return False
    border = "--rulebook", world.rules.name
    world.must("party", verb, party, *border, *more, *REASON, to_twin=False)
    _notice_it(world)
    world.must("party", "readmit", party, *border, "--mistake", "The wrong party", to_twin=False)
    _nominate_again(world)
    return True


def _has_bids(world, party):
    """A bar voids bids for good, so no mistake hits a party that has some in an open auction."""
    auctions = world.record.auctions.values()
    return any(party in each.bids and each.closes > world.now for each in auctions)
