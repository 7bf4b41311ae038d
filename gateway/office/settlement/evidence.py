"""What the office must know before it runs a default. Banks report a day on the next morning."""

from datetime import date, datetime
from decimal import Decimal

from gateway.market import billing
from gateway.market.profile import ZERO
from gateway.market.time import DAY, at
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import own_numbers
from gateway.store import bank_reports, invoices
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.debts import Expiry
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account


def day_in_question(step: Step, invoice: Invoice, expiry: Expiry) -> date:
    """The day that a statement must cover. A hold has already given the bank its time."""
    default = books.terms_of(step, invoice).default
    if default and invoice.held_until:
        calendar = books.rules_of(step, invoice).calendar
        return min(expiry.last_day, billing.last_day_to_pay(calendar, default, invoice.due))
    return expiry.last_day


def wait_ends(step: Step, invoice: Invoice, day: date) -> datetime:
    """Until when the office waits for the statement of that day.

    With two working days, it waits for Monday's statement until the end of Wednesday.
    """
    rules = step.rules_for(invoice.direction, day)
    return at(add_working_days(rules.calendar, day, rules.payment.statement_working_days) + DAY)


def is_reported(step: Step, invoice: Invoice, day: date) -> bool:
    """Whether a statement has covered that day, or the office has waited long enough for one."""
    covered = bank_reports.covered_until(step.db, invoice.book)
    return (covered is not None and covered >= day) or step.at >= wait_ends(step, invoice, day)


def line_in_doubt(step: Step, invoice: Invoice) -> BankLine | None:
    """A waiting bank line that may be the payment: it names the invoice, or has its amount."""
    amounts = (invoices.open_amount(step.db, invoice), invoice.gross)
    for line in BANK_LINES.all(step.db, BANK_LINES.c.waiting > ZERO):
        named = [each.id for each in own_numbers.invoices_in(step, line.reference)]
        if invoice.id in named or line.waiting in amounts or line.amount in amounts:
            return line
    return None


def missing_on_last_day(step: Step, invoice: Invoice, expiry: Expiry) -> Decimal:
    """What is open on an invoice, with what was paid only after its last day."""
    late = ZERO
    for entry in BOOKINGS.all(step.db, invoice=invoice.id):
        if entry.moves_cash and entry.value_day > expiry.last_day:
            late -= entry.effect_on(Account.RECEIVABLE)
    return invoices.open_amount(step.db, invoice) + max(late, ZERO)
