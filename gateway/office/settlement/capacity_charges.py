"""Charging the price of a right, and invoicing it at once or in instalments."""

from dataclasses import replace
from decimal import Decimal

from gateway.errors import Refusal
from gateway.market import billing, money
from gateway.market.profile import Profile, plain
from gateway.market.time import DeliveryPeriod, day_of
from gateway.office.accounts import books, charges, positions
from gateway.office.accounts.charges import CAPACITY
from gateway.office.common.step import Step
from gateway.office.settlement import invoicing
from gateway.office.settlement.commands import Prepay
from gateway.store.auctions import Auction
from gateway.store.invoices import CHARGES, Charge, Invoice
from gateway.store.ledger import Account
from gateway.store.rights import RIGHTS, Right


def charge_capacity(
    step: Step, auction: Auction, right: Right, billed: Profile, net: Decimal
) -> Invoice | None:
    """Book a right's whole price, as a charge for each month. Returns the invoice, if one is due.

    Each month bears the price by its MWh: of 876,000.00 EUR for a year, April bears 72,000.00.
    """
    terms = billing.terms_for(step.rules_of(auction), auction.direction, right.horizon)
    if invoicing.pays_in_advance(step, right.buyer, terms):
        terms = terms.model_copy(update={"invoiced": "at-once"})
    today = day_of(step.at)
    months = auction.period.interval.months()
    whole = charges.draft(step, right, right.buyer, CAPACITY, terms.article, months[0].first_day)
    whole = replace(whole, net=net, text=_describe(step, auction, auction.period, billed))
    booking = charges.book(step, whole)

    parts = [billed.within(month.interval) for month in months]
    amounts = billing.split(net, [mw.mwh for mw in parts])
    queued = []
    for month, mw, amount in zip(months, parts, amounts, strict=True):
        if not amount:
            continue
        charge = replace(
            whole,
            month=month.first_day,
            net=amount,
            mwh=mw.mwh,
            text=_describe(step, auction, month, mw) if len(months) > 1 else whole.text,
            bill_on=billing.invoice_day(terms, whole.month, month.first_day, today),
        )
        if terms.from_deposit:
            charge = _pay_from_deposit(step, charge)
        queued.append(charges.queue(step, charge, booking))

    due_now = [charge for charge in queued if charge.bill_on <= today]
    if not due_now:
        return None
    return invoicing.issue(step, due_now, description=whole.text if due_now == queued else "")


def _describe(step: Step, auction: Auction, period: DeliveryPeriod, mw: Profile) -> str:
    text = f"Capacity {auction.direction} {period}, {plain(mw.mwh)} MWh"
    if not auction.period.horizon.long_term:
        return text
    price = f"{money.euro(auction.prices[0])} EUR/{step.rules_of(auction).bidding.price_per}"
    return f"{text}: {plain(mw.peak)} MW at {price}"


def _pay_from_deposit(step: Step, charge: Charge) -> Charge:
    """Take a charge from the deposit now, though it is invoiced later (at-si-2010 11.2 c)."""
    amount = min(positions.deposit(step, charge.party, charge.book), positions.gross(step, charge))
    accounts = (Account.DEPOSIT, Account.PREPAID)
    books.post(step, books.trace(charge), "from-deposit", *accounts, amount, charge.text)
    return replace(charge, prepaid=amount)


def prepay(step: Step, command: Prepay) -> str:
    """Put a right's remaining instalments on one invoice (at-si-2010 4.2 b). Returns its id."""
    if RIGHTS.first(step.db, cai=command.cai) is None:
        raise Refusal(f"There is no right {command.cai}. See `gateway rights`.")
    rest = CHARGES.all(step.db, cai=command.cai, kind=CAPACITY, invoice=None)
    if not rest:
        raise Refusal(f"Nothing of {command.cai} is left to invoice.")
    return invoicing.issue(step, rest).id
