"""Lodging, drawing and paying back collateral, and a guarantee's expiry."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, at, day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books, positions
from gateway.office.accounts.books import Trace
from gateway.office.auctions import cover
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.parties.commands import PartyDetails
from gateway.office.settlement import exclusion, invoice_document, payments
from gateway.office.settlement.commands import LodgeCollateral, Repay
from gateway.office.settlement.deadlines import SettlementEvent
from gateway.store import alerts, deadlines, invoices
from gateway.store.deadlines import Deadline
from gateway.store.invoices import INVOICES, Invoice, Paper
from gateway.store.ledger import Account
from gateway.store.parties import COLLATERAL, PARTIES, Collateral, known

_NOTICE_OF_EXPIRY = 30 * DAY
_WORKING_DAYS_TO_REPAY = 5  # at-si-2010 11.2 a


def _store(step: Step, collateral: Collateral) -> None:
    COLLATERAL.remove(step.db, collateral)
    COLLATERAL.add(step.db, collateral)


def lodge(step: Step, command: LodgeCollateral) -> None:
    direction = Direction.parse(command.direction)
    rules, party = step.rules_for(direction), known(step.db, command.eic)
    own = positions.lodged(step, party.eic, rules.collector(direction).tso)
    for rule in rules.cover:
        if (
            rule.direction in (None, str(direction))
            and 0 < (command.guarantee or 0) < rule.minimum_guarantee
        ):
            raise Refusal(
                f"A guarantee for {direction} is at least {euro(rule.minimum_guarantee)} EUR "
                f"({rules.cite(rule.article)})."
            )
    if command.guarantee is not None:
        own = replace(own, guarantee=command.guarantee, expires=None, drawn=ZERO)
    if command.expires:
        if command.expires < day_of(step.at) or not own.guarantee:
            raise Refusal(
                "--expires needs a guarantee with this TSO, and a day that has not passed."
            )
        own = replace(own, expires=command.expires)
    _store(step, own)
    if command.expires or command.guarantee is not None:
        subject = f"{party.eic} {own.book}"
        alerts.resolve(step.db, f"expiry {subject}")
        for border in step.rulebooks:
            deadlines.drop(step.db, border, subject, SettlementEvent.GUARANTEE_EXPIRY)
        if own.expires:
            warning = max(at(own.expires - _NOTICE_OF_EXPIRY), step.at)
            deadlines.put(step.db, warning, rules.border, SettlementEvent.GUARANTEE_EXPIRY, subject)
    if command.deposit is not None:
        change = command.deposit - positions.deposit(step, party.eic, own.book)
        pay_in(
            step, party.eic, own.book, change, Account.BANK, "The deposit's balance, as recorded"
        )
    exclusion.review(step, party.eic)


def renew(step: Step, details: PartyDetails) -> None:
    """A guarantee that is stated anew is whole again."""
    if details.guarantee is not None:
        for own in COLLATERAL.all(step.db, party=details.eic):
            COLLATERAL.change(step.db, own, drawn_general=ZERO)
        exclusion.review(step, details.eic)


def pay_in(
    step: Step,
    party: str,
    book: str,
    amount: Decimal,
    source: Account,
    text: str,
    day: date | None = None,
) -> None:
    books.post(
        step, Trace(book, party), "deposit", source, Account.DEPOSIT, amount, text, value_day=day
    )


def at_expiry(step: Step, deadline: Deadline) -> None:
    """It runs a month before the last day, and again after it."""
    own = positions.lodged(step, *deadline.subject.split())
    if own.expires is None:
        return
    over = own.expires < day_of(step.at)
    text = (
        f"The guarantee of {euro(own.guarantee)} EUR with "
        f"{PARTIES.one(step.db, eic=own.book).name} "
        + (f"ended on {own.expires}, and no longer counts." if over else f"ends on {own.expires}.")
    )
    notify(step, own.party, "guarantee", own.book, text)
    step.alert(f"expiry {deadline.subject}", f"{own.party}: {text}")
    if not over:
        deadlines.put(
            step.db,
            at(own.expires + DAY),
            deadline.border,
            SettlementEvent.GUARANTEE_EXPIRY,
            deadline.subject,
        )


def draw(step: Step, invoice: Invoice) -> Decimal:
    """First the deposit, then the guarantee. Returns what they have settled."""
    party, about = PARTIES.one(step.db, eic=invoice.party), books.trace(invoice)
    left = max(invoices.open_amount(step.db, invoice), ZERO)
    cash = min(left, positions.deposit(step, party.eic, invoice.book))
    called = min(left - cash, positions.guarantee(step, party, invoice.book))
    books.post(
        step, about, "from-deposit", Account.DEPOSIT, Account.RECEIVABLE, cash, "Deposit drawn"
    )
    books.post(
        step,
        about,
        "from-guarantee",
        Account.GUARANTOR,
        Account.RECEIVABLE,
        called,
        "Guarantee drawn",
    )
    if called:
        own = positions.lodged(step, party.eic, invoice.book)
        general = min(called, max(party.guarantee - own.drawn_general, ZERO))
        own = replace(own, drawn=own.drawn + called - general)
        _store(step, replace(own, drawn_general=own.drawn_general + general))
        text = (
            f"Call {euro(called)} EUR from the bank that guarantees for {party.eic}, "
            f"with the reference CALL {invoice.id}."
        )
        step.alert(f"call {invoice.id}", text)
    payments.follow_up(step, invoice)
    return cash + called


def repay(step: Step, command: Repay) -> Invoice:
    """at-si-2010 11.2 a: the money stops counting now, and is paid within five working days."""
    direction, source = Direction.parse(command.direction), Account(command.source)
    rules, party = step.rules_for(direction), known(step.db, command.eic)
    collector = rules.collector(direction)
    free = positions.on_account(step, party.eic, collector.tso)
    if source is Account.DEPOSIT:
        if bid_in := cover.open_auctions_bid_in(step, party.eic, collector.tso):
            raise Refusal(
                f"The deposit may be needed in {bid_in[0]}. Ask again once that has cleared."
            )
        free = min(
            positions.deposit(step, party.eic, collector.tso),
            cover.unused(step, party, collector.tso),
        )
    amount = free if command.amount is None else command.amount
    if not 0 < amount <= free:
        what = "its deposit" if source is Account.DEPOSIT else "money on account"
        raise Refusal(
            f"{party.eic} has {euro(max(free, ZERO))} EUR of {what} free with {collector.tso_name}."
        )
    number, today = (
        invoice_document.next_number(step, collector.zone, Paper.REPAYMENT),
        day_of(step.at),
    )
    repayment = Invoice(
        id=number,
        number=number,
        kind=Paper.REPAYMENT,
        book=collector.tso,
        party=party.eic,
        direction=direction,
        horizon=None,
        auction=None,
        cai=None,
        article=rules.cite(rules.payment.article),
        issued=today,
        due=add_working_days(rules.calendar, today, _WORKING_DAYS_TO_REPAY),
        net=ZERO,
        vat=ZERO,
    )
    INVOICES.add(step.db, repayment)
    text = f"{euro(amount)} EUR are paid back by {repayment.due}."
    books.post(step, books.trace(repayment), "repayment", source, Account.RECEIVABLE, amount, text)
    notify(step, party.eic, "repayment", number, text)
    return repayment
