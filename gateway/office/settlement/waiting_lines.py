"""What the operator does with a bank line that waits: assign it, or dismiss it."""

from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.office.accounts import books, positions
from gateway.office.common.step import Step
from gateway.office.settlement import bank_lines
from gateway.office.settlement.commands import AssignLine, DismissLine
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice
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


def _waiting(step: Step, number: int) -> BankLine:
    line = BANK_LINES.first(step.db, id=number)
    if line is None or not line.waiting:
        raise Refusal(f"No bank line {number} waits. See `gateway bank list`.")
    return line
