"""Taking a debtor's MW, and taking their price off what it owes."""

from itertools import dropwhile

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

FORFEITURE = "forfeiture"


def _month(charge: Charge) -> Interval:
    return DeliveryPeriod(Horizon.MONTHLY, charge.month).interval


def _still_open(step: Step, right: Right) -> Interval | None:
    """The days whose nomination gate is yet to come."""
    days = (day for day in right.interval.days() if day >= day_of(step.at))
    border, gate = right.direction.border, Gate.of(right.horizon)
    first = next(dropwhile(lambda day: gates.closed(step, border, day, gate), days), None)
    return Interval(at(first), right.end) if first else None


def _release(step: Step, right: Right, default: Default) -> Profile:
    """Take off the price of the MW that nobody has used or will. Returns the months concerned.

    Where the debtor is liable for a lower price, what is invoiced waits for the next auction.
    """
    lines = CHARGES.all(step.db, cai=right.cai, kind=charges.CAPACITY)
    auction, reductions, months = step.auction(right.auction), [], []
    for line, left in corrections.standing(step, lines):
        if default.owes == "difference" and corrections.is_invoiced(step, line):
            continue
        month = _month(line)
        moves = rights.movements(step.db, right.cai, month)
        own = [move for move in moves if move.source == right.buyer]
        unused = Profile.total(
            rights.balance(own, to, month) for to in (FORFEITED, LAPSED, CURTAILED)
        )
        if unused:
            used = -rights.balance(moves, AUCTIONED, month) - unused
            kept = money.to_cents(step.product_of(auction).value(used, auction.prices))
            reductions.append((line, max(left - kept, ZERO)))
            months.append(month)
    corrections.reduce(step, reductions, FORFEITURE, "Forfeited")
    cuts = BOOKINGS.all(step.db, party=right.buyer, cai=right.cai, kind="curtailment")
    for month in months:
        credits.take_back(step, [cut for cut in cuts if cut.day in month.days()], "Forfeited")
    return Profile.over(months, [1] * len(months))


def take(step: Step, right: Right, default: Default, why: str) -> bool:
    """at-si-2010 3.5: the buyer loses what it still holds. Returns whether that was anything."""
    span, party = _still_open(step, right), right.buyer
    lost = rights.held(step.db, right.cai, party, span) if span else Profile()
    rights.move(step.db, step.seq, right.cai, party, FORFEITED, lost, why)
    charged = lost if default.owes == "price" else lost - lost.where(_release(step, right, default))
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
    documents.announce(
        step, right, party, span, (Reason(Code.RIGHT_STATUS, f"Forfeited: {why} ({article})."),)
    )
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
