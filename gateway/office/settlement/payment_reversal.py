"""Taking a payment off an invoice, because it was entered by mistake."""

from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.office.accounts import books, positions
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines, collateral, payments
from gateway.office.settlement.commands import ReversePayment
from gateway.store import ledger
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import PARTIES


def reverse(step: Step, command: ReversePayment) -> None:
    """Reverse payments on an invoice: what came on top of it first, then what was recorded by hand.

    Money that a statement reported is still at the bank, so it becomes a waiting bank line.
    """
    invoice = books.known(step, command.invoice)
    text = f"Reversed: {command.reason}"
    if command.from_guarantor:
        amount = _checked(invoice, command.amount, _paid_on_draw(step, invoice, by_guarantor=True))
        _reopen_draw(step, invoice, amount, f"{payments.OF_GUARANTOR}. {text}")
        step.alert(
            f"call {invoice.id}", f"The guarantor of {invoice.id} owes {euro(amount)} EUR again."
        )
        return
    paid = ZERO if invoice.void else payments.paid(step, invoice)
    overpaid = _overpaid(step, invoice)
    made_good = _paid_on_draw(step, invoice, by_guarantor=False)
    amount = _checked(invoice, command.amount, abs(paid) + overpaid + made_good)

    if part := min(amount, overpaid):
        _let_wait(step, invoice, part)
        accounts = (Account.ON_ACCOUNT, Account.SUSPENSE)
        books.post(step, books.trace(invoice), "overpayment", *accounts, part, text)
        amount -= part
    if part := min(amount, made_good):
        _reopen_draw(step, invoice, part, text)
        collateral.call_guarantee(step, PARTIES.one(step.db, eic=invoice.party), invoice, part)
        news = f"A payment of {euro(part)} EUR is taken back, so your guarantee is drawn again."
        notify(step, invoice.party, "payment-returned", invoice.number, f"{news} {text}")
        amount -= part
    _take_off_invoice(step, invoice, amount.copy_sign(paid), text)


def _checked(invoice: Invoice, amount: Decimal | None, most: Decimal) -> Decimal:
    amount = most if amount is None else amount
    if not 0 < amount <= most:
        raise Refusal(
            f"{euro(most)} EUR of payments on {invoice.id} can be reversed. What was set off, "
            f"drawn or used for other invoices stands; see `gateway invoice show {invoice.id}`."
        )
    return amount


def _overpaid(step: Step, invoice: Invoice) -> Decimal:
    """What statements have brought beyond an invoice, as far as it is still on account."""
    entries = BOOKINGS.all(step.db, invoice=invoice.id, kind="overpayment")
    excess = sum((entry.effect_on(Account.SUSPENSE) for entry in entries), ZERO)
    return max(min(excess, positions.on_account(step, invoice.party, invoice.book)), ZERO)


def _paid_on_draw(step: Step, invoice: Invoice, *, by_guarantor: bool) -> Decimal:
    """What was recorded by hand, from the guarantor or the party, for a drawn guarantee."""
    total = ZERO
    for entry in BOOKINGS.all(step.db, invoice=invoice.id, kind=payments.BY_HAND):
        if entry.text.startswith(payments.OF_GUARANTOR) == by_guarantor:
            total -= entry.effect_on(Account.GUARANTOR)
    return total


def _reopen_draw(step: Step, invoice: Invoice, amount: Decimal, text: str) -> None:
    accounts = (Account.GUARANTOR, Account.BANK)
    books.post(step, books.trace(invoice), payments.BY_HAND, *accounts, amount, text)


def _take_off_invoice(step: Step, invoice: Invoice, amount: Decimal, text: str) -> None:
    """The amount is negative for a credit note that was paid out."""
    recorded = ledger.balance(
        step.db, Account.RECEIVABLE, invoice=invoice.id, kind=payments.BY_HAND
    )
    by_hand = min(abs(amount), abs(recorded)).copy_sign(amount)
    if by_statement := amount - by_hand:
        _let_wait(step, invoice, by_statement)
        payments.unpay(step, invoice, by_statement, payments.BY_STATEMENT, text, Account.SUSPENSE)
    if by_hand:
        payments.unpay(step, invoice, by_hand, payments.BY_HAND, text, Account.BANK)
    if amount < 0:
        news = f"{euro(-amount)} EUR of {invoice.id} no longer count as paid out. {text}"
        notify(step, invoice.party, "payment-returned", invoice.number, news)


def _let_wait(step: Step, invoice: Invoice, amount: Decimal) -> None:
    """Make a bank line of its own for money that is taken off the invoice."""
    entries = BOOKINGS.all(step.db, invoice=invoice.id)
    last_payment = [entry for entry in entries if entry.effect_on(Account.SUSPENSE)][-1]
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
