"""What a party has not paid in time."""

from decimal import Decimal

from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.common.step import Step
from gateway.store import deadlines, invoices
from gateway.store.invoices import CHARGES, INVOICES, Invoice
from gateway.store.ledger import BOOKINGS, Account, Booking
from gateway.store.rights import Right


def is_past_due(step: Step, invoice: Invoice) -> bool:
    """Whether an invoice's due date is over, and no dispute lets the party withhold the payment."""
    return invoice.due < day_of(step.at) and not invoices.suspended(step.db, invoice)


def overdue(step: Step, party: str, book: str) -> list[tuple[Invoice, Decimal]]:
    """A party's overdue invoices with a TSO, each with what is open on it, the first due first."""
    unsettled = invoices.unsettled(step.db, party=party, book=book)
    return [(each, left) for each, left in unsettled if left > 0 and is_past_due(step, each)]


def ask_for_set_off(step: Step, party: str, book: str, border: str) -> None:
    """Have a party's credits set off against its debts as soon as this step is over."""
    deadlines.put(step.db, step.at, border, AccountEvent.SET_OFF, f"{party} {book}")


def loses_premium(step: Step, right: Right, holder: str, cut_in_step: int) -> bool:
    """Whether compensation for a cut is limited to the right's price (fr-de 1.06).

    A premium is for a buyer that pays by the due date, or at least has paid before the cut.
    """
    if holder != right.buyer:
        return False
    lines = CHARGES.all(step.db, cai=right.cai, kind="capacity")
    for name in sorted({line.invoice for line in lines if line.invoice}):
        invoice = INVOICES.one(step.db, id=name)
        if not is_past_due(step, invoice):
            continue
        owed = ZERO
        for entry in BOOKINGS.all(step.db, invoice=name):
            if entry.step < cut_in_step or _counts_by_due_date(entry, invoice):
                owed += entry.effect_on(Account.RECEIVABLE)
        if owed > 0:
            return True
    return False


def _counts_by_due_date(entry: Booking, invoice: Invoice) -> bool:
    """A set-off against an overdue debt may count from the due date, but is no payment in time."""
    if entry.kind == "set-off" and entry.booked > invoice.due:
        return entry.value_day < invoice.due
    return entry.value_day <= invoice.due
