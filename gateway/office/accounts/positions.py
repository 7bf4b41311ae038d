"""What a party owes a TSO, and what it has lodged against that."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal

from gateway.market import money
from gateway.market.profile import ZERO
from gateway.market.rulebook import Direction, rule_for
from gateway.market.time import Horizon, day_of
from gateway.office.accounts import books, charges
from gateway.office.common.step import Step
from gateway.store import invoices, ledger
from gateway.store.invoices import CHARGES, Charge, Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import COLLATERAL, Collateral, Party


def vat_percent(step: Step, charge: Charge) -> Decimal:
    if charge.vat_percent is not None:
        return charge.vat_percent
    zone = books.rules_of(step, charge).collector(charge.direction).zone
    return books.vat_percent(step, charge.party, zone)


def gross(step: Step, charge: Charge) -> Decimal:
    return charge.net + money.percent_of(charge.net, vat_percent(step, charge))


def debts(step: Step, party: str, such: Callable[[Invoice | Charge], bool]) -> Decimal:
    """With VAT, invoiced or not. No party may set its credits off against them."""
    owed = [amount for each, amount in invoices.unsettled(step.db, party=party) if such(each)]
    for charge in CHARGES.all(step.db, invoice=None, party=party):
        if charge.kind not in charges.CREDITS and such(charge):
            owed.append(gross(step, charge) - charge.prepaid)
    return sum((amount for amount in owed if amount > 0), ZERO)


def debts_on(step: Step, party: str, border: str) -> Decimal:
    return debts(step, party, lambda each: each.direction.border == border)


def debts_to(step: Step, party: str, book: str) -> Decimal:
    return debts(step, party, lambda each: each.book == book)


def covered_debts(step: Step, party: str, book: str) -> Decimal:
    """Those from auctions that need cover."""

    def needs_cover(direction: Direction, horizon: Horizon | None) -> bool:
        covers = step.rules_for(direction).cover
        return any(
            rule_for(covers, direction, each) for each in ([horizon] if horizon else Horizon)
        )

    return debts(step, party, lambda e: e.book == book and needs_cover(e.direction, e.horizon))


def lodged(step: Step, party: str, book: str) -> Collateral:
    return COLLATERAL.first(step.db, party=party, book=book) or Collateral(party, book)


def is_vouched_for(step: Step, party: Party, book: str) -> bool:
    """`--admitted` stands for a sufficient guarantee until an amount is on record."""
    on_record = party.guarantee_stated or COLLATERAL.first(step.db, party=party.eic, book=book)
    return party.admitted and not on_record


def guarantee(step: Step, party: Party, book: str, minimum: Decimal = ZERO) -> Decimal:
    """What is in force and not drawn. One lodged with this TSO counts from the `minimum` up."""
    own = lodged(step, party.eic, book)
    counts = own.guarantee >= minimum and not (own.expires and own.expires < day_of(step.at))
    general = max(party.guarantee - own.drawn_general, ZERO)
    return general + (own.guarantee - own.drawn if counts else ZERO)


def deposit(step: Step, party: str, book: str, as_of: datetime | None = None) -> Decimal:
    """at-si-2010 11.2 b: what was paid in after `as_of` is left out."""
    total = -ledger.balance(step.db, Account.DEPOSIT, party=party, book=book)
    if as_of is not None and as_of < step.at:
        later = (BOOKINGS.c.at > as_of, BOOKINGS.c.credit == Account.DEPOSIT)
        total += ledger.balance(
            step.db, Account.DEPOSIT, *later, party=party, book=book, kind="deposit"
        )
    return max(total, ZERO)


def on_account(step: Step, party: str, book: str) -> Decimal:
    return -ledger.balance(step.db, Account.ON_ACCOUNT, party=party, book=book)
