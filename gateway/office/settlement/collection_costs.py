"""The costs of a renewed demand for payment, or of a collecting agent (fr-de 6.02)."""

from dataclasses import replace
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import books, charges
from gateway.office.common.step import Step
from gateway.office.settlement import corrections, interest, invoicing
from gateway.office.settlement.commands import ChargeCosts
from gateway.store.invoices import CHARGES, Invoice
from gateway.store.rights import RIGHTS

KIND = "collection-costs"


def charge(step: Step, command: ChargeCosts) -> None:
    """Set the costs of collecting an invoice. The difference is invoiced or credited at once."""
    invoice = books.known(step, command.invoice)
    more = command.amount - sum((left for _, left in _standing(step, invoice)), ZERO)
    if more < 0:
        _take_off(step, invoice, -more, command.reason)
    if more <= 0:
        return
    sold_for = step.auction(invoice.auction).period.first_day if invoice.auction else None
    rules = step.rules_for(invoice.direction, sold_for)
    article = billing.terms_for(rules, invoice.direction, invoice.horizon).collection_costs
    if article is None:
        raise Refusal(f"{rules.name} lets the office charge no costs for collecting {invoice.id}.")
    today = day_of(step.at)
    changes = interest.changes_of_debt(step, invoice)
    if today <= invoice.due or sum(amount for day, amount in changes if day <= invoice.due) <= 0:
        raise Refusal(
            f"Costs are only for a late payment ({rules.cite(article)}). "
            f"{invoice.id} is due on {invoice.due}, and is not late."
        )
    right = RIGHTS.one(step.db, cai=invoice.cai)
    line = replace(
        charges.draft(step, right, invoice.party, KIND, article, today),
        net=more,
        text=f"The costs of collecting {invoice.number}: {command.reason}",
        vat_percent=ZERO,
        about=invoice.id,
        bill_on=today,
    )
    invoicing.issue(step, [charges.arise(step, line)])


def drop(step: Step, invoice: Invoice) -> None:
    """An invoice was paid by its due date after all, so its collection costs the party nothing."""
    corrections.reduce(step, _standing(step, invoice), None, "Paid in time")


def _standing(step: Step, invoice: Invoice) -> list[corrections.Reduction]:
    lines = CHARGES.all(step.db, party=invoice.party, about=invoice.id, kind=KIND)
    return corrections.standing(step, lines)


def _take_off(step: Step, invoice: Invoice, amount: Decimal, why: str) -> None:
    reductions = []
    for line, left in reversed(_standing(step, invoice)):
        reductions.append((line, min(left, amount)))
        amount -= min(left, amount)
    corrections.reduce(step, reductions, None, why)
