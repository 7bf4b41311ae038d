"""The record of an invoice whose last day to pay has ended: its default waits, or has run."""

from dataclasses import replace
from datetime import date

from gateway.office.common.step import Step
from gateway.office.settlement import evidence
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import deadlines, invoices
from gateway.store.debts import EXPIRIES, Expiry
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS


def is_waiting(step: Step, invoice: Invoice) -> bool:
    """Whether an invoice's default only waits for evidence."""
    return EXPIRIES.first(step.db, invoice=invoice.id, waiting=True) is not None


def begin_to_wait(step: Step, invoice: Invoice, last_day: date, earlier: Expiry | None) -> None:
    """Let a default wait. After an `earlier` one that stands, the last day remains that one's."""
    known = earlier or EXPIRIES.first(step.db, invoice=invoice.id)
    expiry = known or Expiry(invoice=invoice.id, last_day=last_day, waiting=True)
    EXPIRIES.remove(step.db, expiry)
    EXPIRIES.add(step.db, replace(expiry, waiting=True))


def stop_waiting(step: Step, invoice: Invoice) -> None:
    """A default that was waiting will not run."""
    expiry = EXPIRIES.first(step.db, invoice=invoice.id, waiting=True)
    if expiry is None:
        return
    if expiry.ran_after is None:
        EXPIRIES.remove(step.db, expiry)
    else:
        EXPIRIES.change(step.db, expiry, waiting=False)
    deadlines.drop(step.db, invoice.direction.border, invoice.id, SettlementEvent.STATEMENT_OVERDUE)


def review(step: Step, invoice: Invoice) -> None:
    """Stop waiting if the invoice was settled in time, or if the party has got more time."""
    expiry = EXPIRIES.first(step.db, invoice=invoice.id, waiting=True)
    if expiry is None:
        return
    has_more_time = invoice.due > expiry.last_day or invoices.suspended(step.db, invoice)
    if has_more_time or invoice.void or evidence.missing_on_last_day(step, invoice, expiry) <= 0:
        stop_waiting(step, invoice)


def note_run(step: Step, invoice: Invoice) -> None:
    """Record that a waiting default runs now."""
    expiry = EXPIRIES.one(step.db, invoice=invoice.id)
    if expiry.ran_after is None:
        EXPIRIES.change(step.db, expiry, ran_after=BOOKINGS.next(step.db) - 1)
    stop_waiting(step, invoice)
