"""Taking a payment off an invoice, because it was entered by mistake."""

from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines, payments
from gateway.office.settlement.commands import ReversePayment
from gateway.store import ledger
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account


def reverse(step: Step, command: ReversePayment) -> None:
    """Reverse payments on an invoice, first those that were recorded by hand.

    Money that a statement reported is still at the bank, so it becomes a waiting bank line.
    """
    invoice = books.known(step, command.invoice)
    paid = ZERO if invoice.void else payments.paid(step, invoice)
    amount = abs(paid) if command.amount is None else command.amount
    if not 0 < amount <= abs(paid):
        raise Refusal(f"{euro(abs(paid))} EUR of payments on {invoice.id} can be reversed.")

    recorded = ledger.balance(
        step.db, Account.RECEIVABLE, invoice=invoice.id, kind=payments.BY_HAND
    )
    by_hand = min(amount, abs(recorded)).copy_sign(paid)
    by_statement = amount.copy_sign(paid) - by_hand
    text = f"Reversed: {command.reason}"
    if by_statement:
        _let_wait(step, invoice, by_statement)
        payments.unpay(step, invoice, by_statement, payments.BY_STATEMENT, text, Account.SUSPENSE)
    if by_hand:
        payments.unpay(step, invoice, by_hand, payments.BY_HAND, text, Account.BANK)


def _let_wait(step: Step, invoice: Invoice, amount: Decimal) -> None:
    """Make a bank line of its own for money that is taken off the invoice."""
    last_payment = BOOKINGS.all(step.db, invoice=invoice.id, kind=payments.BY_STATEMENT)[-1]
    line = BankLine(
        id=BANK_LINES.next(step.db),
        book=invoice.book,
        statement="none",
        entry="",
        identified=False,
        notification=False,
        day=last_payment.value_day,
        amount=amount,
        name="",
        reference="",
        waiting=amount,
        note="",
    )
    BANK_LINES.add(step.db, line)
    bank_lines.leave_waiting(step, line, amount, f"Taken off {invoice.id}.")
