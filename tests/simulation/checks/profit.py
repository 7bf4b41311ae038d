"""Nobody gains, except from a resale, a payout or the premium on a right that it has paid for."""

from collections import defaultdict
from datetime import timedelta
from decimal import Decimal

from tests.simulation import times, views

ROUNDING = 1  # EUR, for all the lines of one right
MONEY_TOPICS = ("default", "resale", "credits")


def after_move(world, news):
    for credit_note in (each for each in news if each.tag == "CRN"):
        yield from _set_off(world, credit_note)
    if may_have_moved_money(news):
        yield from gains(world)


def may_have_moved_money(news):
    for each in news:
        from_tso = each.tag == "ACK" and "_CAP_" in each.name and "NTC" not in each.content.decode()
        if from_tso or each.tag in ("CUR", "CRN"):
            return True
        if each.tag == "NOT" and each["Details/topic"] in MONEY_TOPICS:
            return True
    return False


def gains(world):
    by_cai = defaultdict(list)
    for line in world.statements():
        by_cai[line["cai"]].append(line)
    for right in world.record.rights.values():
        lines = by_cai[right.cai]
        if all(line["net"] >= 0 for line in lines):
            continue
        world.counts["checked: credits on a right"] += 1
        compensation, premium = _most_compensation(world, right)
        bounds = {
            "curtailment": compensation,
            "resale": _most_proceeds(world, right),
            "unnominated": _most_payout(world, right),
        }
        for kind, most in bounds.items():
            if (earned := -views.total(lines, kind)) > most + ROUNDING:
                yield f"{right.cai} earns {earned} EUR for {kind}, but at most {most:.2f} are due"
        gain = -views.total(lines, "capacity", "curtailment", "forfeiture", "re-auction")
        if gain > premium + ROUNDING:
            yield f"{right.cai} is refunded {gain} EUR above its price, not at most {premium:.2f}"
        gain = -sum(line["net"] for line in lines if line["party"] == right.buyer)
        if gain > ROUNDING and _lost_unpaid(world, right):
            yield f"{right.buyer[11]} gains {gain} EUR from {right.cai}, which it has not paid for"


def _lost_unpaid(world, right):
    """Whether the buyer has lost the right in a default, and has paid nothing for it."""
    bills = world.record.bills(right.buyer)
    own = [each for each in bills if any(cai == right.cai for cai, _ in each.months)]
    lost = world.rules.usable_once_paid and right.long_term and any(each.defaulted for each in own)
    return lost and all(each.unpaid == each.amount for each in own)


def _most_compensation(world, right):
    """The most that cuts can have earned the right, and the part of that above its price.

    An order that stood at the auction's gate earns nothing, since only what exists is sold.
    """
    auction, percents = right.auction, {}
    orders = [each for each in world.record.orders if each.direction == auction.direction]
    orders = [each for each in orders if not each.revoked and each.at > auction.closes]
    orders = [each for each in orders if any(right.awarded[slot] for slot in each.slots)]
    overdue = all(_overdue(world, right, order.at) for order in orders)
    for order in orders:
        percent = world.rules.compensation.get(order.causes[-1], 0)
        for slot in order.slots:
            percents[slot] = max(percents.get(slot, 0), min(percent, 100) if overdue else percent)
    whole = premium = Decimal(0)
    for slot, percent in percents.items():
        value = right.awarded[slot] * auction.price.get(slot, 0)
        whole += value * percent / Decimal(100)
        premium += value * max(percent - 100, 0) / Decimal(100)
    return whole, premium


def _overdue(world, right, instant):
    """Whether the right was overdue then beyond doubt, with no other credit to set off."""
    for line in world.view(views.statement, right.buyer):
        if line["net"] < 0 and line["cai"] != right.cai:
            return False
    day = times.day_of(instant)
    for invoice in world.record.invoices_for(right, day):
        if invoice.due + timedelta(days=1) < day and not invoice.payments and not invoice.defaulted:
            return True
    return False


def _most_proceeds(world, right):
    most = Decimal(0)
    for trade in world.record.trades.values():
        auction = world.record.auctions.get(trade.into)
        if trade.right is right and trade.stands and auction:
            most += trade.mw * sum(auction.price.values())
    return most


def _most_payout(world, right):
    """Each slot is paid at the first price or at the daily auction's."""
    if not (world.rules.pays_unnominated and right.long_term):
        return 0
    soon = times.slot_of(world.now + timedelta(days=2))
    prices = {h: p for h, p in right.auction.price.items() if h < soon}
    for auction in world.record.auctions.values():
        if auction.horizon == "daily" and auction.direction == right.auction.direction:
            prices |= {slot: max(p, prices.get(slot, 0)) for slot, p in auction.price.items()}
    return sum(right.awarded[slot] * price for slot, price in prices.items())


def _set_off(world, document):
    """No credit note is payable to a party that is overdue with the same TSO."""
    note, amounts = world.record.invoices[document["number"]], world.view(views.open_amounts)
    world.counts["checked: credit notes"] += 1
    if amounts.get(note.number, 0) >= 0:
        return
    for invoice in world.record.bills(note.party):
        overdue = invoice.due + timedelta(days=1) < times.day_of(document.at)
        unpaid = not invoice.payments and amounts.get(invoice.number, 0) > 0
        if invoice.payee == note.payee and overdue and unpaid:
            yield f"{note.number} is payable to {note.party[11]}, while {invoice.number} is overdue"
