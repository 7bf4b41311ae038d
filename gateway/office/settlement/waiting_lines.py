"""What the operator does with a bank line that waits: assign it, dismiss it, or undo that."""

from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.office.accounts import books, positions
from gateway.office.accounts.books import Trace
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines, collateral
from gateway.office.settlement.commands import AssignLine, DismissLine, ReopenLine
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import known


def assign(step: Step, command: AssignLine) -> Decimal:
    """Assign a waiting line to an invoice or a deposit. Returns what still waits."""
    line = _waiting(step, command.line)
    amount = line.waiting if command.amount is None else command.amount.copy_sign(line.waiting)
    if not 0 < abs(amount) <= abs(line.waiting):
        raise Refusal(
            f"{euro(abs(line.waiting))} EUR of line {line.id} wait; assign from 0.01 up to that."
        )
    if command.deposit_of:
        party = known(step.db, command.deposit_of).eic
        if positions.deposit(step, party, line.book) + amount < 0:
            raise Refusal(f"The deposit of {party} is less than {euro(-amount)} EUR.")
        note = bank_lines.to_deposit(step, line, party, amount)
    else:
        invoice = books.known(step, str(command.invoice))
        amount = _assign_to_invoice(step, line, invoice, amount)
        note = f"For {invoice.id}."
    return bank_lines.leave_waiting(step, line, line.waiting - amount, note).waiting


def _assign_to_invoice(step: Step, line: BankLine, invoice: Invoice, amount: Decimal) -> Decimal:
    """The amount is a payment if it can be one, and else a return. Returns how much was used."""
    if invoice.book != line.book:
        raise Refusal(
            f"{bank_lines.in_other_books(line, invoice)} "
            "One TSO's money never settles a debt to another."
        )
    used = bank_lines.settle(step, line, invoice, amount, all_of_it=True)
    if not used:
        used = bank_lines.take_back(step, line, invoice, amount)
    if not used:
        raise Refusal(f"{invoice.id} has nothing that line {line.id} could settle or take back.")
    return used


def dismiss(step: Step, command: DismissLine) -> None:
    """Take a waiting line out of the books."""
    bank_lines.dismiss(step, _waiting(step, command.line), command.reason)


def reopen(step: Step, command: ReopenLine) -> Decimal:
    """Let what was dismissed of a line, or put into a deposit, wait again. Returns what waits."""
    line = BANK_LINES.first(step.db, id=command.line)
    if line is None:
        raise Refusal(f"There is no bank line {command.line}. See `gateway bank list --all`.")
    name = bank_lines.line_text(line)
    own = BOOKINGS.all(step.db, BOOKINGS.c.text.startswith(name, autoescape=True), book=line.book)
    text = f"{name} reopened: {command.reason}"

    corrections = [each for each in own if each.kind == "bank-line" and each.text != name]
    total = sum((each.effect_on(Account.SUSPENSE) for each in corrections), ZERO)
    accounts = (Account.BANK, Account.SUSPENSE)
    books.post(step, Trace(line.book), "bank-line", *accounts, total, text, value_day=line.day)
    deposits = [each for each in own if each.kind == "deposit"]
    for party in sorted({str(each.party) for each in deposits}):
        amount = sum((e.effect_on(Account.SUSPENSE) for e in deposits if e.party == party), ZERO)
        _take_out_of_deposit(step, line, party, amount, text)
        total += amount
    if not (total and line.amount):
        raise Refusal(
            f"Line {line.id} has nothing to reopen. {line.note} "
            "`gateway payment reverse` takes a payment off an invoice."
        )
    note = f"Reopened: {command.reason}"
    return bank_lines.leave_waiting(step, line, line.waiting + total, note).waiting


def _take_out_of_deposit(
    step: Step, line: BankLine, party: str, amount: Decimal, text: str
) -> None:
    held = positions.deposit(step, party, line.book)
    if amount > held:
        raise Refusal(
            f"Line {line.id} stands: it put {euro(amount)} EUR into the deposit of {party}, "
            f"and only {euro(held)} EUR are left there."
        )
    if amount:
        collateral.pay_in(step, party, line.book, -amount, Account.SUSPENSE, text, line.day)
        news = f"Your deposit is corrected to {euro(held - amount)} EUR. {text}"
        notify(step, party, "collateral", line.book, news)


def _waiting(step: Step, number: int) -> BankLine:
    line = BANK_LINES.first(step.db, id=number)
    if line is None or not line.waiting:
        raise Refusal(f"No bank line {number} waits. See `gateway bank list`.")
    return line
