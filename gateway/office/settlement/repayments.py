"""Paying back a deposit, or money on account."""

from decimal import Decimal

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction
from gateway.market.time import day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books, positions
from gateway.office.auctions import cover
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import invoice_document
from gateway.office.settlement.commands import Repay
from gateway.store.invoices import INVOICES, Invoice, Paper
from gateway.store.ledger import Account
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
    amount = free if command.amount is None else command.amount
    if not 0 < amount <= free:
        raise Refusal(
            f"{party.eic} has {euro(max(free, ZERO))} EUR of {what} free with {collector.tso_name}."
        )

    repayment = INVOICES.add(step.db, _new_repayment(step, party.eic, direction))
    text = f"{euro(amount)} EUR are paid back by {repayment.due}."
    books.post(step, books.trace(repayment), "repayment", source, Account.RECEIVABLE, amount, text)
    notify(step, party.eic, "repayment", repayment.id, text)
    return repayment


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
