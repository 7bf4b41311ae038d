"""Finding what a payment in a statement is for. What is in doubt waits for the operator."""

import re
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.office.parties.standing import known
from gateway.office.settlement import bars, books, collateral, payments, positions
from gateway.office.settlement.books import Trace
from gateway.office.settlement.commands import AssignLine, DismissLine
from gateway.office.step import Step
from gateway.store import alerts, invoices
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import PARTIES

# Banks drop hyphens, and break a long text wherever a line is full.
_GAP = "[ ./-]{0,3}"
_NUMBER = re.compile(
    rf"([A-Z] ?[A-Z]){_GAP}(P ?F|C ?N|C ?A|R ?P)?{_GAP}"
    rf"((?:\d ?){{3}}\d){_GAP}((?:\d ?){{4}}\d)(?!\d)"
)
_DEPOSIT = re.compile(r"DEPOSIT[ :]*([0-9A-Z-]{16})")


def names_in(reference: str) -> list[str]:
    found = ("-".join(filter(None, parts)) for parts in _NUMBER.findall(reference.upper()))
    return list(dict.fromkeys(name.replace(" ", "") for name in found))


def enter(step: Step, line: BankLine, doubt: str | None) -> BankLine:
    """All of it goes into the suspense account, and what is understood moves on from there."""
    _post(step, line, line.amount, _text(line))
    BANK_LINES.add(step.db, line)
    rest, note = (line.amount, doubt) if doubt else _match(step, line)
    return _leave(step, line, rest, note)


def _text(line: BankLine) -> str:
    return f"Bank line {line.id} of statement {line.statement}"


def _post(step: Step, line: BankLine, amount: Decimal, text: str) -> None:
    books.post(
        step,
        Trace(line.book),
        "bank-line",
        Account.BANK,
        Account.SUSPENSE,
        amount,
        text,
        value_day=line.day,
    )


def _leave(step: Step, line: BankLine, rest: Decimal, note: str) -> BankLine:
    topic = f"bank line {line.id}"
    if rest:
        step.alert(
            topic, f"{euro(rest)} EUR of bank line {line.id} wait. {note} See `gateway bank list`."
        )
    else:
        alerts.resolve(step.db, topic)
    return BANK_LINES.change(step.db, line, waiting=rest, note=note)


def _match(step: Step, line: BankLine) -> tuple[Decimal, str]:
    """Returns what is left, and what was done or why not."""
    deposit = _DEPOSIT.search(line.reference.upper())
    if deposit and line.amount > 0 and PARTIES.first(step.db, eic=deposit[1], tso=False):
        return ZERO, _to_deposit(step, line, deposit[1], line.amount)
    names = names_in(line.reference)
    found = list(
        {each.id: each for name in names if (each := invoices.named(step.db, name))}.values()
    )
    if not found:
        return (
            line.amount,
            f"There is no invoice {names[0]}." if names else "Its reference names no invoice.",
        )
    if problem := next(filter(None, (_obstacle(step, line, each) for each in found)), None):
        return line.amount, problem
    if len({each.party for each in found}) > 1 or (
        found[1:] and any(each.gross < 0 for each in found) and line.amount > 0
    ):
        return line.amount, "It names documents of several parties, or sets credits off."
    rest = line.amount
    for invoice in found:
        rest -= _apply(step, line, invoice, rest, all_of_it=invoice is found[-1])
    done = ", ".join(each.id for each in found)
    return rest, f"{done} takes no more of it." if rest else f"For {done}."


def _obstacle(step: Step, line: BankLine, invoice: Invoice) -> str | None:
    if invoice.book != line.book:
        return (
            f"{invoice.id} is in the books of {invoice.book}, and "
            f"the account is that of {line.book}."
        )
    same = BOOKINGS.all(step.db, invoice=invoice.id, kind=payments.BY_HAND, amount=abs(line.amount))
    if sum(entry.effect_on(Account.BANK) for entry in same) * line.amount > 0:
        return (
            "The same amount was recorded by hand for "
            f"{invoice.id}. If this is it, dismiss the line."
        )
    return None


def _apply(
    step: Step, line: BankLine, invoice: Invoice, amount: Decimal, *, all_of_it: bool
) -> Decimal:
    """Returns how much of the amount the invoice has taken."""
    left, paid = invoices.open_amount(step.db, invoice), payments.paid(step, invoice)
    kind, text, source = payments.BY_STATEMENT, _text(line), Account.SUSPENSE
    if amount * paid < 0 and not (amount < 0 and left < 0) and not invoice.void:
        part = min(abs(amount), abs(paid)).copy_sign(amount)
        payments.unpay(
            step, invoice, -part, kind, f"Returned by the bank, in {line.statement}.", source
        )
        return part
    if amount < 0:
        part = max(amount, min(left, ZERO))
    elif left < 0 or invoice.gross < 0:
        part = ZERO
    else:
        part = amount if all_of_it else min(amount, left)
    if part:
        called = bool(payments.drawn(step, invoice)) and "CALL" in re.findall(
            "[A-Z]+", line.reference.upper()
        )
        payments.pay(
            step, invoice, part, line.day, kind, text, source=source, from_guarantor=called
        )
    return part


def _to_deposit(step: Step, line: BankLine, party: str, amount: Decimal) -> str:
    collateral.pay_in(step, party, line.book, amount, Account.SUSPENSE, _text(line), line.day)
    bars.review(step, party)
    return f"For the deposit of {party}."


def _waiting(step: Step, number: int) -> BankLine:
    line = BANK_LINES.first(step.db, id=number)
    if line is None or not line.waiting:
        raise Refusal(f"No bank line {number} waits. See `gateway bank list`.")
    return line


def assign(step: Step, command: AssignLine) -> Decimal:
    """Returns what still waits."""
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
        note = _to_deposit(step, line, party, amount)
    else:
        invoice = books.known(step, str(command.invoice))
        if invoice.book != line.book:
            raise Refusal(
                f"{_obstacle(step, line, invoice)} One TSO's money never settles a debt to another."
            )
        amount, note = _apply(step, line, invoice, amount, all_of_it=True), f"For {invoice.id}."
        if not amount:
            raise Refusal(
                f"{invoice.id} has nothing that line {line.id} could settle or take back."
            )
    return _leave(step, line, line.waiting - amount, note).waiting


def dismiss(step: Step, line: BankLine, reason: str) -> None:
    _post(step, line, -line.waiting, f"Dismissed: {reason}")
    _leave(step, line, ZERO, f"Dismissed: {reason}")


def dismiss_by_command(step: Step, command: DismissLine) -> None:
    dismiss(step, _waiting(step, command.line), command.reason)
