"""Lodging and drawing collateral, and a guarantee's expiry."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction, Rulebook
from gateway.market.time import DAY, at, day_of
from gateway.office.accounts import books, positions
from gateway.office.accounts.books import Trace
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.commands import PartyDetails
from gateway.office.settlement import collateral_incidents, exclusion, payments
from gateway.office.settlement.commands import LodgeCollateral
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import alerts, deadlines, invoices
from gateway.store.deadlines import Deadline
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import COLLATERAL, PARTIES, Collateral, Party, known

_NOTICE_OF_EXPIRY = 30 * DAY


def _store(step: Step, collateral: Collateral) -> None:
    COLLATERAL.remove(step.db, collateral)
    COLLATERAL.add(step.db, collateral)


def lodge(step: Step, command: LodgeCollateral) -> None:
    """Record a party's guarantee, its expiry or its deposit with a direction's collecting TSO."""
    direction = Direction.parse(command.direction)
    rules = step.rules_for(direction)
    party = known(step.db, command.eic)
    own = positions.lodged(step, party.eic, rules.collector(direction).tso)
    if command.guarantee is not None:
        _check_minimum(rules, direction, command.guarantee)
        own = replace(own, guarantee=command.guarantee, expires=None, drawn=ZERO)
    if command.expires:
        if command.expires < day_of(step.at) or not own.guarantee:
            raise Refusal(
                "--expires needs a guarantee with this TSO, and a day that has not passed."
            )
        own = replace(own, expires=command.expires)
    _store(step, own)
    if command.expires or command.guarantee is not None:
        _plan_expiry(step, own, rules.border)
    if command.deposit is not None:
        change = command.deposit - positions.deposit(step, party.eic, own.book)
        text = "The deposit's balance, as recorded"
        pay_in(step, party.eic, own.book, change, Account.BANK, text)
    _confirm(step, party, own.book)
    exclusion.review(step, party.eic)
    collateral_incidents.review(step, party.eic)


def _confirm(step: Step, party: Party, book: str) -> None:
    """Tell the party what is on record, so that it can spot a mistake."""
    text = (
        f"Your collateral with {PARTIES.one(step.db, eic=book).name} is now a guarantee of "
        f"{euro(positions.guarantee(step, party, book))} EUR and a deposit of "
        f"{euro(positions.deposit(step, party.eic, book))} EUR."
    )
    notify(step, party.eic, "collateral", book, text)


def _check_minimum(rules: Rulebook, direction: Direction, guarantee: Decimal) -> None:
    for rule in rules.cover:
        if rule.direction in (None, str(direction)) and 0 < guarantee < rule.minimum_guarantee:
            raise Refusal(
                f"A guarantee for {direction} is at least {euro(rule.minimum_guarantee)} EUR "
                f"({rules.cite(rule.article)})."
            )


def _plan_expiry(step: Step, own: Collateral, border: str) -> None:
    """Plan the warning that a guarantee expires, in place of any earlier one."""
    subject = f"{own.party} {own.book}"
    alerts.resolve(step.db, f"expiry {subject}")
    for each in step.rulebooks:
        deadlines.drop(step.db, each, subject, SettlementEvent.GUARANTEE_EXPIRY)
    if own.expires:
        warning = max(at(own.expires - _NOTICE_OF_EXPIRY), step.at)
        deadlines.put(step.db, warning, border, SettlementEvent.GUARANTEE_EXPIRY, subject)


def renew(step: Step, details: PartyDetails) -> None:
    """Make a party's general guarantee whole again when the operator states it anew."""
    if details.guarantee is not None:
        for own in COLLATERAL.all(step.db, party=details.eic):
            COLLATERAL.change(step.db, own, drawn_general=ZERO)
        exclusion.review(step, details.eic)
        collateral_incidents.review(step, details.eic)


def pay_in(
    step: Step,
    party: str,
    book: str,
    amount: Decimal,
    source: Account,
    text: str,
    day: date | None = None,
) -> None:
    """Add an amount to a party's deposit with a TSO. A negative one is taken out."""
    books.post(
        step, Trace(book, party), "deposit", source, Account.DEPOSIT, amount, text, value_day=day
    )


def at_expiry(step: Step, deadline: Deadline) -> None:
    """Tell of a guarantee's end: a month before its last day, and again after that day."""
    party, book = deadline.subject.split()
    own = positions.lodged(step, party, book)
    if own.expires is None:
        return
    has_ended = own.expires < day_of(step.at)
    tso = PARTIES.one(step.db, eic=book).name
    text = f"The guarantee of {euro(own.guarantee)} EUR with {tso} "
    if has_ended:
        text += f"ended on {own.expires}, and no longer counts."
    else:
        text += f"ends on {own.expires}."
    notify(step, party, "guarantee", book, text)
    step.alert(f"expiry {deadline.subject}", f"{party}: {text}")
    collateral_incidents.review(step, party)
    if not has_ended:
        event = SettlementEvent.GUARANTEE_EXPIRY
        deadlines.put(step.db, at(own.expires + DAY), deadline.border, event, deadline.subject)


def draw(step: Step, invoice: Invoice) -> Decimal:
    """Settle an invoice from the deposit, and then from the guarantee. Returns how much that is."""
    party = PARTIES.one(step.db, eic=invoice.party)
    left = max(invoices.open_amount(step.db, invoice), ZERO)
    cash = min(left, positions.deposit(step, party.eic, invoice.book))
    called = min(left - cash, positions.guarantee(step, party, invoice.book))
    about = books.trace(invoice)
    owed = Account.RECEIVABLE
    books.post(step, about, "from-deposit", Account.DEPOSIT, owed, cash, "Deposit drawn")
    books.post(step, about, "from-guarantee", Account.GUARANTOR, owed, called, "Guarantee drawn")
    if called:
        call_guarantee(step, party, invoice, called)
    payments.follow_up(step, invoice)
    return cash + called


def undo_draw(step: Step, invoice: Invoice, ran_after: int, paid_on: date) -> Decimal:
    """Give back what a default has drawn, and open the invoice by that much. Returns the amount.

    What a guarantor has already paid stays on the invoice, and the operator is told.
    """
    about = books.trace(invoice)
    owed = Account.RECEIVABLE
    text = "Draw undone"
    entries = BOOKINGS.all(step.db, BOOKINGS.c.id > ran_after, invoice=invoice.id)
    draws = [each for each in entries if each.kind in ("from-deposit", "from-guarantee")]
    uncalled = max(payments.drawn(step, invoice), ZERO)
    for each in draws:
        accounts = (Account(each.credit), Account(each.debit))
        books.post(step, about, each.kind, *accounts, each.amount, text, value_day=each.value_day)
    called = sum((each.effect_on(Account.GUARANTOR) for each in draws), ZERO)
    if called > uncalled:
        text = "Paid since the draw"
        made_good = called - uncalled
        books.post(
            step,
            about,
            "from-guarantee",
            Account.GUARANTOR,
            owed,
            made_good,
            text,
            value_day=paid_on,
        )
    payments.restore_guarantee(step, invoice, uncalled)
    if called:
        step.alert(
            f"call {invoice.id}",
            f"The draw of {euro(called)} EUR for {invoice.id} is undone. Withdraw the call on the "
            "guarantor. If it has paid, that money ends up on the party's account: pay it back.",
        )
    return uncalled + sum((each.effect_on(Account.DEPOSIT) for each in draws), ZERO)


def call_guarantee(step: Step, party: Party, invoice: Invoice, amount: Decimal) -> None:
    """Mark an amount as drawn, first of the general guarantee, and ask the operator to call it."""
    own = positions.lodged(step, party.eic, invoice.book)
    general = min(amount, max(party.guarantee - own.drawn_general, ZERO))
    lodged = amount - general
    _store(step, replace(own, drawn=own.drawn + lodged, drawn_general=own.drawn_general + general))
    text = (
        f"Call {euro(amount)} EUR from the bank that guarantees for {party.eic}, "
        f"with the reference CALL {invoice.id}."
    )
    step.alert(f"call {invoice.id}", text)
