"""Traders transfer and resell, and the unreliable payers do so most."""

from datetime import timedelta

from tests.simulation import times
from tests.simulation.record import Trade
from tests.support import files


def plan_month(world, month, busy_days):
    rules = world.rules
    for day in busy_days:
        for move, allowed in ((transfer, rules.transfers), (resell_daily, rules.resale_daily)):
            if allowed and world.chance(0.6):
                days = world.random.choice((4, 5, 8, 14, 22))
                world.plan(times.at(day, "13:05", -days), move, day)
    if rules.resale_monthly and world.chance(0.6):
        world.plan(times.at(times.month_after(month, -1), "13:05", 1), resell_monthly, month)


def use_while_paid(world, invoice, returned):
    """A trader whose debit will be returned moves MW out of the default's reach."""
    record, rules = world.record, world.rules
    for day in [each for each in world.busy_days if each < world.today + timedelta(days=50)]:
        for right in record.rights_on(day):
            in_time = day > world.today + timedelta(days=3)
            if not in_time or invoice not in record.invoices_for(right, day):
                continue
            if rules.resale_daily and world.chance(0.5):
                resell_daily(world, day, right)
            elif rules.transfers:
                just_after = times.at(times.day_of(returned), "09:05", world.random.choice((1, 5)))
                transfer(world, day, right, just_after)


def transfer(world, day, right=None, confirmed_at=None):
    trade = _choose(world, day, str(day), right)
    if trade is None:
        return
    others = [each for each in world.traders if each not in (trade.holder, trade.right.buyer)]
    trade.to = world.random.choice(others)
    what = f"transfers {_words(trade)} to {trade.to[11]}"
    if world.send(trade.holder, _document(trade, trade.holder, "A21"), what) and not trade.stands:
        last_moment = times.at(day, "11:05", -3)
        world.plan(
            confirmed_at or (last_moment if world.chance(0.3) else world.now), confirm, trade
        )


def confirm(world, trade):
    world.send(trade.to, _document(trade, trade.to, "A20"), f"confirms {trade.name}")


def resell_daily(world, day, right=None):
    trade = _choose(world, day, str(day), right)
    if trade is None:
        return
    auction = files.daily(trade.right.auction.direction, str(day))
    if _resell(world, trade, auction) and world.chance(0.6):
        world.plan(times.at(day, "11:05", -3), withdraw_resale, trade)


def resell_monthly(world, month):
    resell_into(world, world.record.auctions[f"{world.directions[0]}-{month:%Y-%m}"])


def resell_into(world, auction):
    """A part of a right for a longer period goes into this long-term auction."""
    trade = _choose(world, times.day_of_slot(auction.slots[0]), auction.period)
    if trade and trade.right.auction.direction == auction.direction:
        _resell(world, trade, auction.name)


def _resell(world, trade, auction):
    def accepted():
        trade.stands = True
        world.counts["resales"] += 1

    trade.into = auction
    content = _document(trade, trade.holder, "A19")
    return world.send(trade.holder, content, f"resells {_words(trade)}", accepted)


def withdraw_resale(world, trade):
    def accepted():
        trade.stands = False

    content = files.rights(trade.holder, "A19", name=trade.name, revision=2)
    world.send(trade.holder, content, f"withdraws {trade.name}", accepted)


def _choose(world, day, period, only=None):
    """All or a part of some holding, whether or not it is paid, cut or lost."""
    record, choices = world.record, []
    for right in [only] if only else record.rights_on(day):
        for party in world.traders:
            mw = int(record.holding(party, right, times.slots(day)[0]))
            if mw > 0 and right.long_term:
                eager = 1 if party == files.A else 3
                choices += [(party, right, mw)] * eager
    if not choices:
        return None
    party, right, mw = world.random.choice(choices)
    mw = world.random.choice((mw, world.random.randint(1, mw)))
    trade = Trade(world.new_name("TRADE"), party, right, period, mw)
    record.trades[trade.name] = trade
    return trade


def _document(trade, sender, kind):
    auction = trade.into if trade.into and "DAILY" not in trade.into else None
    terms = (
        trade.mw,
        times.span(trade.period),
        trade.to,
        auction,
        trade.right.auction.direction,
        trade.name,
    )
    share = files.share(trade.holder, trade.right.cai, *terms)
    return files.rights(sender, kind, share, name=trade.name)


def _words(trade):
    return f"{trade.mw} MW of {trade.right.cai} on {trade.period} ({trade.name})"
