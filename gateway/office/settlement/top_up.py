"""at-si-2010 4.2 b: a yearly right is lost unless its buyer raises its guarantee in time."""

from decimal import Decimal
from fractions import Fraction

from gateway.market import money
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import DAY, Horizon, at, day_of, show
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books, positions
from gateway.office.accounts.charges import CAPACITY
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import (
    exclusion,
    forfeits,
)
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import alerts, deadlines, invoices
from gateway.store.deadlines import Deadline
from gateway.store.invoices import CHARGES, INVOICES, Invoice
from gateway.store.parties import PARTIES, Standing
from gateway.store.rights import RIGHTS, Right


def _unpaid_yearly(step: Step, invoice: Invoice) -> tuple[list[Right], Decimal]:
    """The party's yearly rights that are not paid in full, and a twelfth of their price."""
    open_ones = {
        each.id for each, amount in invoices.unsettled(step.db, party=invoice.party) if amount > 0
    }
    lines = CHARGES.all(
        step.db,
        party=invoice.party,
        direction=invoice.direction,
        horizon=Horizon.YEARLY,
        kind=CAPACITY,
    )
    cais = dict.fromkeys(
        line.cai for line in lines if line.invoice is None or line.invoice in open_ones
    )
    year = step.auction(str(invoice.auction)).period.first_day.year
    own = [line for line in lines if line.cai in cais and line.month.year == year]
    twelfth = money.to_cents(Fraction(sum((line.net for line in own), ZERO)) / 12)
    return [
        RIGHTS.one(step.db, cai=cai) for cai in dict.fromkeys(line.cai for line in own)
    ], twelfth


def _falls_short(step: Step, invoice: Invoice, needed: Decimal) -> bool:
    party = PARTIES.one(step.db, eic=invoice.party)
    vouched_for = positions.is_vouched_for(step, party, invoice.book)
    return not vouched_for and positions.guarantee(step, party, invoice.book) < needed


def ask_for(step: Step, invoice: Invoice) -> None:
    """at-si-2010 4.2 b, with a right's first invoice."""
    rules, terms = books.rules_of(step, invoice), books.terms_of(step, invoice)
    if terms.top_up_working_days is None:
        return
    _, needed = _unpaid_yearly(step, invoice)
    if _falls_short(step, invoice, needed):
        ends = at(
            add_working_days(rules.calendar, day_of(step.at), terms.top_up_working_days) + DAY
        )
        deadlines.put(step.db, ends, rules.border, SettlementEvent.TOP_UP, invoice.id)
        text = (
            f"{invoice.cai} is lost unless, before {show(ends)}, the guarantee is raised to "
            f"{euro(needed)} EUR or the whole year is paid."
        )
        notify(step, invoice.party, "guarantee", str(invoice.cai), text)
        advice = f"`gateway invoice hold {invoice.id}` gives more time."
        step.alert(f"top-up {invoice.id}", f"{invoice.party}: {text} {advice}")


def at_deadline(step: Step, deadline: Deadline) -> None:
    invoice = INVOICES.one(step.db, id=deadline.subject)
    (unpaid, needed), default = _unpaid_yearly(step, invoice), books.terms_of(step, invoice).default
    alerts.resolve(step.db, f"top-up {invoice.id}")
    if default and _falls_short(step, invoice, needed):
        why = f"the guarantee was not raised to {euro(needed)} EUR"
        if lost := [right.cai for right in unpaid if forfeits.take(step, right, default, why)]:
            text = f"{', '.join(lost)} is lost: {why}."
            exclusion.impose(step, invoice, Standing.SUSPENDED, text, needed)
            step.alert(f"defaulted {invoice.id}", f"{invoice.party}: {text}")
