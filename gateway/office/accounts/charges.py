"""Amounts as they arise: each is booked at once, and waits for its invoice."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import get_args

from gateway.market import billing
from gateway.market.rulebook.payment import CreditKind
from gateway.market.time import add_months, at, day_of
from gateway.office.accounts import arrears, books
from gateway.office.accounts.deadlines import AccountEvent
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.invoices import CHARGES, Charge
from gateway.store.ledger import Account
from gateway.store.rights import Right

# The kinds of charge. The credits are what the office owes a holder.
CAPACITY = "capacity"
INTEREST = "interest"
REAUCTION = "re-auction"
FORFEITURE = "forfeiture"
CREDITS: tuple[str, ...] = get_args(CreditKind)


def waiting_account(kind: str) -> Account:
    """The account in which a charge of this kind stands until it is invoiced."""
    return Account.PAYABLE if kind in CREDITS else Account.ACCRUED


def bill_on(step: Step, border: str, day: date) -> None:
    """Plan a billing run for that day."""
    deadlines.put(step.db, max(at(day), step.at), border, AccountEvent.BILLING, f"{day}")


def draft(step: Step, right: Right, party: str, kind: str, article: str, month: date) -> Charge:
    """A charge without an amount, due to be invoiced once the present month is over."""
    rules = step.rules_of(step.auction(right.auction))
    today = day_of(step.at)
    return Charge(
        id=0,
        booking=0,
        book=rules.collector(right.direction).tso,
        party=party,
        direction=right.direction,
        horizon=right.horizon,
        auction=right.auction,
        cai=right.cai,
        kind=kind,
        article=rules.cite(article),
        text="",
        month=month.replace(day=1),
        net=Decimal(0),
        ready=today,
        bill_on=add_months(today, 1),
    )


def book(step: Step, charge: Charge, *, day: date | None = None, capped: bool = False) -> int:
    """Enter a charge's amount in the ledger. Returns the entry's id."""
    earned = Account.INTEREST if charge.kind == INTEREST else Account.INCOME
    about = books.trace(charge)
    waiting = waiting_account(charge.kind)
    return books.post(
        step, about, charge.kind, waiting, earned, charge.net, charge.text, day=day, capped=capped
    )


def queue(step: Step, charge: Charge, booking: int) -> Charge:
    """Store a booked charge, so that it is invoiced when its day comes."""
    if charge.bill_on > day_of(step.at):
        bill_on(step, charge.direction.border, charge.bill_on)
    return CHARGES.add(step.db, replace(charge, id=CHARGES.next(step.db), booking=booking))


def arise(step: Step, charge: Charge) -> Charge:
    """Book a charge and queue it for its invoice, unless it is for nothing."""
    return queue(step, charge, book(step, charge)) if charge.net else charge


def credit(step: Step, charge: Charge, day: date, *, capped: bool) -> None:
    """Book a credit for a day of delivery, and queue it for an invoice or a credit note.

    The holder is notified once the month is over. A credit that the monthly cap covers may still
    shrink, so no invoice nets it before then.
    """
    today = day_of(step.at)
    rules = books.rules_of(step, charge)
    terms = billing.credits_for(rules, charge.direction, charge.horizon)
    month_over = max(add_months(day, 1), today)
    latest = max(add_months(day, 1 + terms.wait_months), today)
    waiting = replace(charge, ready=month_over if capped else today, bill_on=latest)
    if charge.kind in terms.without_vat:
        waiting = replace(waiting, vat_percent=Decimal(0))
    elif charge.kind == "curtailment":  # a refund bears the VAT of the price
        price = CHARGES.first(
            step.db, cai=charge.cai, party=charge.party, month=charge.month, kind=CAPACITY
        )
        waiting = replace(waiting, vat_percent=price.vat_percent if price else None)
    queue(step, waiting, book(step, charge, day=day, capped=capped))
    bill_on(step, charge.direction.border, month_over)
    if charge.net > 0 or arrears.overdue(step, charge.party, charge.book):
        arrears.ask_for_set_off(step, charge.party, charge.book, charge.direction.border)
