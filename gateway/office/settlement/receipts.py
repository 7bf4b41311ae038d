"""Money that has come in or gone out, perhaps on a day before the office last acted."""

from datetime import date
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import arrears, books, charges
from gateway.office.common.step import Step
from gateway.office.settlement import (
    collection_costs,
    default_reversal,
    netting,
    payments,
    premiums,
    set_off,
)
from gateway.office.settlement.commands import RecordPayment
from gateway.store import invoices
from gateway.store.debts import SET_OFFS
from gateway.store.invoices import CHARGES, INVOICES, Invoice
from gateway.store.ledger import Account


def receive(
    step: Step, invoice: Invoice, amount: Decimal, day: date, kind: str, text: str, source: Account
) -> None:
    """Book a party's payment, and undo what the office did only because it did not know of it."""
    needed = default_reversal.needed_to_undo(step, invoice, day)
    if needed is None or amount < needed:
        _pay(step, invoice, amount, day, kind, text, source)
        return
    with default_reversal.undone(step, invoice, f"it was paid in time, on {day}", day) as payable:
        _undo_forfeiture_notes(step, payable, amount)
        _pay(step, payable, amount, day, kind, text, source)


def _undo_forfeiture_notes(step: Step, invoice: Invoice, amount: Decimal) -> None:
    """The invoice was paid in full, so what is credited for lost MW is to be paid back."""
    for record in SET_OFFS.all(step.db, invoice=invoice.id, corrects=True):
        if CHARGES.first(step.db, invoice=record.credit, kind=charges.FORFEITURE):
            set_off.undo(step, record, amount - invoices.open_amount(step.db, invoice))


def _pay(
    step: Step, invoice: Invoice, amount: Decimal, day: date, kind: str, text: str, source: Account
) -> None:
    """The payment takes the place of credits that were set off after its day."""
    for record in set_off.made_after(step, invoice, day):
        if set_off.undo(step, record, amount - invoices.open_amount(step.db, invoice)):
            arrears.ask_for_set_off(step, invoice.party, invoice.book, invoice.direction.border)
    payments.pay(step, invoice, amount, day, kind, text, source=source)
    premiums.review(step, invoice)
    if day <= invoice.due and invoices.open_amount(step.db, invoice) <= 0:
        collection_costs.drop(step, invoice)


def most_payable(step: Step, invoice: Invoice, day: date) -> Decimal:
    """What the party had to pay on that day: what is open, or was settled since without it."""
    owed = max(invoices.open_amount(step.db, invoice), ZERO) + payments.drawn(step, invoice)
    owed = max(owed, default_reversal.needed_to_undo(step, invoice, day) or ZERO)
    return owed + sum((each.amount for each in set_off.made_after(step, invoice, day)), ZERO)


def reopen_for_payout(step: Step, credit: Invoice, amount: Decimal, day: date) -> None:
    """The TSO had paid out a credit note before that was set off. So the debt is open again."""
    for record in reversed(SET_OFFS.all(step.db, credit=credit.id, corrects=False)):
        lacking = amount + invoices.open_amount(step.db, credit)
        if record.booked >= day and set_off.undo(step, record, lacking):
            payments.follow_up(step, INVOICES.one(step.db, id=record.invoice))


def record(step: Step, command: RecordPayment) -> None:
    """Record a payment by hand: one that was received, or one that was paid out."""
    invoice = books.known(step, command.invoice)
    today = day_of(step.at)
    day = command.day or today
    if not invoice.issued <= day <= today:
        raise Refusal(
            f"--date must be from {invoice.issued}, the invoice's own, to {today}, not {day}."
        )
    if command.from_guarantor:
        if not payments.drawn(step, invoice):
            raise Refusal(f"No guarantor owes anything for {invoice.id}.")
        amount = _checked(invoice, command.amount, payments.drawn(step, invoice))
        text = payments.OF_GUARANTOR
        payments.pay(step, invoice, amount, day, payments.BY_HAND, text, from_guarantor=True)
    elif invoices.open_amount(step.db, invoice) < 0:
        _record_payout(step, invoice, command.amount, day)
    else:
        amount = _checked(invoice, command.amount, most_payable(step, invoice, day))
        receive(step, invoice, amount, day, payments.BY_HAND, "Payment received", Account.BANK)


def _record_payout(step: Step, credit: Invoice, amount: Decimal | None, day: date) -> None:
    """Only what is left after set-off is paid out."""
    debts = ", ".join(each.number for each, _ in arrears.overdue(step, credit.party, credit.book))
    netting.run(step, credit.party, credit.book)
    left = -invoices.open_amount(step.db, credit)
    if debts and (not left or left < (amount or ZERO)):
        raise Refusal(
            f"Only {euro(left)} EUR of {credit.id} may be paid out, as {debts} is overdue. "
            "`gateway invoice run` sets the rest off."
        )
    payments.pay(step, credit, -_checked(credit, amount, left), day, payments.BY_HAND, "Paid out")


def _checked(invoice: Invoice, amount: Decimal | None, most: Decimal) -> Decimal:
    """The amount to record, which by default is the most that can be."""
    if not most:
        advice = " If it was paid before its default, give --date." if invoice.defaulted else ""
        raise Refusal(
            f"Nothing is open on invoice {invoice.id}: it is already paid, set off or cancelled."
            + advice
        )
    if amount is not None and not 0 < amount <= most:
        raise Refusal(
            f"{euro(most)} EUR is open on invoice {invoice.id}. "
            f"Record an amount from 0.01 up to that, not {euro(amount)}."
        )
    return most if amount is None else amount
