"""Finding what a payment in a statement is for. What is in doubt waits for the operator."""

import re
from dataclasses import replace
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import DAY
from gateway.office.accounts import books, positions
from gateway.office.accounts.books import Trace
from gateway.office.common.step import Step
from gateway.office.settlement import collateral, exclusion, payments
from gateway.office.settlement.commands import AssignLine, DismissLine, ReversePayment
from gateway.store import alerts, invoices, ledger
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import PARTIES, known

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


def enter(step: Step, line: BankLine, doubt: str | None, *, returned: bool) -> BankLine:
    """All of it goes into the suspense account, and what is understood moves on from there."""
    line = BANK_LINES.add(step.db, replace(line, id=BANK_LINES.next(step.db)))
    _post(step, line, line.amount, _text(line))
    rest, note = (line.amount, doubt) if doubt else _match(step, line, returned=returned)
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


def _match(step: Step, line: BankLine, *, returned: bool) -> tuple[Decimal, str]:
    """Returns what is left, and what was done or why not."""
    deposit = _DEPOSIT.search(line.reference.upper())
    if deposit and line.amount > 0 and PARTIES.first(step.db, eic=deposit[1], tso=False):
        if _deposit_recorded(step, line, deposit[1]):
            return (
                line.amount,
                "A deposit that was recorded by hand may hold it. If so, dismiss the line.",
            )
        return ZERO, _to_deposit(step, line, deposit[1], line.amount)
    named = {name: invoices.named(step.db, name) for name in names_in(line.reference)}
    if unknown := [name for name, each in named.items() if each is None]:
        return line.amount, f"There is no invoice {unknown[0]}."
    found = list({each.id: each for each in named.values() if each}.values())
    if not found:
        return line.amount, "Its reference names no invoice."
    sets_off = line.amount > 0 and found[1:] and any(each.gross < 0 for each in found)
    if sets_off or len({each.party for each in found}) > 1:
        return line.amount, "It names documents of several parties, or sets credits off."
    if problem := next(filter(None, (_obstacle(step, line, each) for each in found)), None):
        return line.amount, problem
    rest = line.amount
    for invoice in found:
        if returned:
            rest -= _take_back(step, line, invoice, rest)
        else:
            rest -= _settle(step, line, invoice, rest, all_of_it=invoice is found[-1])
    done = ", ".join(each.id for each in found)
    if rest == line.amount and not returned:
        return rest, f"It cannot settle {done}, and the bank does not call it a return."
    return rest, f"{done} takes no more of it." if rest else f"For {done}."


def _deposit_recorded(step: Step, line: BankLine, party: str) -> bool:
    by_hand = BOOKINGS.all(step.db, party=party, book=line.book, kind="deposit", debit=Account.BANK)
    return any(
        each.booked > line.day or (each.amount == line.amount and each.booked >= line.day - 7 * DAY)
        for each in by_hand
    )


def _obstacle(step: Step, line: BankLine, invoice: Invoice) -> str | None:
    if invoice.book != line.book:
        return (
            f"{invoice.id} is in the books of {invoice.book}, and "
            f"the account is that of {line.book}."
        )
    entries = BOOKINGS.all(step.db, invoice=invoice.id, kind=payments.BY_HAND)
    by_hand = [entry.effect_on(Account.BANK) for entry in entries]
    too_much = abs(line.amount) > abs(invoices.open_amount(step.db, invoice))
    if sum(by_hand) * line.amount > 0 and (too_much or line.amount in by_hand):
        return f"Money was recorded by hand for {invoice.id}. If this is it, dismiss the line."
    return None


def _take_back(step: Step, line: BankLine, invoice: Invoice, amount: Decimal) -> Decimal:
    """First what was overpaid. Like `_settle`, it returns how much of the amount it has used."""
    text, excess = f"Returned by the bank, in {line.statement}.", ZERO
    if amount < 0:
        overpaid = -ledger.balance(
            step.db, Account.ON_ACCOUNT, invoice=invoice.id, kind="overpayment"
        )
        excess = min(-amount, overpaid, positions.on_account(step, invoice.party, invoice.book))
        books.post(
            step,
            books.trace(invoice),
            "overpayment",
            Account.ON_ACCOUNT,
            Account.SUSPENSE,
            excess,
            text,
        )
    paid, part = payments.paid(step, invoice), ZERO
    if (amount + excess) * paid < 0 and not invoice.void:
        part = min(abs(amount + excess), abs(paid)).copy_sign(amount)
        payments.unpay(step, invoice, -part, payments.BY_STATEMENT, text, Account.SUSPENSE)
    return part - excess


def _settle(
    step: Step, line: BankLine, invoice: Invoice, amount: Decimal, *, all_of_it: bool
) -> Decimal:
    left = invoices.open_amount(step.db, invoice)
    if amount < 0:
        part = max(amount, min(left, ZERO))
    elif invoice.kind not in (Paper.INVOICE, Paper.PRO_FORMA):
        part = ZERO
    else:
        part = amount if all_of_it else min(amount, left)
    if part:
        called = bool(payments.drawn(step, invoice)) and "CALL" in re.findall(
            "[A-Z]+", line.reference.upper()
        )
        kind, source = payments.BY_STATEMENT, Account.SUSPENSE
        payments.pay(
            step, invoice, part, line.day, kind, _text(line), source=source, from_guarantor=called
        )
    return part


def _to_deposit(step: Step, line: BankLine, party: str, amount: Decimal) -> str:
    collateral.pay_in(step, party, line.book, amount, Account.SUSPENSE, _text(line), line.day)
    exclusion.review(step, party)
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
        note = f"For {invoice.id}."
        amount = _settle(step, line, invoice, amount, all_of_it=True) or _take_back(
            step, line, invoice, amount
        )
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


def reverse(step: Step, command: ReversePayment) -> None:
    """First what was recorded by hand. Money from a statement is still at the bank, and waits."""
    invoice = books.known(step, command.invoice)
    total = ZERO if invoice.void else payments.paid(step, invoice)
    amount = abs(total) if command.amount is None else command.amount
    if not 0 < amount <= abs(total):
        raise Refusal(f"{euro(abs(total))} EUR of payments on {invoice.id} can be reversed.")
    text = f"Reversed: {command.reason}"
    by_hand = -ledger.balance(
        step.db, Account.RECEIVABLE, invoice=invoice.id, kind=payments.BY_HAND
    )
    first = min(amount, abs(by_hand)).copy_sign(total)
    if rest := amount.copy_sign(total) - first:
        line = BankLine(
            id=BANK_LINES.next(step.db),
            book=invoice.book,
            statement="none",
            entry="",
            identified=False,
            notification=False,
            day=BOOKINGS.all(step.db, invoice=invoice.id, kind=payments.BY_STATEMENT)[-1].value_day,
            amount=rest,
            name="",
            reference="",
            waiting=rest,
            note="",
        )
        _leave(step, BANK_LINES.add(step.db, line), rest, f"Taken off {invoice.id}.")
        payments.unpay(step, invoice, rest, payments.BY_STATEMENT, text, Account.SUSPENSE)
    if first:
        payments.unpay(step, invoice, first, payments.BY_HAND, text, Account.BANK)
