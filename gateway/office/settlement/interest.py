"""Interest on what is paid late."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.market import billing
from gateway.market.money import euro
from gateway.market.profile import ZERO, plain
from gateway.market.time import DAY, add_months, day_of
from gateway.office.accounts import books, charges
from gateway.office.common.step import Step
from gateway.store import invoices
from gateway.store.invoices import CHARGES, Charge, Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.rights import RIGHTS


def unbooked(step: Step, invoice: Invoice, until: date) -> Charge | None:
    """The interest on an invoice up to that day, less what has been charged already.

    It is rounded once, as a whole. It is negative if a payment came earlier than was known.
    """
    terms = books.terms_of(step, invoice)
    rule = terms.interest
    if rule is None or until <= invoice.due or invoices.suspended(step.db, invoice):
        return None
    table = [rate for rate in step.settings.interest if rate.index == rule.index]

    def percent_on(day: date) -> Decimal:
        return books.rate_on(table, invoice.issued if rule.fixed_at_issue else day) + rule.points

    changes = changes_of_debt(step, invoice)
    if invoices.open_amount(step.db, invoice) <= 0:
        until = min(until, max(day for day, _ in changes))
    total = billing.interest(changes, invoice.due, until, percent_on, rule.days_in_year)
    is_minimum = total < rule.minimum and _bears_minimum(step, invoice, changes, until)
    if is_minimum:
        total = rule.minimum
    earlier = CHARGES.all(step.db, party=invoice.party, about=invoice.id, kind=charges.INTEREST)
    amount = total - sum((each.net for each in earlier), ZERO)
    if not amount:
        return None

    text = (
        f"Interest on {invoice.number} from {invoice.due + DAY} to {until}, "
        f"at {plain(percent_on(until))} % a year"
    )
    if is_minimum:
        text += f", and {euro(rule.minimum)} EUR at least"
    if earlier:
        text = f"{text}, less that charged" if total else f"No interest is due on {invoice.number}"
    article = terms.default.article if terms.default else terms.article
    right = RIGHTS.one(step.db, cai=invoice.cai)
    draft = charges.draft(step, right, invoice.party, charges.INTEREST, article, until)
    return replace(draft, net=amount, text=text, vat_percent=ZERO, about=invoice.id)


def _bears_minimum(
    step: Step, invoice: Invoice, changes: list[tuple[date, Decimal]], until: date
) -> bool:
    """Whether some of an invoice was open after its due date. Interest alone bears no minimum."""
    if CHARGES.first(step.db, CHARGES.c.kind != charges.INTEREST, invoice=invoice.id) is None:
        return False
    days = {max(day, invoice.due) for day, _ in changes}
    return any(
        day < until and sum(amount for since, amount in changes if since <= day) > 0 for day in days
    )


def changes_of_debt(step: Step, invoice: Invoice) -> list[tuple[date, Decimal]]:
    """Each amount that raised or lowered what is open on an invoice, with its value day."""
    changes = []
    for entry in BOOKINGS.all(step.db, invoice=invoice.id):
        if amount := entry.effect_on(Account.RECEIVABLE):
            changes.append((entry.value_day, amount))
    return changes


def charge(step: Step, invoice: Invoice, *, at_month_end: bool = False) -> None:
    """Book the interest that has run on an invoice. It is invoiced at each month's end."""
    today = day_of(step.at)
    new = unbooked(step, invoice, today - DAY if at_month_end else today)
    if new:
        if new.net < 0:
            new = _refund_invoiced_interest(step, new)
        if at_month_end:
            new = replace(new, bill_on=today)
        charges.arise(step, new)
    if invoice.due < today and invoices.open_amount(step.db, invoice) > 0:
        keep_running(step, invoice)


def _refund_invoiced_interest(step: Step, refund: Charge) -> Charge:
    """Take too much interest off its invoices. Returns the part of the refund that was on none."""
    today = day_of(step.at)
    earlier = CHARGES.all(
        step.db, party=refund.party, about=refund.about, kind=refund.kind, corrects=None
    )
    not_invoiced = sum((each.net for each in earlier if each.invoice is None), ZERO)
    left = -refund.net - not_invoiced
    for each in reversed(earlier):
        if each.invoice is None:
            continue
        part = min(left, invoices.remaining(step.db, each))
        if part > 0:
            charges.arise(step, replace(refund, net=-part, corrects=each.id, bill_on=today))
            charges.bill_on(step, refund.direction.border, today)
            left -= part
            refund = replace(refund, net=refund.net + part)
    return refund


def keep_running(step: Step, invoice: Invoice) -> None:
    """Plan a billing run for the next 1st, which charges the interest on an overdue invoice."""
    if books.terms_of(step, invoice).interest:
        charges.bill_on(step, invoice.direction.border, add_months(day_of(step.at), 1))
