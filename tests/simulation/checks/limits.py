"""The net flow stays within the NTC and the orders in force, as far as firmness allows."""

from collections import Counter
from datetime import timedelta

import holidays

from tests.simulation import documents, times
from tests.simulation.rulebooks import FORCE_MAJEURE

FR_DE_HOLIDAYS = holidays.country_holidays("FR") + holidays.country_holidays("DE")


def flows(world, news):
    """A new order must bring a new netted file if the last one is above its limit."""
    record = world.record
    files = [each for each in news if each.tag == "NET" and each.day in world.busy_days]
    if any(order.at == news[0].at for order in record.orders):
        files = [each for (_, day), each in record.netted.items() if day > world.today]
    for netted_file in files:
        if record.netted[netted_file.party, netted_file.day] is netted_file:
            yield from _check(world, netted_file)


def _check(world, netted_file):
    record, day = world.record, netted_file.day
    nominated = documents.nominations(netted_file)
    gross = {direction: Counter() for direction in world.rules.directions}
    for (_, cai), mw in nominated.items():
        gross[record.rights[cai].auction.direction].update(mw)
    for series in (each for each in netted_file.series if each["businessType"] == "A05"):
        direction = documents.direction_of(series)
        (opposite,) = set(gross) - {direction}
        for slot, net in documents.by_slot(series).items():
            what = f"the net flow {direction} on {day} is {net} MW"
            if net != max(gross[direction][slot] - gross[opposite][slot], 0):
                yield f"{what}, which is not the sum of its series"
            if not net or _counterflow_cut(record, opposite, slot, day):
                continue
            if net > record.ntc.get(day, net):
                yield f"{what}, above the NTC of {record.ntc[day]}"
            for order in record.orders_on(direction, slot):
                world.counts["checked: slots under a limit"] += 1
                firm = sum(
                    mw[slot]
                    for (_, cai), mw in nominated.items()
                    if _firm(world, record.rights[cai], order, day)
                )
                if not order.revoked and net > max(order.limit, firm):
                    yield f"{what}, above the {order.limit} MW of {order.name}; {firm} MW are firm"


def _counterflow_cut(record, opposite, slot, day):
    """A cut of confirmed counterflows may overload a direction, and then the TSOs are told."""
    gate = times.at(day, record.rules.long_term_gate, -1)
    cuts = [order for order in record.orders_on(opposite, slot) if order.at > gate]
    return any(record.warned.get(record.rules.tsos[0], gate) >= order.at for order in cuts)


def _firm(world, right, order, day):
    """Whether the right was firm when the order came. Only fr-de accepts such an order."""
    if not world.rules.firm_once_reserved or right.auction.direction != order.direction:
        return False
    if set(order.causes) == {FORCE_MAJEURE}:
        return False
    if not right.long_term:
        return right.auction.closes < order.at
    if order.direction == "DE-FR":
        return world.record.first_nominated.get((right.cai, day), order.at) < order.at
    for _ in range(2):  # FR-DE is authorised two working days ahead
        day -= timedelta(days=1)
        while day.weekday() > 4 or day in FR_DE_HOLIDAYS:
            day -= timedelta(days=1)
    return times.at(day, "16:00") < order.at
