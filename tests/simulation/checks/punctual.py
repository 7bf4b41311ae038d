"""A party that has paid in time has lost nothing: no MW, no standing and no money."""

from decimal import Decimal

from tests.simulation import times, views
from tests.simulation.checks.profit import ROUNDING, may_have_moved_money


def after_move(world, news):
    for party in _punctual(world):
        if world.record.barred(party, world.now):
            yield f"{party[11]} has paid everything in time, and is barred"
        for invoice in world.record.bills(party):
            if invoice.defaulted and not _bank_was_late(world, invoice):
                yield f"{party[11]} paid {invoice.number} in time, and its default has run"
    if may_have_moved_money(news):
        yield from charges(world)


def take_stock(world, day):
    """The move that compares the MW held with the record, just before a day's first gate."""
    if world.now < times.at(day, world.rules.long_term_gate, -1):  # an outage may have delayed it
        world.report(take_stock, _holdings(world, day))


def _holdings(world, day):
    record, held, slots = world.record, world.view(views.held, day), times.slots(day)
    record.stock[day] = held
    for right in filter(lambda each: _untroubled(world, each), record.rights_on(day)):
        world.counts["checked: holdings of punctual parties"] += 1
        for slot in slots:
            orders = record.orders_on(right.auction.direction, slot)
            if any(order.name in right.earlier_orders for order in orders):
                continue  # a reduction period has shrunk the award
            missing = {
                party: record.holding(party, right, slot)
                - held.get((party, right.cai), {}).get(slot, 0)
                for party in world.traders
            }
            if any(not order.revoked for order in orders):
                record.losses.setdefault(right.cai, {})[slot] = sum(missing.values())
            elif sum(missing.values()) > 0 or (not orders and max(missing.values()) > 0):
                lost = max(missing.values())
                yield f"{right.cai} is paid in time and not cut, but lacks {lost} MW on {day}"
                break


def charges(world):
    """No interest or damages, compensation for each cut, and no bill for what did not exist."""
    lines = world.statements()
    for party in _punctual(world):
        own = [line for line in lines if line["party"] == party]
        if amount := views.total(own, "interest", "re-auction"):
            yield f"{party[11]} has paid everything in time, and is charged {amount} EUR"
    for right in world.record.rights.values():
        own = [line for line in lines if line["cai"] == right.cai]
        billed, most = views.total(own, "capacity"), _most_billed(world, right)
        if billed > most + ROUNDING:
            yield f"{right.cai} is billed {billed} EUR, but what existed of it is worth {most:.2f}"
        if right.cai in world.record.losses and _untroubled(world, right):
            world.counts["checked: compensation"] += 1
            paid, least = -views.total(own, "curtailment"), _least_compensation(world, right)
            if paid < least - ROUNDING:
                yield f"{right.cai} gets {paid} EUR for its cuts, but at least {least:.2f} are due"


def _most_billed(world, right):
    auction, mw = right.auction, dict(right.awarded)
    for order in world.record.orders if right.long_term else ():
        if order.direction == auction.direction and order.at < auction.closes and not order.revoked:
            mw |= {slot: min(mw[slot], order.limit) for slot in order.slots if slot in mw}
    return sum(mw[slot] * auction.price[slot] for slot in mw)


def _least_compensation(world, right):
    rules, least = world.rules, Decimal(0)
    for slot, mw in world.record.losses[right.cai].items():
        orders = world.record.orders_on(right.auction.direction, slot)
        causes = [order.causes[-1] for order in orders if not order.revoked]
        percent = min(rules.compensation.get(cause, 0) for cause in causes)
        if right.auction.horizon == "yearly":  # its premium ends after an order's first month
            percent = min(percent, 100)
        least += mw * right.auction.price[slot] * percent / 100
    return least


def _punctual(world):
    """The traders that have always paid in time, once the bank has told the office so."""
    found = []
    for party in world.traders:
        due = [each for each in world.record.bills(party) if each.due < world.today]
        known = all(invoice.reported_paid(world.now) for invoice in due)
        if known and world.record.punctual(party, world.today):
            found.append(party)
    return found


def _untroubled(world, right):
    """Whether all who have had the right are punctual, and nothing else can have cost them MW.

    If a default ran because the bank was late, what was sold again or on notice may be gone.
    """
    trades = [each for each in world.record.trades.values() if each.right is right]
    parties = {right.buyer, *(each.to for each in trades if each.to and each.stands)}
    if not parties <= set(_punctual(world)):
        return False
    defaulted = any(each.defaulted for party in parties for each in world.record.bills(party))
    return not (defaulted and (trades or right.auction.horizon == "yearly"))


def _bank_was_late(world, invoice):
    return any(start <= invoice.defaulted <= end for start, end in world.record.late_statements)
