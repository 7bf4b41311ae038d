"""Flows and transfers stay within rights that are paid, and held by parties in good standing."""

from tests.simulation import documents, times, views


def flows(world, news):
    record = world.record
    for netted_file in (each for each in news if each.tag == "NET"):
        day = netted_file.day
        for (party, cai), mw in documents.nominations(netted_file).items():
            world.counts["checked: netted series"] += 1
            right, what = record.rights.get(cai), f"{party[11]} has a flow on {cai} on {day}"
            if right is None:
                yield f"{what}, which no result has awarded"
                continue
            if any(mw[slot] > _most(world, party, right, slot) for slot in mw):
                yield f"{what} of up to {max(mw.values())} MW, which is more than it holds"
            # What has passed its gate stands, whatever happens later.
            gate = record.gate(right, day)
            if netted_file.at != gate:
                continue
            if fault := _fault(world, party, right, day, gate):
                yield f"{what}, although {fault}"
            if record.barred(party, gate) and not world.rules.barred_parties_nominate:
                yield f"{what}, although it is barred"


def transfers(world, news):
    for portfolio in (each for each in news if each.tag == "PFL"):
        trade = world.record.trades[portfolio.series[0]["mRID"]]
        if portfolio.party != trade.to:
            continue
        world.counts["checked: transfers"] += 1
        fault = _fault(world, trade.holder, trade.right, portfolio.day, portfolio.at)
        for party in (trade.holder, trade.to):
            if world.record.barred(party, portfolio.at):
                fault = f"{party[11]} is barred"
        if fault:
            yield f"{trade.name} of {trade.right.cai} is made, although {fault}"


def awards(world, news):
    """No bid gets more than the bid limit of the final offer, and no barred party wins."""
    offers = {each["mRID"]: each for each in news if each.tag == "PUB"}
    for result in (each for each in news if each.tag == "RES"):
        for series in result.series:
            auction = world.record.auctions[series["auction.mRID"]]
            won = max(documents.by_slot(series).values())
            if won and world.record.barred(result.party, result.at):
                yield f"{result.party[11]} wins in {auction.name}, although it is barred"
            if won and auction.horizon != "daily":
                (offer,) = (s for s in offers[auction.name].series if s["businessType"] == "A31")
                most = max(documents.by_slot(offer).values()) * world.rules.bid_percent / 100
                if won > most:
                    yield f"a bid wins {won} MW in {auction.name}, where the limit is {most}"


def _most(world, party, right, slot):
    """The most that the party can hold.

    A cut can shrink a transfer on notice or a resale, and a debtor's resale may not count.
    """
    record = world.record
    if record.orders_on(right.auction.direction, slot) and party == right.buyer:
        return right.awarded[slot]
    if record.orders_on(right.auction.direction, slot):
        received = [t for t in record.trades.values() if t.right is right and t.to == party]
        return sum(t.mw for t in received if t.stands and slot in times.slots(t.period))
    return record.holding(party, right, slot, less_resales=party not in record.warned)


def _fault(world, party, right, day, instant):
    """Why the right is lost or unpaid for the party on that day, as of this instant, if so."""
    record, rules = world.record, world.rules
    if party == right.buyer and right.long_term:
        own = record.invoices_for(right, day)
        for invoice in _defaults(record, party, instant):
            if rules.default_takes_right and invoice in own:
                return f"it lost the right in the default on {invoice.number}"
            if _takes_all(record, invoice, right):
                return f"it lost all its rights in the default on {invoice.number}"
        for invoice in own if rules.usable_once_paid else ():
            if not invoice.reported_paid(instant) and not settled_otherwise(world, invoice):
                return f"{invoice.number} is not paid"
    return None


def _defaults(record, party, instant):
    """The defaults that have run by then, without those that a payment dated earlier undoes."""
    run = [each for each in record.bills(party) if each.defaulted and each.defaulted <= instant]
    return [each for each in run if not each.paid_before(times.day_of(each.defaulted))]


def _takes_all(record, invoice, right):
    billed = {record.rights[cai].auction.direction for cai, _ in invoice.months}
    direction = right.auction.direction
    held_then = right.auction.closes < invoice.defaulted
    return held_then and direction == record.rules.default_takes_all_in and direction in billed


def settled_otherwise(world, invoice):
    """Whether the office may have settled an invoice with credits, collateral or a surplus.

    Its word counts only for a party that has had any of those.
    """
    if world.view(views.open_amounts).get(invoice.number):
        return False
    own = [each for each in world.record.invoices.values() if each.party == invoice.party]
    credited = any(line["net"] < 0 for line in world.view(views.statement, invoice.party))
    return credited or any(each.defaulted or each.cancelled for each in own)
