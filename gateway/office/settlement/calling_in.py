"""Making all debts of an excluded party due at once."""

from gateway.market.rulebook import Rulebook
from gateway.market.time import day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts.charges import CREDITS
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import dunning, interest, invoicing, month_end
from gateway.store import invoices
from gateway.store.invoices import CHARGES, INVOICES


def call_in_debts(step: Step, party: str, rules: Rulebook) -> None:
    """Make all of an excluded party's debts on a border due in a few days (at-ch-2011 7.2)."""
    if rules.payment.working_days_after_exclusion is None:
        return
    due = add_working_days(
        rules.calendar, day_of(step.at), rules.payment.working_days_after_exclusion
    )
    for invoice, amount in invoices.unsettled(step.db, party=party):
        if amount > 0 and invoice.direction.border == rules.border:
            interest.charge(step, invoice)
            if invoice.due > due:
                dunning.schedule(step, INVOICES.change(step.db, invoice, due=due))
                text = f"With your exclusion, {invoice.number} is due on {due}."
                notify(step, party, "payment-reminder", invoice.number, text)
    waiting = CHARGES.all(step.db, CHARGES.c.kind.not_in(CREDITS), invoice=None, party=party)
    on_this_border = [charge for charge in waiting if charge.direction.border == rules.border]
    for lines in month_end.grouped(step, on_this_border):
        invoicing.issue(step, lines, due=due)
