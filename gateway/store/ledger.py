"""The ledger of money. An entry debits one account and credits another, in one TSO's book."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

from sqlalchemy import (
    Boolean,
    Connection,
    Date,
    ForeignKey,
    Index,
    Integer,
    Text,
    case,
    func,
    select,
)

from gateway.store.columns import EURO, INSTANT
from gateway.store.rows import Rows, Where, key, optional, required


class Account(StrEnum):
    ACCRUED = "not-yet-invoiced"
    BANK = "bank"
    DEPOSIT = "deposit"
    GUARANTOR = "guarantor"
    INCOME = "congestion-income"
    INTEREST = "interest-income"
    ON_ACCOUNT = "on-account"
    PAYABLE = "payable"
    PREPAID = "prepaid"
    PRO_FORMA_VAT = "pro-forma-vat"
    RECEIVABLE = "receivable"
    SUSPENSE = "suspense"
    VAT = "vat"


@dataclass(frozen=True, kw_only=True)
class Booking:
    """A credit has its first `day` of delivery, and is `capped` if a monthly cap covers it.

    Reports go by the day it was `booked`, so a month that is over never changes. Interest goes by
    the `value_day`.
    """

    id: int
    at: datetime
    step: int
    book: str
    kind: str
    debit: str
    credit: str
    amount: Decimal
    party: str | None
    auction: str | None
    cai: str | None
    invoice: str | None
    article: str
    text: str
    booked: date
    value_day: date
    day: date | None = None
    capped: bool = False

    @property
    def moves_cash(self) -> bool:
        """Whether it is for money that has passed through the bank."""
        return bool({self.debit, self.credit} & {Account.BANK, Account.SUSPENSE})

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
    optional("party", Text, ForeignKey("parties.eic")),
    optional("auction", Text, ForeignKey("auctions.id")),
    optional("cai", Text, ForeignKey("rights.cai")),
    optional("invoice", Text, ForeignKey("invoices.id")),
    required("article", Text),
    required("text", Text),
    required("booked", Date),
    required("value_day", Date),
    optional("day", Date),
    required("capped", Boolean),
    Index(None, "party"),
    Index(None, "day"),
    Index(None, "auction"),
    Index(None, "invoice"),
)


def balances(
    db: Connection, account: Account, by: str, *where: Where, **equal: Any
) -> dict[Any, Decimal]:
    """The account's debits less its credits, for each value of one column."""
    c = BOOKINGS.c
    total = func.sum(case((c.debit == account, c.amount), else_=-c.amount), type_=EURO)
    touching = (c.debit == account) | (c.credit == account)
    query = select(c[by], total).where(touching, *where).filter_by(**equal).group_by(c[by])
    return {row[0]: row[1] for row in db.execute(query)}


def balance(db: Connection, account: Account, *where: Where, **equal: Any) -> Decimal:
    return sum(balances(db, account, "book", *where, **equal).values(), Decimal(0))
