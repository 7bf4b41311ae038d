"""Finding what a payment in a statement is for. What is in doubt waits for the operator."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from gateway.market import payment_reference
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import DAY
from gateway.office.accounts import books, positions
from gateway.office.accounts.books import Trace
from gateway.office.common.step import Step
from gateway.office.settlement import collateral, exclusion, own_numbers, payments, receipts
from gateway.store import alerts, invoices, ledger
from gateway.store.bank import BANK_LINES, BankLine
from gateway.store.invoices import Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account

_DAYS_A_DEPOSIT_MAY_BE_EARLY = 7


def enter(step: Step, line: BankLine, doubt: str | None, *, returned: bool) -> BankLine:
    """Store a new line in the suspense account, and move on from there what is understood.

    With a `doubt`, all of it waits. A `returned` line is a payment that the bank has taken back.
    """
    line = BANK_LINES.add(step.db, replace(line, id=BANK_LINES.next(step.db)))
    _post_to_suspense(step, line, line.amount, line_text(line))
    if doubt:
        return leave_waiting(step, line, line.amount, doubt)
    rest, note = _match(step, line, returned=returned)
    return leave_waiting(step, line, rest, note)


def dismiss(step: Step, line: BankLine, reason: str) -> None:
    """Take what waits of a line out of the books."""
    _post_to_suspense(step, line, -line.waiting, f"{line_text(line)} dismissed: {reason}")
    leave_waiting(step, line, ZERO, f"Dismissed: {reason}")


def leave_waiting(step: Step, line: BankLine, rest: Decimal, note: str) -> BankLine:
    """Store how much of a line still waits. While anything does, the operator has an alert."""
    topic = f"bank line {line.id}"
    if rest:
        step.alert(
            topic, f"{euro(rest)} EUR of bank line {line.id} wait. {note} See `gateway bank list`."
        )
    else:
        alerts.resolve(step.db, topic)
    return BANK_LINES.change(step.db, line, waiting=rest, note=note)


def line_text(line: BankLine) -> str:
    """How the ledger names a bank line."""
    return f"Bank line {line.id} of statement {line.statement}"


def _post_to_suspense(step: Step, line: BankLine, amount: Decimal, text: str) -> None:
    accounts = (Account.BANK, Account.SUSPENSE)
    books.post(step, Trace(line.book), "bank-line", *accounts, amount, text, value_day=line.day)


def _match(step: Step, line: BankLine, *, returned: bool) -> tuple[Decimal, str]:
    """Use a line as its reference says. Returns what is left, and what was done or why not."""
    depositor = own_numbers.depositor_in(step, line.reference)
    if depositor and line.amount > 0:
        if _deposit_was_recorded_by_hand(step, line, depositor):
            note = "A deposit that was recorded by hand may hold it. If so, dismiss the line."
            return line.amount, note
        return ZERO, to_deposit(step, line, depositor, line.amount)

    named = [] if returned else own_numbers.paid_exactly(step, line.reference, line.amount)
    if not named:
        if mistyped := own_numbers.mistyped_in(step, line.reference):
            return line.amount, f"There is no invoice {mistyped[0]}."
        named = own_numbers.invoices_in(step, line.reference)
    if line.amount > 0 and not returned:  # a payer may mention a credit that is already set off
        unsettled = [each for each in named if not _is_settled_credit(step, each)]
        named = unsettled or named
    if problem := _why_not_matched(step, line, named):
        return line.amount, problem
    return _spread_over(step, line, named, returned=returned)


def _is_settled_credit(step: Step, invoice: Invoice) -> bool:
    return invoice.gross < 0 and not invoices.open_amount(step.db, invoice)


def _spread_over(
    step: Step, line: BankLine, named: Sequence[Invoice], *, returned: bool
) -> tuple[Decimal, str]:
    """Use a line for these invoices in turn. An overpayment goes with the last one."""
    rest = line.amount
    for invoice in named:
        if returned:
            rest -= take_back(step, line, invoice, rest)
        else:
            rest -= settle(step, line, invoice, rest, all_of_it=invoice is named[-1])
    names = ", ".join(invoice.id for invoice in named)
    if rest == line.amount and not returned:
        return rest, f"It cannot settle {names}, and the bank does not call it a return."
    if rest:
        return rest, f"{names} takes no more of it."
    return rest, f"For {names}."


def _deposit_was_recorded_by_hand(step: Step, line: BankLine, party: str) -> bool:
    """Whether a balance was recorded after the line's day, or the same amount shortly before."""
    by_hand = BOOKINGS.all(step.db, party=party, book=line.book, kind="deposit", debit=Account.BANK)
    earliest = line.day - DAY * _DAYS_A_DEPOSIT_MAY_BE_EARLY
    for entry in by_hand:
        if entry.booked > line.day or (entry.amount == line.amount and entry.booked >= earliest):
            return True
    return False


def _why_not_matched(step: Step, line: BankLine, named: Sequence[Invoice]) -> str | None:
    """Why a line must wait in place of going to the invoices that it names."""
    if not named:
        return "Its reference names no invoice."
    sets_off = line.amount > 0 and len(named) > 1 and any(each.gross < 0 for each in named)
    if sets_off or len({each.party for each in named}) > 1:
        return "It names documents of several parties, or sets credits off."
    for invoice in named:
        if invoice.book != line.book:
            return in_other_books(line, invoice)
        if _was_recorded_by_hand(step, line, invoice):
            return f"Money was recorded by hand for {invoice.id}. If this is it, dismiss the line."
    return None


def in_other_books(line: BankLine, invoice: Invoice) -> str:
    """The sentence for a line that reached the account of another TSO than the invoice's."""
    return (
        f"{invoice.id} is in the books of {invoice.book}, and the account is that of {line.book}."
    )


def _was_recorded_by_hand(step: Step, line: BankLine, invoice: Invoice) -> bool:
    """Whether the line may be money that the operator has already recorded for the invoice."""
    entries = BOOKINGS.all(step.db, invoice=invoice.id, kind=payments.BY_HAND)
    by_hand = [entry.effect_on(Account.BANK) for entry in entries]
    same_way = sum(by_hand) * line.amount > 0
    too_much = abs(line.amount) > abs(invoices.open_amount(step.db, invoice))
    return same_way and (too_much or line.amount in by_hand)


def take_back(step: Step, line: BankLine, invoice: Invoice, amount: Decimal) -> Decimal:
    """Take a returned payment off an invoice. Returns how much of the amount that has used.

    An overpayment goes back first. If 120 EUR were paid on an invoice for 100, and 50 are returned,
    then 20 come off the party's account, and 30 are open again.
    """
    text = f"Returned by the bank, in {line.statement}."
    from_account = ZERO
    if amount < 0:
        from_account = _take_back_overpayment(step, invoice, -amount, text)
    paid = payments.paid(step, invoice)
    rest = amount + from_account
    from_invoice = ZERO
    goes_the_other_way = rest * paid < 0
    if goes_the_other_way and not invoice.void:
        from_invoice = min(abs(rest), abs(paid)).copy_sign(amount)
        payments.unpay(step, invoice, -from_invoice, payments.BY_STATEMENT, text, Account.SUSPENSE)
    return from_invoice - from_account


def _take_back_overpayment(step: Step, invoice: Invoice, most: Decimal, text: str) -> Decimal:
    overpaid = -ledger.balance(step.db, Account.ON_ACCOUNT, invoice=invoice.id, kind="overpayment")
    amount = min(most, overpaid, positions.on_account(step, invoice.party, invoice.book))
    accounts = (Account.ON_ACCOUNT, Account.SUSPENSE)
    books.post(step, books.trace(invoice), "overpayment", *accounts, amount, text)
    return amount


def settle(
    step: Step, line: BankLine, invoice: Invoice, amount: Decimal, *, all_of_it: bool
) -> Decimal:
    """Pay an invoice, or pay out a credit note. Returns how much of the amount that has used.

    With `all_of_it`, an invoice also takes what exceeds it, as an overpayment.
    """
    if amount < 0:
        receipts.reopen_for_payout(step, invoice, -amount, line.day)
    left = invoices.open_amount(step.db, invoice)
    if amount < 0:
        part = max(amount, min(left, ZERO))
    elif invoice.kind not in (Paper.INVOICE, Paper.PRO_FORMA):
        part = ZERO
    else:
        part = amount if all_of_it else min(amount, receipts.most_payable(step, invoice, line.day))
    if not part:
        return part
    kind, text, source = payments.BY_STATEMENT, line_text(line), Account.SUSPENSE
    if payments.drawn(step, invoice) and payment_reference.is_from_guarantor(line.reference):
        payments.pay(step, invoice, part, line.day, kind, text, source=source, from_guarantor=True)
    elif part < 0:
        payments.pay(step, invoice, part, line.day, kind, text, source=source)
    else:
        receipts.receive(step, invoice, part, line.day, kind, text, source)
    return part


def to_deposit(step: Step, line: BankLine, party: str, amount: Decimal) -> str:
    """Pay an amount of a line into a party's deposit. Returns the note for the line."""
    collateral.pay_in(step, party, line.book, amount, Account.SUSPENSE, line_text(line), line.day)
    exclusion.review(step, party)
    return f"For the deposit of {party}."
