"""The billing run: every charge whose day has come gets its invoice, and holders their notice."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import books, monthly_cap
from gateway.office.accounts.charges import CAPACITY, CREDITS
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import interest, invoice_document, invoicing
from gateway.office.settlement.commands import RunBilling
from gateway.store import invoices
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.invoices import CHARGES, Charge


def at_deadline(step: Step, deadline: Deadline) -> None:
    due = DEADLINES.c.due <= step.at
    for cap in DEADLINES.all(
        step.db, due, border=deadline.border, event=AccountEvent.MONTHLY_CAP, done=False
    ):
        monthly_cap.apply_cap(step, DEADLINES.change(step.db, cap, done=True))
    if date.fromisoformat(deadline.subject).day == 1:
        for invoice, _ in invoices.unsettled(step.db):
            if invoice.direction.border == deadline.border:
                interest.charge(step, invoice, at_month_end=True)
    _run(step, deadline.border)


def by_command(step: Step, _: RunBilling) -> int:
    """Returns the number of documents that were still to be issued."""
    return sum(_run(step, border) for border in step.rulebooks)


def _run(step: Step, border: str) -> int:
    def on_border(found: Iterable[Charge]) -> list[Charge]:
        return [charge for charge in found if charge.direction.border == border]

    due, count = CHARGES.c.bill_on <= day_of(step.at), 0
    for which in (CHARGES.c.kind == CAPACITY, CHARGES.c.kind != CAPACITY):  # the first net credits
        for lines in grouped(step, on_border(CHARGES.all(step.db, due, which, invoice=None))):
            later = (
                lines[0].kind == CAPACITY
                and books.terms_of(step, lines[0]).invoiced == "instalments"
            )
            invoicing.issue(step, lines, instalment=later and lines[0].bill_on == day_of(step.at))
            count += 1
    over = (CHARGES.c.month < day_of(step.at).replace(day=1), CHARGES.c.kind.in_(CREDITS))
    _notify(step, border, on_border(CHARGES.all(step.db, *over, notified=False)))
    return count


def grouped(step: Step, charges: Iterable[Charge]) -> list[list[Charge]]:
    """An invoice for each long-term right; one for a direction's days, its claims, its credits."""
    groups: dict[tuple[object, ...], list[Charge]] = defaultdict(list)
    for charge in charges:
        key: object = charge.kind in CREDITS, invoice_document.corrected(step, [charge])
        if charge.kind == CAPACITY:
            key = charge.cai if charge.horizon.long_term else books.terms_of(step, charge)
        groups[charge.party, charge.book, charge.direction, key].append(charge)
    return list(groups.values())


def _notify(step: Step, border: str, lines: Iterable[Charge]) -> None:
    """at-si-2010 14: by the 5th a holder learns what it is due for the month."""
    months: dict[tuple[str, date], list[Charge]] = defaultdict(list)
    for line in lines:
        months[line.party, line.month].append(CHARGES.change(step.db, line, notified=True))
    for (party, month), own in months.items():
        totals = {kind: -sum((c.net for c in own if c.kind == kind), ZERO) for kind in CREDITS}
        amounts = ", ".join(
            f"{kind} {euro(amount)} EUR" for kind, amount in totals.items() if amount
        )
        text = f"Your credits on {border} for {month:%Y-%m}, before VAT: {amounts or 'none'}."
        if names := sorted({charge.invoice for charge in own if charge.invoice}):
            text += f" See {', '.join(names)}."
        if waiting := [charge.bill_on for charge in own if charge.invoice is None]:
            text += f" What no invoice has netted by {max(waiting)} gets a credit note."
        notify(step, party, "credits", f"{border} {month:%Y-%m}", text)
