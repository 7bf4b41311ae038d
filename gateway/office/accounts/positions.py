"""What a party owes a TSO, and what it has lodged against that."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal

from gateway.market import money
from gateway.market.profile import ZERO
from gateway.market.rulebook import rule_for
from gateway.market.time import Horizon, day_of
from gateway.office.accounts import books, charges
from gateway.office.common.step import Step
from gateway.store import invoices, ledger
from gateway.store.invoices import CHARGES, Charge, Invoice
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import COLLATERAL, Collateral, Party


def vat_percent(step: Step, charge: Charge) -> Decimal:
    """A charge's rate of VAT: the one that is fixed for it, or else today's."""
    if charge.vat_percent is not None:
        return charge.vat_percent
    zone = books.rules_of(step, charge).collector(charge.direction).zone
    return books.vat_percent(step, charge.party, zone)


def gross(step: Step, charge: Charge) -> Decimal:
    """A charge's amount with VAT."""
    return charge.net + money.percent_of(charge.net, vat_percent(step, charge))


def debts(step: Step, party: str, counts: Callable[[Invoice | Charge], bool]) -> Decimal:
    """What a party owes with VAT, invoiced or not, on the invoices and charges that count.

    Its credits do not lower this: only the office sets them off.
    """
    owed = []
    for invoice, amount in invoices.unsettled(step.db, party=party):
        if counts(invoice):
            owed.append(amount)
    for charge in CHARGES.all(step.db, invoice=None, party=party):
        if charge.kind not in charges.CREDITS and counts(charge):
            owed.append(gross(step, charge) - charge.prepaid)
    return sum((amount for amount in owed if amount > 0), ZERO)


def debts_on(step: Step, party: str, border: str) -> Decimal:
    """What a party owes on a border."""
    return debts(step, party, lambda each: each.direction.border == border)


def debts_to(step: Step, party: str, book: str) -> Decimal:
    """What a party owes a TSO."""
    return debts(step, party, lambda each: each.book == book)


def unpaid_months(step: Step, party: str, book: str) -> dict[str, list[Charge]]:
    """The charges for capacity that a party has yet to pay a TSO, by right and in month order."""
    lines = CHARGES.all(step.db, invoice=None, party=party)
    for invoice, amount in invoices.unsettled(step.db, party=party):
        if amount > 0:
            lines = [*lines, *CHARGES.all(step.db, invoice=invoice.id)]
    unpaid = defaultdict(list)
    for charge in sorted(lines, key=lambda each: (each.month, each.id)):
        if charge.kind == charges.CAPACITY and charge.book == book and charge.net > charge.prepaid:
            unpaid[charge.cai].append(charge)
    return unpaid


def _later_instalments(step: Step, party: str, book: str) -> set[int]:
    """The ids of the instalments that need no cover yet. One that is invoiced always does."""
    every_version = (rules for versions in step.versions.values() for rules in versions)
    if not any(rule.instalments for rules in every_version for rule in rules.cover):
        return set()
    later = set()
    for unpaid in unpaid_months(step, party, book).values():
        first = unpaid[0]
        covers = step.rules_for(first.direction, first.month).cover
        rule = rule_for(covers, first.direction, first.horizon)
        if rule and rule.instalments and books.terms_of(step, first).invoiced == "instalments":
            secured = sorted({charge.month for charge in unpaid})[: rule.instalments]
            later |= {charge.id for charge in unpaid if charge.month not in secured}
    return later


def covered_debts(step: Step, party: str, book: str) -> Decimal:
    """What a party owes a TSO from the auctions that need cover."""
    later = _later_instalments(step, party, book)

    def needs_cover(debt: Invoice | Charge) -> bool:
        if debt.book != book or (isinstance(debt, Charge) and debt.id in later):
            return False
        covers = [rule for rules in step.versions[debt.direction.border] for rule in rules.cover]
        horizons = [debt.horizon] if debt.horizon else list(Horizon)
        return any(rule_for(covers, debt.direction, horizon) for horizon in horizons)

    return debts(step, party, needs_cover)


def lodged(step: Step, party: str, book: str) -> Collateral:
    """The guarantee that a party has lodged with a TSO, and what was drawn of its guarantees."""
    return COLLATERAL.first(step.db, party=party, book=book) or Collateral(party, book)


def is_vouched_for(step: Step, party: Party, book: str) -> bool:
    """Whether `--admitted` stands for a sufficient guarantee, as no amount is on record."""
    on_record = party.guarantee_stated or COLLATERAL.first(step.db, party=party.eic, book=book)
    return party.admitted and not on_record


def guarantee(
    step: Step, party: Party, book: str, minimum: Decimal = ZERO, valid_until: date | None = None
) -> Decimal:
    """How much of a party's guarantees a TSO can still draw.

    The general guarantee in the register always counts. One that is lodged with this TSO counts
    until it expires, and only if it is for at least the `minimum` and runs until `valid_until`.
    """
    own = lodged(step, party.eic, book)
    general = max(party.guarantee - own.drawn_general, ZERO)
    expired = own.expires is not None and own.expires < max(
        day_of(step.at), valid_until or date.min
    )
    if expired or own.guarantee < minimum:
        return general
    return general + own.guarantee - own.drawn


def deposit(step: Step, party: str, book: str, as_of: datetime | None = None) -> Decimal:
    """A party's deposit with a TSO, without what was paid in after `as_of` (at-si-2010 11.2 b)."""
    total = -ledger.balance(step.db, Account.DEPOSIT, party=party, book=book)
    if as_of is not None and as_of < step.at:
        later = (BOOKINGS.c.at > as_of, BOOKINGS.c.credit == Account.DEPOSIT)
        total += ledger.balance(
            step.db, Account.DEPOSIT, *later, party=party, book=book, kind="deposit"
        )
    return max(total, ZERO)


def on_account(step: Step, party: str, book: str) -> Decimal:
    """The party's money that a TSO holds for its next invoices, such as an overpayment."""
    return -ledger.balance(step.db, Account.ON_ACCOUNT, party=party, book=book)
