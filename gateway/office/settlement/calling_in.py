"""Making all debts of an excluded party due at once, and undoing that."""

from datetime import date

from gateway.market.rulebook import Rulebook
from gateway.market.time import day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts.charges import CREDITS
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import dunning, interest, invoicing, month_end
from gateway.store import invoices
from gateway.store.call_ins import CALL_INS, CallIn
from gateway.store.invoices import CHARGES, INVOICES, Invoice


def call_in_debts(step: Step, party: str, rules: Rulebook) -> None:
    """Make all of an excluded party's debts on a border due in a few days (at-ch-2011 7.2)."""
    days = rules.payment.working_days_after_exclusion
    if days is None:
        return
    due = add_working_days(rules.calendar, day_of(step.at), days)
    for invoice, amount in invoices.unsettled(step.db, party=party):
        if amount > 0 and invoice.direction.border == rules.border:
            interest.charge(step, invoice)
            if invoice.due > due:
                _remember(step, invoice.id, invoice.due)
                dunning.schedule(step, INVOICES.change(step.db, invoice, due=due))
                text = f"With your exclusion, {invoice.number} is due on {due}."
                notify(step, party, "payment-reminder", invoice.number, text)
    waiting = CHARGES.all(step.db, CHARGES.c.kind.not_in(CREDITS), invoice=None, party=party)
    on_this_border = [charge for charge in waiting if charge.direction.border == rules.border]
    for lines in month_end.grouped(step, on_this_border):
        invoice = invoicing.issue(step, lines, due=due)
        first_billed = min(line.bill_on for line in lines)
        _remember(step, invoice.id, add_working_days(rules.calendar, first_billed, days))


def _remember(step: Step, invoice: str, usual_due: date) -> None:
    if CALL_INS.first(step.db, invoice=invoice) is None:
        CALL_INS.add(step.db, CallIn(invoice, usual_due))


def take_back(step: Step, party: str, rules: Rulebook) -> list[Invoice]:
    """Give the debts that an exclusion called in their usual due dates. Returns those invoices.

    An invoice that the exclusion itself issued stands. Its time to pay then runs from the day on
    which its first line would have been invoiced.
    """
    put_off = []
    for invoice, amount in invoices.unsettled(step.db, party=party):
        called = CALL_INS.first(step.db, invoice=invoice.id)
        if called is None or invoice.direction.border != rules.border:
            continue
        CALL_INS.remove(step.db, called)
        if amount > 0 and called.usual_due > invoice.due and not invoice.defaulted:
            later = INVOICES.change(step.db, invoice, due=called.usual_due)
            dunning.schedule(step, later)
            text = f"Your exclusion is undone, so {later.number} is due only on {later.due}."
            notify(step, party, "payment-reminder", later.number, text)
            put_off.append(later)
    return put_off
