"""The ledger of money, and the invoices. An entry debits one account and credits another."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import (
    Boolean,
    Connection,
    Date,
    ForeignKey,
    Index,
    Integer,
    Text,
    UniqueConstraint,
    func,
    select,
)

from gateway.market.rulebook import Direction
from gateway.market.time import Horizon
from gateway.store.columns import EURO, INSTANT
from gateway.store.rights import RIGHTS
from gateway.store.rows import Rows, key, optional, required


class Account(StrEnum):
    BANK = "bank"
    INCOME = "congestion-income"
    PAYABLE = "payable"
    RECEIVABLE = "receivable"
    VAT = "vat"


@dataclass(frozen=True, kw_only=True)
class Invoice:
    """`book` is the EIC of the operator that collects; `number` is gapless for each year."""

    id: str
    book: str
    year: int
    number: int
    party: str
    auction: str
    cai: str
    issued: date
    due: date
    net: Decimal
    vat: Decimal

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat


INVOICES = Rows(
    "invoices",
    Invoice,
    key("id", Text),
    required("book", Text, ForeignKey("parties.eic")),
    required("year", Integer),
    required("number", Integer),
    required("party", Text, ForeignKey("parties.eic")),
    required("auction", Text, ForeignKey("auctions.id")),
    required("cai", Text, ForeignKey("rights.cai")),
    required("issued", Date),
    required("due", Date),
    required("net", EURO),
    required("vat", EURO),
    UniqueConstraint("book", "year", "number"),
)


@dataclass(frozen=True, kw_only=True)
class Booking:
    """A credit has its first `day` of delivery, and is `capped` if a monthly cap covers it."""

    id: int
    at: datetime
    step: int
    book: str
    kind: str
    debit: str
    credit: str
    amount: Decimal
    party: str
    auction: str
    cai: str
    invoice: str | None
    article: str
    text: str
    day: date | None = None
    capped: bool = False

    def effect_on(self, account: Account) -> Decimal:
        """Positive for a debit."""
        return self.amount * ((self.debit == account) - (self.credit == account))


BOOKINGS = Rows(
    "bookings",
    Booking,
    key("id", Integer),
    required("at", INSTANT),
    required("step", Integer),
    required("book", Text, ForeignKey("parties.eic")),
    required("kind", Text),
    required("debit", Text),
    required("credit", Text),
    required("amount", EURO),
    required("party", Text, ForeignKey("parties.eic")),
    required("auction", Text, ForeignKey("auctions.id")),
    required("cai", Text, ForeignKey("rights.cai")),
    optional("invoice", Text, ForeignKey("invoices.id")),
    required("article", Text),
    required("text", Text),
    optional("day", Date),
    required("capped", Boolean),
    Index(None, "party"),
    Index(None, "day"),
    Index(None, "auction"),
    Index(None, "invoice"),
)


def open_amount(db: Connection, invoice: Invoice) -> Decimal:
    bookings = BOOKINGS.all(db, invoice=invoice.id)
    return sum((booking.effect_on(Account.RECEIVABLE) for booking in bookings), Decimal(0))


def debts(
    db: Connection,
    party: str,
    directions: Collection[Direction],
    horizons: Collection[Horizon] = tuple(Horizon),
) -> Decimal:
    """What the party owes for such rights, with VAT."""
    such = select(RIGHTS.c.cai).where(
        RIGHTS.c.direction.in_(directions), RIGHTS.c.horizon.in_(horizons)
    )
    sums = (
        select(func.sum(BOOKINGS.c.amount)).where(BOOKINGS.c.cai.in_(such)).filter_by(party=party)
    )
    debits, credits = (
        db.scalar(sums.where(side == Account.RECEIVABLE)) or Decimal(0)
        for side in (BOOKINGS.c.debit, BOOKINGS.c.credit)
    )
    return debits - credits
