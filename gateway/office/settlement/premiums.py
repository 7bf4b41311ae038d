"""A premium on compensation is lost when the right is overdue, and returns if it was paid."""

from gateway.office.common.step import Step
from gateway.office.curtailment import compensation
from gateway.store.invoices import Invoice
from gateway.store.orders import CUTS


def review(step: Step, invoice: Invoice) -> None:
    """Book anew the compensation that the buyer has got for the right on this invoice."""
    if not (invoice.horizon and invoice.cai):
        return
    for cut in CUTS.all(step.db, cai=invoice.cai, holder=invoice.party):
        amount = compensation.amount_for(step, cut)
        if amount < cut.compensation:
            compensation.update(step, cut, f"No premium, as {invoice.number} is overdue")
        elif amount > cut.compensation:
            compensation.update(step, cut, f"The premium, as {invoice.number} was paid")
