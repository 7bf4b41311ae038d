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
from gateway.office.settlement import exclusion, forfeits
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import alerts, deadlines, invoices
from gateway.store.deadlines import Deadline
from gateway.store.invoices import CHARGES, INVOICES, Invoice
from gateway.store.parties import PARTIES, Standing
from gateway.store.rights import RIGHTS, Right


def _unpaid_yearly(step: Step, invoice: Invoice) -> tuple[list[Right], Decimal]:
    """The party's rights for that year that are not paid in full, and a twelfth of their price."""
    unsettled = invoices.unsettled(step.db, party=invoice.party)
    open_invoices = {each.id for each, amount in unsettled if amount > 0}
    lines = CHARGES.all(
        step.db,
        party=invoice.party,
        direction=invoice.direction,
        horizon=Horizon.YEARLY,
        kind=CAPACITY,
    )
    unpaid = {line.cai for line in lines if line.invoice is None or line.invoice in open_invoices}
    year = step.auction(str(invoice.auction)).period.first_day.year
    lines = [line for line in lines if line.cai in unpaid and line.month.year == year]
    price = sum((line.net for line in lines), ZERO)
    rights = [RIGHTS.one(step.db, cai=cai) for cai in dict.fromkeys(line.cai for line in lines)]
    return rights, money.to_cents(Fraction(price) / 12)


def _falls_short(step: Step, invoice: Invoice, needed: Decimal) -> bool:
    party = PARTIES.one(step.db, eic=invoice.party)
    vouched_for = positions.is_vouched_for(step, party, invoice.book)
    return not vouched_for and positions.guarantee(step, party, invoice.book) < needed


def ask_for(step: Step, invoice: Invoice) -> None:
    """With a yearly right's first invoice, ask for a higher guarantee if one is needed."""
    rules = books.rules_of(step, invoice)
    terms = books.terms_of(step, invoice)
    if terms.top_up_working_days is None:
        return
    _, needed = _unpaid_yearly(step, invoice)
    if _falls_short(step, invoice, needed):
        last_day = add_working_days(rules.calendar, day_of(step.at), terms.top_up_working_days)
        ends = at(last_day + DAY)
        deadlines.put(step.db, ends, rules.border, SettlementEvent.TOP_UP, invoice.id)
        text = (
            f"{invoice.cai} is lost unless, before {show(ends)}, the guarantee is raised to "
            f"{euro(needed)} EUR or the whole year is paid."
        )
        notify(step, invoice.party, "guarantee", str(invoice.cai), text)
        advice = f"`gateway invoice hold {invoice.id}` gives more time."
        step.alert(f"top-up {invoice.id}", f"{invoice.party}: {text} {advice}")


def at_deadline(step: Step, deadline: Deadline) -> None:
    """Take the unpaid yearly rights of a party whose guarantee is still too low, and suspend it."""
    invoice = INVOICES.one(step.db, id=deadline.subject)
    unpaid, needed = _unpaid_yearly(step, invoice)
    default = books.terms_of(step, invoice).default
    alerts.resolve(step.db, f"top-up {invoice.id}")
    if default is None or not _falls_short(step, invoice, needed):
        return
    why = f"the guarantee was not raised to {euro(needed)} EUR"
    lost = []
    for right in unpaid:
        if forfeits.take(step, right, default, why):
            lost.append(right.cai)
    if lost:
        text = f"{', '.join(lost)} is lost: {why}."
        exclusion.impose(step, invoice, Standing.SUSPENDED, text, needed)
        step.alert(f"defaulted {invoice.id}", f"{invoice.party}: {text}")
