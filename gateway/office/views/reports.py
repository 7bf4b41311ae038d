"""The accountant's reports. Amounts and days keep their types, for a spreadsheet's cells."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import DAY, add_months
from gateway.office.accounts import books, charges
from gateway.office.views import parties
from gateway.office.views.chart_of_accounts import Chart
from gateway.office.views.lookup import Record, known_party, present
from gateway.store import ledger
from gateway.store.bank import BILLING
from gateway.store.invoices import CHARGES, INVOICES, Charge
from gateway.store.ledger import BOOKINGS, Account, Booking
from gateway.store.rows import Where

# What a party owes a TSO on balance, invoiced or not. Its deposit is its own money.
_OF_A_PARTY = (
    Account.RECEIVABLE,
    Account.ACCRUED,
    Account.PAYABLE,
    Account.ON_ACCOUNT,
    Account.PREPAID,
)
Row = tuple[object, ...]


@dataclass(frozen=True)
class Report:
    """A table with a heading for each column."""

    columns: tuple[str, ...]
    rows: list[Row]

    @property
    def records(self) -> list[Record]:
        """The rows for printing, with amounts and days as text."""
        return [dict(zip(self.columns, map(_as_text, row), strict=True)) for row in self.rows]


def _as_text(value: object) -> object:
    if isinstance(value, Decimal):
        return euro(value)
    return value.isoformat() if isinstance(value, date) else value


@dataclass(frozen=True)
class Scope:
    """What a report covers: one TSO's book or all, and one month or all time."""

    today: date
    payee: str | None = None
    month: date | None = None
    chart: Chart = field(default_factory=Chart)

    def check_payee(self, db: Connection) -> None:
        """Refuse a payee that is no TSO."""
        if self.payee and not known_party(db, self.payee).tso:
            raise Refusal(f"{self.payee} is no TSO of this office, and has no books.")

    def up_to_its_end(self, db: Connection) -> list[Where]:
        """The conditions for the bookings of these books, up to the end of the month."""
        self.check_payee(db)
        where = []
        if self.payee:
            where.append(BOOKINGS.c.book == self.payee)
        if self.month:
            where.append(BOOKINGS.c.booked < add_months(self.month, 1))
        return where

    def is_brought_forward(self, booking: Booking) -> bool:
        """Whether a booking lies before the month, and so counts only in its opening balance."""
        return self.month is not None and booking.booked < self.month


def vat_ids(db: Connection) -> dict[str, str | None]:
    """The parties' present VAT numbers, by their EICs."""
    return {details.party: details.vat_id for details in BILLING.all(db)}


def statement(db: Connection, eic: str, scope: Scope) -> Report:
    """A party's account with each TSO, with VAT and payments, and the balance after each entry."""
    party = known_party(db, eic)
    bookings = BOOKINGS.all(db, *scope.up_to_its_end(db), party=party.eic)
    rows: list[Row] = []
    for book in sorted({booking.book for booking in bookings}):
        rows += _account(book, [each for each in bookings if each.book == book], scope)
    whose = (party.name, vat_ids(db).get(party.eic))
    columns = ("payee", "day", "kind", "invoice", "auction", "text", "amount", "balance")
    return Report((*columns, "name", "vat_id"), [(*row, *whose) for row in rows])


def _account(book: str, bookings: list[Booking], scope: Scope) -> list[Row]:
    """The rows of a party's account with one TSO."""
    rows: list[Row] = []
    balance = sum((_owed(each) for each in bookings if scope.is_brought_forward(each)), ZERO)
    if scope.month:
        rows.append((book, scope.month, "balance", None, None, "Brought forward", None, balance))
    for each in bookings:
        amount = _owed(each)
        if amount and not scope.is_brought_forward(each):
            balance += amount
            rows.append(
                (
                    book,
                    each.booked,
                    each.kind,
                    each.invoice,
                    each.auction,
                    each.text,
                    amount,
                    balance,
                )
            )
    return rows


def _owed(booking: Booking) -> Decimal:
    """By how much a booking raises what its party owes."""
    return sum((booking.effect_on(account) for account in _OF_A_PARTY), ZERO)


def open_items(db: Connection, scope: Scope) -> Report:
    """The open invoices and money on account at the month's end. What a TSO owes is negative."""
    day = scope.today
    if scope.month:
        day = min(add_months(scope.month, 1) - DAY, scope.today)
    names = parties.names(db)
    where = scope.up_to_its_end(db)
    rows: list[Row] = []
    for name, left in ledger.balances(db, Account.RECEIVABLE, "invoice", *where).items():
        if left:
            invoice = INVOICES.one(db, id=name)
            whose = (invoice.book, invoice.party, names[invoice.party])
            overdue = max((day - invoice.due).days, 0)
            rows.append((*whose, name, invoice.issued, invoice.due, invoice.gross, left, overdue))
    for book in ledger.balances(db, Account.ON_ACCOUNT, "book", *where):
        on_account = ledger.balances(db, Account.ON_ACCOUNT, "party", *where, book=book)
        for party, left in on_account.items():
            if left:
                rows.append((book, party, names[party], "on account", None, None, None, left, None))
    rows.sort(key=lambda row: [str(cell) for cell in row[:4]])
    numbers = vat_ids(db)
    columns = ("payee", "party", "name", "invoice", "issued", "due", "gross", "open")
    return Report(
        (*columns, "days_overdue", "vat_id"), [(*row, numbers.get(str(row[1]))) for row in rows]
    )


@dataclass
class _Turnover:
    """One account's line in the trial balance."""

    opening: Decimal = ZERO
    debit: Decimal = ZERO
    credit: Decimal = ZERO

    def cells(self) -> Row:
        return self.opening, self.debit, self.credit, self.opening + self.debit - self.credit


def trial_balance(db: Connection, scope: Scope) -> Report:
    """Each account's opening balance, turnover and closing balance.

    Debit balances are positive, and each book's total is 0.
    """
    by_book: dict[str, dict[str, _Turnover]] = defaultdict(lambda: defaultdict(_Turnover))
    for booking in BOOKINGS.all(db, *scope.up_to_its_end(db)):
        accounts = by_book[booking.book]
        if scope.is_brought_forward(booking):
            accounts[booking.debit].opening += booking.amount
            accounts[booking.credit].opening -= booking.amount
        else:
            accounts[booking.debit].debit += booking.amount
            accounts[booking.credit].credit += booking.amount
    rows: list[Row] = []
    for book, accounts in sorted(by_book.items()):
        total = _Turnover()
        for account, turnover in sorted(accounts.items()):
            rows.append((book, account, *turnover.cells(), scope.chart.number(book, account)))
            total.opening += turnover.opening
            total.debit += turnover.debit
            total.credit += turnover.credit
        rows.append((book, "total", *total.cells(), None))
    return Report(("payee", "account", "opening", "debit", "credit", "closing", "number"), rows)


def income(db: Connection, scope: Scope) -> Report:
    """Each border's income by month of delivery, before VAT, with a row for each TSO.

    Of 1,000 EUR shared by halves, a TSO that collects 800 EUR has -300 EUR to receive.
    """
    now = present(db)
    names = parties.names(db)
    scope.check_payee(db)
    where = [CHARGES.c.month == scope.month] if scope.month else []
    by_month: dict[tuple[str, date], list[Charge]] = defaultdict(list)
    for charge in CHARGES.all(db, CHARGES.c.kind != charges.INTEREST, *where):
        by_month[charge.direction.border, charge.month].append(charge)
    rows: list[Row] = []
    for (border, month), own in sorted(by_month.items()):
        revenue = sum((each.net for each in own if each.kind not in charges.CREDITS), ZERO)
        credits = sum((each.net for each in own if each.kind in charges.CREDITS), ZERO)
        total = revenue + credits
        of_border = (border, f"{month:%Y-%m}", revenue, credits, total)
        rules = books.rules_of(now, own[-1])
        shares = dict.fromkeys(rules.tsos, ZERO) | billing.shares(rules, total)
        for tso, share in shares.items():
            if scope.payee in (None, tso):
                collects = sum((each.net for each in own if each.book == tso), ZERO)
                rows.append((*of_border, tso, share, collects, share - collects, names.get(tso)))
    columns = ("border", "month", "revenue", "credits", "income")
    return Report((*columns, "tso", "share", "collects", "to_receive", "name"), rows)
