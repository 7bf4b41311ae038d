"""Which credit notes settle which invoices, before anything is paid out."""

from collections.abc import Sequence
from datetime import date

from gateway.market.time import day_of
from gateway.office.accounts import arrears
from gateway.office.accounts.charges import CREDITS, FORFEITURE
from gateway.office.common.step import Step
from gateway.office.settlement import exclusion, payments, set_off
from gateway.store import invoices
from gateway.store.auctions import AUCTIONS
from gateway.store.debts import SET_OFFS
from gateway.store.invoices import CHARGES, INVOICES, Charge, Invoice
from gateway.store.ledger import BOOKINGS


def settle_new(step: Step, new: Invoice, lines: Sequence[Charge]) -> None:
    """Set off what a document meets when it is issued. The caller follows that document up."""
    if new.gross < 0:
        _settle_debts(step, new)
        return
    for credit in notes_taken_back(step, lines):
        _take_back(step, credit, new)
    if _is_for_repeated_auction(step, new):
        for credit in set_off.open_credits(step, new.party, new.book):
            set_off.book(step, credit, new, new.issued)


def settle_all(step: Step, party: str, book: str) -> None:
    """Set all that a TSO has yet to pay to a party off against that party's debts."""
    for credit in set_off.open_credits(step, party, book):
        _settle_debts(step, credit)


def _settle_debts(step: Step, credit: Invoice) -> None:
    """Use a credit for overdue invoices and those of repeated auctions, the first due first."""
    any_settled = False
    for invoice, left in invoices.unsettled(step.db, party=credit.party, book=credit.book):
        if left <= 0 or invoices.suspended(step.db, invoice):
            continue
        if arrears.is_past_due(step, invoice):
            since = max(invoice.due, _owed_since(step, credit))
        elif _is_for_repeated_auction(step, invoice):
            since = day_of(step.at)
        else:
            continue
        if set_off.book(step, credit, invoice, since):
            payments.follow_up(step, invoice)
            any_settled = True
    if any_settled:
        exclusion.review(step, credit.party)


def _owed_since(step: Step, credit: Invoice) -> date:
    """The day on which the last of a credit note's amounts arose. No interest runs beyond it."""
    lines = CHARGES.all(step.db, invoice=credit.id)
    days = [BOOKINGS.one(step.db, id=line.booking).booked for line in lines]
    return max(days, default=credit.issued)


def _is_for_repeated_auction(step: Step, invoice: Invoice) -> bool:
    if not (invoice.horizon and invoice.auction):
        return False
    return AUCTIONS.first(step.db, repeated_as=invoice.auction) is not None


def notes_taken_back(step: Step, lines: Sequence[Charge]) -> list[Invoice]:
    """The credit notes, not paid out in full, with a credit that these lines take back."""
    found = []
    for line in lines:
        if line.net <= 0 or line.kind not in (*CREDITS, FORFEITURE):
            continue
        for earlier in CHARGES.all(step.db, cai=line.cai, party=line.party, kind=line.kind):
            if earlier.net >= 0 or not earlier.invoice or earlier.month != line.month:
                continue
            credit = INVOICES.one(step.db, id=earlier.invoice)
            was_set_off = any(each.amount for each in SET_OFFS.all(step.db, credit=credit.id))
            is_open = invoices.open_amount(step.db, credit) < 0
            if credit not in found and (was_set_off or is_open):
                found.append(credit)
    return found


def _take_back(step: Step, credit: Invoice, invoice: Invoice) -> None:
    """Cancel a credit note with the invoice that takes it back. What it settled is open again."""
    set_off.book(step, credit, invoice, invoice.issued, corrects=True)
    for record in reversed(SET_OFFS.all(step.db, credit=credit.id)):
        settled = INVOICES.one(step.db, id=record.invoice)
        if record.corrects and not settled.horizon:  # an earlier invoice that took it back
            continue
        if set_off.undo(step, record, invoices.open_amount(step.db, invoice)):
            set_off.book(step, credit, invoice, invoice.issued, corrects=True)
            payments.follow_up(step, settled)
