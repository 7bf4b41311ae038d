"""Interest on what is paid late."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.market import billing
from gateway.market.profile import ZERO, plain
from gateway.market.time import DAY, add_months, day_of
from gateway.office.accounts import books, charges
from gateway.office.common.step import Step
from gateway.store import invoices
from gateway.store.invoices import CHARGES, Charge, Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.rights import RIGHTS


def unbooked(step: Step, invoice: Invoice, until: date) -> Charge | None:
    """The interest up to that day, less what has been charged. It is rounded once, as a whole."""
    terms = books.terms_of(step, invoice)
    rule = terms.interest
    if rule is None or until <= invoice.due or invoices.suspended(step.db, invoice):
        return None
    table = [rate for rate in step.settings.interest if rate.index == rule.index]

    def percent_on(day: date) -> Decimal:
        return books.rate_on(table, invoice.issued if rule.fixed_at_issue else day) + rule.points

    entries = BOOKINGS.all(step.db, invoice=invoice.id)
    changes = [
        (e.value_day, amount) for e in entries if (amount := e.effect_on(Account.RECEIVABLE))
    ]
    if invoices.open_amount(step.db, invoice) <= 0:
        until = min(until, max(day for day, _ in changes))
    total = billing.interest(changes, invoice.due, until, percent_on, rule.days_in_year)
    earlier = CHARGES.all(step.db, party=invoice.party, about=invoice.id)
    amount = total - sum((each.net for each in earlier), ZERO)
    if not amount:
        return None
    text = (
        f"Interest on {invoice.number} from {invoice.due + DAY} to {until}, "
        f"at {plain(percent_on(until))} % a year"
    )
    if earlier:
        text = f"{text}, less that charged" if total else f"No interest is due on {invoice.number}"
    article = terms.default.article if terms.default else terms.article
    right = RIGHTS.one(step.db, cai=invoice.cai)
    draft = charges.draft(step, right, invoice.party, charges.INTEREST, article, until)
    return replace(draft, net=amount, text=text, vat_percent=ZERO, about=invoice.id)


def charge(step: Step, invoice: Invoice, *, at_month_end: bool = False) -> None:
    """While an invoice is overdue, its interest is invoiced month by month."""
    today = day_of(step.at)
    if new := unbooked(step, invoice, today - DAY if at_month_end else today):
        new = _take_off_invoices(step, new) if new.net < 0 else new
        charges.arise(step, replace(new, bill_on=today) if at_month_end else new)
    if invoice.due < today and invoices.open_amount(step.db, invoice) > 0:
        keep_running(step, invoice)


def _take_off_invoices(step: Step, refund: Charge) -> Charge:
    """A payment came earlier than was known. Returns the part that had not been invoiced."""
    today = day_of(step.at)
    earlier = CHARGES.all(step.db, party=refund.party, about=refund.about, corrects=None)
    left = -refund.net - sum((each.net for each in earlier if each.invoice is None), ZERO)
    for each in reversed(earlier):
        if each.invoice and (part := min(left, invoices.remaining(step.db, each))) > 0:
            charges.arise(step, replace(refund, net=-part, corrects=each.id, bill_on=today))
            charges.bill_on(step, refund.direction.border, today)
            left, refund = left - part, replace(refund, net=refund.net + part)
    return refund


def keep_running(step: Step, invoice: Invoice) -> None:
    if books.terms_of(step, invoice).interest:
        charges.bill_on(step, invoice.direction.border, add_months(day_of(step.at), 1))
