"""The accountant's reports. Amounts and days keep their types, for a spreadsheet's cells."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import DAY, add_months
from gateway.office.accounts import books, charges
from gateway.office.views.lookup import Record, known_party, present
from gateway.store import ledger
from gateway.store.invoices import CHARGES, INVOICES
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.parties import PARTIES
from gateway.store.rows import Where

# What a party owes a TSO on balance, invoiced or not. Its deposit is its own money.
_OF_A_PARTY = (
    Account.RECEIVABLE,
    Account.ACCRUED,
    Account.PAYABLE,
    Account.ON_ACCOUNT,
    Account.PREPAID,
)


@dataclass(frozen=True)
class Report:
    columns: tuple[str, ...]
    rows: list[tuple[object, ...]]

    @property
    def records(self) -> list[Record]:
        return [dict(zip(self.columns, map(_as_text, row), strict=True)) for row in self.rows]


def _as_text(value: object) -> object:
    if isinstance(value, Decimal):
        return euro(value)
    return value.isoformat() if isinstance(value, date) else value


@dataclass(frozen=True)
class Scope:
    """One TSO's book or all, and one month or all time."""

    today: date
    payee: str | None = None
    month: date | None = None

    def books(self, db: Connection) -> list[Where]:
        if self.payee and not known_party(db, self.payee).tso:
            raise Refusal(f"{self.payee} is no TSO of this office, and has no books.")
        return [BOOKINGS.c.book == self.payee] if self.payee else []

    def up_to_its_end(self, db: Connection) -> list[Where]:
        ends = [BOOKINGS.c.booked < add_months(self.month, 1)] if self.month else []
        return self.books(db) + ends


def statement(db: Connection, eic: str, scope: Scope) -> Report:
    """A party's account with each TSO, with VAT and payments, and the balance after each entry."""
    rows: list[tuple[object, ...]] = []
    entries = BOOKINGS.all(db, *scope.up_to_its_end(db), party=known_party(db, eic).eic)
    for book in sorted({entry.book for entry in entries}):
        changes = [(e, sum(map(e.effect_on, _OF_A_PARTY), ZERO)) for e in entries if e.book == book]
        balance = sum(
            (amount for e, amount in changes if scope.month and e.booked < scope.month), ZERO
        )
        if scope.month:
            rows.append(
                (book, scope.month, "balance", None, None, "Brought forward", None, balance)
            )
        for e, amount in changes:
            if amount and not (scope.month and e.booked < scope.month):
                balance += amount
                rows.append((book, e.booked, e.kind, e.invoice, e.auction, e.text, amount, balance))
    return Report(("payee", "day", "kind", "invoice", "auction", "text", "amount", "balance"), rows)


def open_items(db: Connection, scope: Scope) -> Report:
    """As they stood at the month's end. What a TSO owes is negative."""
    day = min(add_months(scope.month, 1) - DAY, scope.today) if scope.month else scope.today
    names, where = {party.eic: party.name for party in PARTIES.all(db)}, scope.up_to_its_end(db)
    rows: list[tuple[object, ...]] = []
    for name, left in ledger.balances(db, Account.RECEIVABLE, "invoice", *where).items():
        if left:
            e = INVOICES.one(db, id=name)
            late = max((day - e.due).days, 0)
            rows.append(
                (e.book, e.party, names[e.party], e.id, e.issued, e.due, e.gross, left, late)
            )
    for book in ledger.balances(db, Account.ON_ACCOUNT, "book", *where):
        for party, left in ledger.balances(
            db, Account.ON_ACCOUNT, "party", *where, book=book
        ).items():
            if left:
                rows.append((book, party, names[party], "on account", None, None, None, left, None))
    columns = (
        "payee",
        "party",
        "name",
        "invoice",
        "issued",
        "due",
        "gross",
        "open",
        "days_overdue",
    )
    return Report(columns, sorted(rows, key=lambda row: tuple(map(str, row[:4]))))


def trial_balance(db: Connection, scope: Scope) -> Report:
    """Debit balances are positive, and each book's total is 0."""
    sums: dict[str, dict[str, list[Decimal]]] = defaultdict(lambda: defaultdict(lambda: [ZERO] * 3))
    for entry in BOOKINGS.all(db, *scope.up_to_its_end(db)):
        earlier = scope.month and entry.booked < scope.month
        sums[entry.book][entry.debit][0 if earlier else 1] += entry.amount
        sums[entry.book][entry.credit][0 if earlier else 2] += (
            -entry.amount if earlier else entry.amount
        )
    rows: list[tuple[object, ...]] = []
    for book, accounts in sorted(sums.items()):
        total = [sum(column, ZERO) for column in zip(*accounts.values(), strict=True)]
        for account, (opening, debit, credit) in [*sorted(accounts.items()), ("total", total)]:
            rows.append((book, account, opening, debit, credit, opening + debit - credit))
    return Report(("payee", "account", "opening", "debit", "credit", "closing"), rows)


def entries(db: Connection, scope: Scope) -> Report:
    columns = (
        *("id", "booked", "value_day", "book", "debit", "credit", "amount", "kind", "party"),
        *("invoice", "auction", "cai", "article", "text"),
    )
    since = [BOOKINGS.c.booked >= scope.month] if scope.month else []
    found = BOOKINGS.all(db, *scope.up_to_its_end(db), *since)
    headings = tuple("payee" if name == "book" else name for name in columns)
    return Report(headings, [tuple(getattr(entry, name) for name in columns) for entry in found])


def income(db: Connection, scope: Scope) -> Report:
    """By month of delivery, before VAT: a row for each TSO with its share, and what it collects."""
    now, rows = present(db), []
    scope.books(db)
    months: dict[tuple[str, date], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    last = {}
    where = [CHARGES.c.month == scope.month] if scope.month else []
    for charge in CHARGES.all(db, CHARGES.c.kind != charges.INTEREST, *where):
        key = charge.direction.border, charge.month
        months[key]["credits" if charge.kind in charges.CREDITS else "revenue"] += charge.net
        months[key][charge.book] += charge.net
        last[key] = charge
    for (border, month), sums in sorted(months.items()):
        total = sums["revenue"] + sums["credits"]
        rules = books.rules_of(now, last[border, month])
        shares = dict.fromkeys(rules.tsos, ZERO) | billing.shares(rules, total)
        for tso, share in shares.items():
            if scope.payee in (None, tso):
                figures = (
                    sums["revenue"],
                    sums["credits"],
                    total,
                    tso,
                    share,
                    sums[tso],
                    share - sums[tso],
                )
                rows.append((border, f"{month:%Y-%m}", *figures))
    columns = (
        "border",
        "month",
        "revenue",
        "credits",
        "income",
        "tso",
        "share",
        "collects",
        "to_receive",
    )
    return Report(columns, list(rows))
