"""Invoices, and the charges that become their lines."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any

from sqlalchemy import Boolean, Connection, Date, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.market.rulebook import Direction
from gateway.market.time import Horizon
from gateway.store import ledger, restores
from gateway.store.columns import DIRECTION, EURO, HORIZON, INSTANT, NUMBER
from gateway.store.ledger import BOOKINGS, Account
from gateway.store.rows import Rows, key, optional, required


class Paper(StrEnum):
    INVOICE = "invoice"
    PRO_FORMA = "pro-forma"
    CREDIT_NOTE = "credit-note"
    CREDIT_ADVICE = "credit-advice"
    REPAYMENT = "repayment"


@dataclass(frozen=True, kw_only=True)
class Invoice:
    """`book` is the EIC of the TSO that collects. Amounts that it owes are negative.

    `auction` and `cai` are those of the first line. Only an invoice for capacity has a `horizon`.
    A pro forma invoice keeps its `id` when it is paid, and gets an invoice's `number`.
    """

    id: str
    number: str
    kind: str
    book: str
    party: str
    direction: Direction
    horizon: Horizon | None
    auction: str | None
    cai: str | None
    article: str
    issued: date
    due: date
    net: Decimal
    vat: Decimal
    by_debit: bool = False
    void: bool = False
    defaulted: bool = False
    held_until: datetime | None = None

    @property
    def gross(self) -> Decimal:
        return self.net + self.vat


INVOICES = Rows(
    "invoices",
    Invoice,
    key("id", Text),
    required("number", Text),
    required("kind", Text),
    required("book", Text, ForeignKey("parties.eic")),
    required("party", Text, ForeignKey("parties.eic")),
    required("direction", DIRECTION),
    optional("horizon", HORIZON),
    optional("auction", Text, ForeignKey("auctions.id")),
    optional("cai", Text, ForeignKey("rights.cai")),
    required("article", Text),
    required("issued", Date),
    required("due", Date),
    required("net", EURO),
    required("vat", EURO),
    required("by_debit", Boolean),
    required("void", Boolean),
    required("defaulted", Boolean),
    optional("held_until", INSTANT),
    UniqueConstraint("number"),
    Index(None, "party"),
)


@dataclass(frozen=True, kw_only=True)
class Charge:
    """The part of a `booking` that belongs to one delivery `month`; negative for a credit.

    An invoice may net it from the day it is `ready`, and it gets one on `bill_on` at the latest.
    Until then a correction changes it in place; after that, another charge `corrects` it.
    Interest is `about` an invoice.
    """

    id: int
    booking: int
    book: str
    party: str
    direction: Direction
    horizon: Horizon
    auction: str
    cai: str
    kind: str
    article: str
    text: str
    month: date
    net: Decimal
    ready: date
    bill_on: date
    mwh: Decimal | None = None
    vat_percent: Decimal | None = None
    prepaid: Decimal = Decimal(0)
    invoice: str | None = None
    about: str | None = None
    corrects: int | None = None
    notified: bool = False


CHARGES = Rows(
    "charges",
    Charge,
    key("id", Integer),
    required("booking", Integer, ForeignKey("bookings.id")),
    required("book", Text, ForeignKey("parties.eic")),
    required("party", Text, ForeignKey("parties.eic")),
    required("direction", DIRECTION),
    required("horizon", HORIZON),
    required("auction", Text, ForeignKey("auctions.id")),
    required("cai", Text, ForeignKey("rights.cai")),
    required("kind", Text),
    required("article", Text),
    required("text", Text),
    required("month", Date),
    required("net", EURO),
    required("ready", Date),
    required("bill_on", Date),
    optional("mwh", NUMBER),
    optional("vat_percent", NUMBER),
    required("prepaid", EURO),
    optional("invoice", Text, ForeignKey("invoices.id")),
    optional("about", Text, ForeignKey("invoices.id")),
    optional("corrects", Integer),
    required("notified", Boolean),
    Index(None, "invoice", "party"),
    Index(None, "party"),
    Index(None, "cai"),
    Index(None, "auction"),
    Index(None, "notified", "kind"),
)


@dataclass(frozen=True)
class Serial:
    prefix: str
    last: int


SERIALS = Rows("serials", Serial, key("prefix", Text), required("last", Integer))


@dataclass(frozen=True, kw_only=True)
class Dispute:
    """`answer` is None until the office has decided."""

    id: int
    invoice: str
    received: datetime
    reason: str
    suspends: bool
    answer: str | None = None
    credited: Decimal = Decimal(0)


DISPUTES = Rows(
    "disputes",
    Dispute,
    key("id", Integer),
    required("invoice", Text, ForeignKey("invoices.id")),
    required("received", INSTANT),
    required("reason", Text),
    required("suspends", Boolean),
    optional("answer", Text),
    required("credited", EURO),
    Index(None, "invoice"),
)


def next_number(db: Connection, prefix: str) -> str:
    """Gapless for each prefix, unless the office has been restored from a backup."""
    serial = SERIALS.first(db, prefix=prefix) or SERIALS.add(db, Serial(prefix, 0))
    return number_of(db, prefix, SERIALS.change(db, serial, last=serial.last + 1).last)


def number_of(db: Connection, prefix: str, count: int) -> str:
    """The number that a series gives this count. A prefix such as AT-2027 names its year."""
    ending = prefix.rpartition("-")[2]
    year = int(ending) if ending.isdigit() else None
    return f"{prefix}-{restores.serial(db, count, year):05}"


def named(db: Connection, name: str) -> Invoice | None:
    return INVOICES.first(db, id=name) or INVOICES.first(db, number=name)


def open_amount(db: Connection, invoice: Invoice) -> Decimal:
    bookings = BOOKINGS.all(db, invoice=invoice.id)
    return sum((booking.effect_on(Account.RECEIVABLE) for booking in bookings), Decimal(0))


def unsettled(db: Connection, **equal: Any) -> list[tuple[Invoice, Decimal]]:
    """Of one `party` or `book`, or of all: each with what is open on it, the first due first."""
    amounts = ledger.balances(db, Account.RECEIVABLE, "invoice", **equal)
    found = [(INVOICES.one(db, id=name), amount) for name, amount in amounts.items() if amount]
    return sorted(found, key=lambda each: (each[0].due, each[0].id))


def remaining(db: Connection, charge: Charge) -> Decimal:
    """What corrections have left of it."""
    return sum(
        (each.net for each in CHARGES.all(db, cai=charge.cai, corrects=charge.id)), charge.net
    )


def suspended(db: Connection, invoice: Invoice) -> bool:
    """Whether a dispute lets the party withhold the payment."""
    return DISPUTES.first(db, invoice=invoice.id, suspends=True, answer=None) is not None
