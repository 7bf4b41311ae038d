"""Bringing a party's credits to bear on its overdue debts, without waiting for the month's end."""

from gateway.market.time import day_of
from gateway.office.accounts import arrears
from gateway.office.accounts.charges import CREDITS
from gateway.office.common.step import Step
from gateway.office.settlement import counterclaims, dunning, invoicing, month_end, premiums
from gateway.store.deadlines import Deadline
from gateway.store.invoices import CHARGES, INVOICES


def run(step: Step, party: str, book: str, *, before_default: bool = False) -> None:
    """Set a party's credits off against its overdue debts to a TSO.

    A credit that waits for its credit note gets it now. One that a monthly cap may still shrink
    counts only `before_default`. If it does shrink, the debt opens again by that much.
    """
    for invoice, _ in arrears.overdue(step, party, book):
        premiums.review(step, invoice)
    _issue_what_is_taken_back(step, party, book)
    counterclaims.settle_all(step, party, book)
    waiting = CHARGES.all(step.db, invoice=None, party=party, book=book)
    today = day_of(step.at)
    ready = [each for each in waiting if each.kind in CREDITS]
    if not before_default:
        ready = [each for each in ready if each.ready <= today]
    for lines in month_end.grouped(step, ready):
        if sum(line.net for line in lines) < 0 and arrears.overdue(step, party, book):
            invoicing.issue(step, lines)


def _issue_what_is_taken_back(step: Step, party: str, book: str) -> None:
    """A credit that is taken back must not be paid out, nor go on settling a debt."""
    waiting = CHARGES.all(step.db, invoice=None, party=party, book=book)
    for lines in month_end.grouped(step, [each for each in waiting if each.kind in CREDITS]):
        taken_back = {(line.cai, line.kind, line.month) for line in lines if line.net > 0}
        own = [line for line in lines if (line.cai, line.kind, line.month) in taken_back]
        if sum(line.net for line in own) > 0 and counterclaims.notes_taken_back(step, own):
            invoicing.issue(step, own)


def at_deadline(step: Step, deadline: Deadline) -> None:
    """A credit has arisen or was taken back, or a paid invoice is open again."""
    party, book = deadline.subject.split()
    run(step, party, book)


def when_overdue(step: Step, deadline: Deadline) -> None:
    """An invoice's due date has passed. Remind the debtor of what its credits do not cover."""
    invoice = INVOICES.one(step.db, id=deadline.subject)
    run(step, invoice.party, invoice.book)
    dunning.remind(step, invoice)
