"""Making an entry in the ledger, and finding the terms and rates that it goes by."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gateway.config.office import InterestRate, Payee, VatRate
from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.payment import Terms
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.store import invoices
from gateway.store.bank import BILLING, Billing
from gateway.store.invoices import Charge, Invoice
from gateway.store.ledger import BOOKINGS, Account, Booking


class Trace(NamedTuple):
    """What a ledger entry refers to: the TSO's book, and the party, right, article and invoice."""

    book: str
    party: str | None = None
    auction: str | None = None
    cai: str | None = None
    article: str = ""
    invoice: str | None = None


def trace(source: Invoice | Charge, invoice: str | None = None) -> Trace:
    """What an entry about this invoice or charge refers to. A charge may be given its invoice."""
    name = source.id if isinstance(source, Invoice) else invoice
    return Trace(source.book, source.party, source.auction, source.cai, source.article, name)


def post(
    step: Step,
    about: Trace,
    kind: str,
    debit: Account,
    credit: Account,
    amount: Decimal,
    text: str,
    *,
    value_day: date | None = None,
    day: date | None = None,
    capped: bool = False,
) -> int:
    """Enter an amount in the ledger. Returns the entry's id, or 0 if the amount is zero.

    A negative amount swaps debit and credit. `value_day` is the day from which the money counts, by
    default today. `day` and `capped` are for credits: see `Booking`.
    """
    if not amount:
        return 0
    booking = Booking(
        id=BOOKINGS.next(step.db),
        at=step.at,
        step=step.seq,
        kind=kind,
        debit=debit if amount > 0 else credit,
        credit=credit if amount > 0 else debit,
        amount=abs(amount),
        text=text,
        booked=day_of(step.at),
        value_day=value_day or day_of(step.at),
        day=day,
        capped=capped,
        **about._asdict(),
    )
    return BOOKINGS.add(step.db, booking).id


def known(step: Step, name: str) -> Invoice:
    """The invoice with this id or number. An unknown one is refused."""
    found = invoices.named(step.db, name)
    if found is None:
        raise Refusal(f"There is no invoice {name}. See `gateway invoice list`.")
    return found


def rules_of(step: Step, source: Invoice | Charge) -> Rulebook:
    """The rulebook that an invoice or charge goes by: its auction's, or else the one in force."""
    if source.auction is None:
        return step.rules_for(source.direction)
    return step.rules_of(step.auction(source.auction))


def terms_of(step: Step, source: Invoice | Charge) -> Terms:
    """The terms of payment of an invoice or charge."""
    return billing.terms_for(rules_of(step, source), source.direction, source.horizon)


def details(step: Step, party: str) -> Billing:
    """A party's billing details, which are empty until the operator sets them."""
    return BILLING.first(step.db, party=party) or Billing(party)


def payee(step: Step, tso: str) -> Payee:
    """A TSO's name, address and bank account from `office.toml`, or empty ones."""
    for each in step.settings.payees:
        if each.tso == tso:
            return each
    return Payee(tso=tso)


def rate_on(rates: Iterable[VatRate | InterestRate], day: date) -> Decimal:
    """The rate that a dated table has for a day. Before its first date, its first rate holds."""
    table = sorted((rate.since, rate.percent) for rate in rates)
    if not table:
        return Decimal(0)
    _, in_force = table[0]
    for since, percent in table:
        if since <= day:
            in_force = percent
    return in_force


def vat_exemption(step: Step, party: str, zone: str) -> str | None:
    """Why a TSO in this zone charges the party no VAT, or None if it does charge it."""
    own = details(step, party)
    return own.vat if own.vat != "standard" and own.country != zone else None


def vat_percent(step: Step, party: str, zone: str) -> Decimal:
    """The rate of VAT that a TSO in this zone charges the party today."""
    if vat_exemption(step, party, zone):
        return Decimal(0)
    return rate_on((rate for rate in step.settings.vat if rate.country == zone), day_of(step.at))
