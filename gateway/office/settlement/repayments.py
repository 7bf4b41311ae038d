"""Paying back a deposit, or money on account."""

from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction
from gateway.market.time import day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts import arrears, books, positions
from gateway.office.auctions import cover
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import bank_orders, invoice_document, payments
from gateway.office.settlement.commands import Repay, WithdrawRepayment
from gateway.store import invoices
from gateway.store.invoices import INVOICES, Invoice, Paper
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import Party, known

_WORKING_DAYS_TO_REPAY = 5  # at-si-2010 11.2 a


def repay(step: Step, command: Repay) -> Invoice:
    """Promise a party its money within five working days. It stops counting as cover now."""
    direction = Direction.parse(command.direction)
    collector = step.rules_for(direction).collector(direction)
    party = known(step.db, command.eic)
    source = Account(command.source)
    if source is Account.DEPOSIT:
        what = "its deposit"
        free = _free_deposit(step, party, collector.tso)
    else:
        what = "money on account"
        free = positions.on_account(step, party.eic, collector.tso)
    overdue = arrears.overdue(step, party.eic, collector.tso)
    held_back = sum((left for _, left in overdue), ZERO)
    if source is Account.DEPOSIT:  # what needs cover is already taken off
        free = min(free, positions.deposit(step, party.eic, collector.tso) - held_back)
    else:
        free -= held_back
    amount = free if command.amount is None else command.amount
    if not 0 < amount <= free:
        raise Refusal(
            f"{party.eic} has {euro(max(free, ZERO))} EUR of {what} free with {collector.tso_name}."
            + (f" It is overdue with {euro(held_back)} EUR." if held_back else "")
        )

    repayment = INVOICES.add(step.db, _new_repayment(step, party.eic, direction))
    text = f"{euro(amount)} EUR are paid back by {repayment.due}."
    books.post(step, books.trace(repayment), "repayment", source, Account.RECEIVABLE, amount, text)
    notify(step, party.eic, "repayment", repayment.id, text)
    return repayment


def withdraw(step: Step, command: WithdrawRepayment) -> Decimal:
    """Put what is not paid out of a repayment back where it came from. Returns that amount."""
    repayment = books.known(step, command.invoice)
    if repayment.kind != Paper.REPAYMENT:
        raise Refusal(
            f"{repayment.id} is no repayment. Only what `payment repay` made can be withdrawn."
        )
    left = -invoices.open_amount(step.db, repayment)
    if left <= 0:
        raise Refusal(f"{repayment.id} stands: it is already paid out, set off or withdrawn.")
    if bank_orders.being_paid_out(step, repayment):
        raise Refusal(
            f"{repayment.id} stands: it is in a file of transfers. Withdraw it there first."
        )
    source = Account(BOOKINGS.all(step.db, invoice=repayment.id, kind="repayment")[0].debit)
    text = f"{euro(left)} EUR of {repayment.id} are not paid back. The reason: {command.reason}"
    books.post(step, books.trace(repayment), "repayment", Account.RECEIVABLE, source, left, text)
    notify(step, repayment.party, "repayment", repayment.id, text)
    payments.spread_money_on_account(step, repayment.party, repayment.book)
    return left


def _free_deposit(step: Step, party: Party, book: str) -> Decimal:
    """The part of a deposit that covers nothing. With bids in an open auction, none is free."""
    if bid_in := cover.open_auctions_bid_in(step, party.eic, book):
        raise Refusal(f"The deposit may be needed in {bid_in[0]}. Ask again once that has cleared.")
    return min(positions.deposit(step, party.eic, book), cover.unused(step, party, book))


def _new_repayment(step: Step, party: str, direction: Direction) -> Invoice:
    rules = step.rules_for(direction)
    collector = rules.collector(direction)
    number = invoice_document.next_number(step, collector.zone, Paper.REPAYMENT)
    today = day_of(step.at)
    return Invoice(
        id=number,
        number=number,
        kind=Paper.REPAYMENT,
        book=collector.tso,
        party=party,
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
