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
from gateway.office.settlement import (
    collateral_incidents,
    counterclaims,
    interest,
    invoice_document,
    invoicing,
)
from gateway.office.settlement.commands import RunBilling
from gateway.store import invoices
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.invoices import CHARGES, Charge


def at_deadline(step: Step, deadline: Deadline) -> None:
    """Run a border's billing. The monthly cap comes first, and on a 1st the interest too."""
    border = deadline.border
    has_come = DEADLINES.c.due <= step.at
    cap_event = AccountEvent.MONTHLY_CAP
    for cap in DEADLINES.all(step.db, has_come, border=border, event=cap_event, done=False):
        monthly_cap.apply_cap(step, DEADLINES.change(step.db, cap, done=True))
    if date.fromisoformat(deadline.subject).day == 1:
        for invoice, _ in invoices.unsettled(step.db):
            if invoice.direction.border == border:
                interest.charge(step, invoice, at_month_end=True)
    _run(step, border)
    collateral_incidents.review_all(step)


def by_command(step: Step, _: RunBilling) -> int:
    """Run the billing of every border now. Returns how many documents it has issued."""
    count = sum(_run(step, border) for border in step.rulebooks)
    creditors = {(each.party, each.book) for each, left in invoices.unsettled(step.db) if left < 0}
    for party, book in sorted(creditors):
        counterclaims.settle_all(step, party, book)
    return count


def _run(step: Step, border: str) -> int:
    today = day_of(step.at)
    has_come = CHARGES.c.bill_on <= today
    count = 0
    # Invoices for capacity go first, because they net credits.
    for kinds in (CHARGES.c.kind == CAPACITY, CHARGES.c.kind != CAPACITY):
        waiting = CHARGES.all(step.db, has_come, kinds, invoice=None)
        for lines in grouped(step, _on_border(waiting, border)):
            invoicing.issue(step, lines, instalment=_is_later_instalment(step, lines[0]))
            count += 1
    month_is_over = CHARGES.c.month < today.replace(day=1)
    credits = CHARGES.all(step.db, month_is_over, CHARGES.c.kind.in_(CREDITS), notified=False)
    _notify(step, border, _on_border(credits, border))
    return count


def _on_border(charges: Iterable[Charge], border: str) -> list[Charge]:
    return [charge for charge in charges if charge.direction.border == border]


def _is_later_instalment(step: Step, charge: Charge) -> bool:
    if charge.kind != CAPACITY or charge.bill_on != day_of(step.at):
        return False
    return books.terms_of(step, charge).invoiced == "instalments"


def grouped(step: Step, charges: Iterable[Charge]) -> list[list[Charge]]:
    """Sort charges into the documents that they make, for each party and direction.

    Each long-term right has an invoice of its own, and daily rights share one. Credits share one
    document and other claims another, but the corrections of each invoice stay apart.
    """
    groups: dict[tuple[object, ...], list[Charge]] = defaultdict(list)
    for charge in charges:
        key: object = charge.kind in CREDITS, invoice_document.corrected(step, [charge])
        if charge.kind == CAPACITY:
            key = charge.cai if charge.horizon.long_term else books.terms_of(step, charge)
        groups[charge.party, charge.book, charge.direction, key].append(charge)
    return list(groups.values())


def _notify(step: Step, border: str, lines: Iterable[Charge]) -> None:
    """Tell each holder what it is credited for a month that is over (at-si-2010 14)."""
    months: dict[tuple[str, date], list[Charge]] = defaultdict(list)
    for line in lines:
        months[line.party, line.month].append(CHARGES.change(step.db, line, notified=True))
    for (party, month), own in months.items():
        text = f"Your credits on {border} for {month:%Y-%m}, before VAT: {_totals_by_kind(own)}."
        names = sorted({charge.invoice for charge in own if charge.invoice})
        if names:
            text += f" See {', '.join(names)}."
        waiting = [charge.bill_on for charge in own if charge.invoice is None]
        if waiting:
            text += f" What no invoice has netted by {max(waiting)} gets a credit note."
        notify(step, party, "credits", f"{border} {month:%Y-%m}", text)


def _totals_by_kind(credits: list[Charge]) -> str:
    totals = []
    for kind in CREDITS:
        amount = -sum((credit.net for credit in credits if credit.kind == kind), ZERO)
        if amount:
            totals.append(f"{kind} {euro(amount)} EUR")
    return ", ".join(totals) or "none"
