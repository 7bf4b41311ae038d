"""What was done about unpaid invoices, kept so that it can be undone."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Boolean, Date, ForeignKey, Index, Integer, Text

from gateway.store.columns import EURO
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class SetOff:
    """The `amount` of a `credit` note that settles an `invoice`, and is not undone.

    It was made on the day `booked`. It `corrects` if the one document takes back the other.
    """

    id: int
    credit: str
    invoice: str
    amount: Decimal
    booked: date
    value_day: date
    corrects: bool


SET_OFFS = Rows(
    "set_offs",
    SetOff,
    key("id", Integer),
    required("credit", Text, ForeignKey("invoices.id")),
    required("invoice", Text, ForeignKey("invoices.id")),
    required("amount", EURO),
    required("booked", Date),
    required("value_day", Date),
    required("corrects", Boolean),
    Index(None, "credit"),
    Index(None, "invoice"),
)


@dataclass(frozen=True, kw_only=True)
class Expiry:
    """An invoice that was open when its `last_day` to pay ended.

    Its default is `waiting` for evidence, or has run. The ledger's entries up to `ran_after` were
    made before it ran.
    """

    invoice: str
    last_day: date
    waiting: bool
    ran_after: int | None = None


EXPIRIES = Rows(
    "expiries",
    Expiry,
    key("invoice", Text, ForeignKey("invoices.id")),
    required("last_day", Date),
    required("waiting", Boolean),
    optional("ran_after", Integer),
    Index(None, "waiting"),
)
