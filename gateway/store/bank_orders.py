"""The transfers that the banks were asked to make, and the orders that were withdrawn."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Date, ForeignKey, Index, Integer, Text

from gateway.store.columns import EURO
from gateway.store.rows import Rows, key, required


@dataclass(frozen=True, kw_only=True)
class Payout:
    """A credit stands in one `file` only, which was made in the journal's entry `step`.

    The file's bytes are kept under `sha`. The amount is positive.
    """

    invoice: str
    file: str
    batch: str
    sha: str
    amount: Decimal
    day: date
    step: int


PAYOUTS = Rows(
    "payouts",
    Payout,
    key("invoice", Text, ForeignKey("invoices.id")),
    required("file", Text),
    required("batch", Text),
    required("sha", Text, ForeignKey("blobs.sha")),
    required("amount", EURO),
    required("day", Date),
    required("step", Integer),
    Index(None, "file"),
)


@dataclass(frozen=True, kw_only=True)
class WithdrawnOrder:
    """A debit or a payout that the bank will not carry out. A payout's amount is negative."""

    file: str
    invoice: str
    batch: str
    sha: str
    amount: Decimal
    day: date
    reason: str


WITHDRAWN_ORDERS = Rows(
    "withdrawn_orders",
    WithdrawnOrder,
    key("file", Text),
    key("invoice", Text, ForeignKey("invoices.id")),
    required("batch", Text),
    required("sha", Text, ForeignKey("blobs.sha")),
    required("amount", EURO),
    required("day", Date),
    required("reason", Text),
)


@dataclass(frozen=True)
class HoldersInvoice:
    """The holder's own invoice for a credit advice has come, so the advice may be paid out."""

    advice: str


HOLDERS_INVOICES = Rows(
    "holders_invoices", HoldersInvoice, key("advice", Text, ForeignKey("invoices.id"))
)
