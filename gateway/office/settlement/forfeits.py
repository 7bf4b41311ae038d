"""Taking a debtor's MW, and taking their price off what it owes."""

from decimal import Decimal

from gateway.documents.messages import Reason
from gateway.market import money
from gateway.market.findings import Code
from gateway.market.profile import ZERO, Profile
from gateway.market.rulebook import Gate
from gateway.market.rulebook.payment import Default
from gateway.market.time import DeliveryPeriod, Horizon, Interval, at, day_of
from gateway.office.accounts import charges, credits
from gateway.office.auctions import offers
from gateway.office.common.step import Step
from gateway.office.rights import documents
from gateway.office.schedules import gates, updates
from gateway.office.secondary import transfers
from gateway.office.settlement import corrections
from gateway.store import rights
from gateway.store.forfeits import FORFEITS, Forfeit
from gateway.store.invoices import CHARGES, Charge, Invoice
from gateway.store.ledger import BOOKINGS
from gateway.store.rights import AUCTIONED, CURTAILED, FORFEITED, LAPSED, RIGHTS, Right


def _month(charge: Charge) -> Interval:
    return DeliveryPeriod(Horizon.MONTHLY, charge.month).interval


def _still_open(step: Step, right: Right) -> Interval | None:
    """The days of a right whose nomination gate is yet to come, if there are any."""
    today = day_of(step.at)
    gate = Gate.of(right.horizon)
    for day in right.interval.days():
        if day >= today and not gates.closed(step, right.direction.border, day, gate):
            return Interval(at(day), right.end)
    return None


def _take_off_price(step: Step, right: Right, default: Default) -> Profile:
    """Take off the price of the MW that nobody has used or will. Returns the months concerned.

    Where the debtor is liable for a lower price, what is invoiced waits for the next auction.
    """
    lines = CHARGES.all(step.db, cai=right.cai, kind=charges.CAPACITY)
    reductions = []
    months = []
    for line, left in corrections.standing(step, lines):
        if default.owes == "difference" and corrections.is_invoiced(step, line):
            continue
        kept = _price_of_used_mw(step, right, _month(line))
        if kept is not None:
            reductions.append((line, max(left - kept, ZERO)))
            months.append(_month(line))
    corrections.reduce(step, reductions, charges.FORFEITURE, "Forfeited")

    # What is no longer charged is not refunded either.
    cuts = BOOKINGS.all(step.db, party=right.buyer, cai=right.cai, kind="curtailment")
    for month in months:
        credits.take_back(step, [cut for cut in cuts if cut.day in month.days()], "Forfeited")
    return Profile.over(months, [1] * len(months))


def _price_of_used_mw(step: Step, right: Right, month: Interval) -> Decimal | None:
    """The price of what the buyer nominated or passed on in a month. None if that is all of it."""
    moves = rights.movements(step.db, right.cai, month)
    own = [move for move in moves if right.buyer in (move.source, move.target)]
    unused = Profile.total(rights.balance(own, to, month) for to in (FORFEITED, LAPSED, CURTAILED))
    if not unused:
        return None
    awarded = -rights.balance(moves, AUCTIONED, month)
    auction = step.auction(right.auction)
    return money.to_cents(step.product_of(auction).value(awarded - unused, auction.prices))


def take(step: Step, right: Right, default: Default, why: str) -> bool:
    """Take what a right's buyer still holds (at-si-2010 3.5). Returns whether that is anything."""
    span = _still_open(step, right)
    party = right.buyer
    lost = rights.held(step.db, right.cai, party, span) if span else Profile()
    rights.move(step.db, step.seq, right.cai, party, FORFEITED, lost, why)
    charged = lost
    if default.owes != "price":
        charged = lost - lost.where(_take_off_price(step, right, default))
    if not (lost and span):
        return False
    transfers.fail_all(step, right.cai, party)
    forfeit = Forfeit(
        id=FORFEITS.next(step.db),
        cai=right.cai,
        party=party,
        direction=right.direction,
        start=span.start,
        end=span.end,
        mw=lost,
        charged=charged,
        to_monthly=default.reoffered == "monthly" and right.horizon.long_term,
        liable=default.owes == "difference",
        article=default.article,
    )
    FORFEITS.add(step.db, forfeit)
    article = step.rules_of(step.auction(right.auction)).cite(default.article)
    reason = Reason(Code.RIGHT_STATUS, f"Forfeited: {why} ({article}).")
    documents.announce(step, right, party, span, (reason,))
    updates.after_rights(step, [(right.cai, party, span)])
    offers.refresh_days(step, right.direction.border, span)
    return True


def rights_at_stake(step: Step, invoice: Invoice, default: Default) -> list[Right]:
    """The rights that the rulebook takes when this invoice is not paid."""
    if default.takes == "all-rights":
        ahead = RIGHTS.c.end > step.at
        own = RIGHTS.all(step.db, ahead, direction=invoice.direction, buyer=invoice.party)
        return [right for right in own if right.horizon.long_term]
    if default.takes == "the-right":
        lines = CHARGES.all(step.db, invoice=invoice.id, kind=charges.CAPACITY)
        return [RIGHTS.one(step.db, cai=cai) for cai in dict.fromkeys(line.cai for line in lines)]
    return []
