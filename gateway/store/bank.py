"""What the banks have reported, and what they were asked to collect."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import Boolean, Date, ForeignKey, Index, Integer, Text

from gateway.market.addresses import Address, known_country
from gateway.store.columns import EURO
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class BankLine:
    """One payment of a statement's `entry`; money that went out is negative.

    What is `waiting` of it stands in the suspense account. The entry is `identified` if the bank
    has given it a reference.
    """

    id: int
    book: str
    statement: str
    entry: str
    identified: bool
    notification: bool
    day: date
    amount: Decimal
    name: str
    reference: str
    waiting: Decimal
    note: str


BANK_LINES = Rows(
    "bank_lines",
    BankLine,
    key("id", Integer),
    required("book", Text, ForeignKey("parties.eic")),
    required("statement", Text),
    required("entry", Text),
    required("identified", Boolean),
    required("notification", Boolean),
    required("day", Date),
    required("amount", EURO),
    required("name", Text),
    required("reference", Text),
    required("waiting", EURO),
    required("note", Text),
    Index(None, "book", "day"),
)


@dataclass(frozen=True, kw_only=True)
class Debit:
    """An invoice is put into one `file` only, whose bytes are kept under `sha`."""

    invoice: str
    file: str
    batch: str
    sha: str
    amount: Decimal
    day: date


DEBITS = Rows(
    "debits",
    Debit,
    key("invoice", Text, ForeignKey("invoices.id")),
    required("file", Text),
    required("batch", Text),
    required("sha", Text, ForeignKey("blobs.sha")),
    required("amount", EURO),
    required("day", Date),
    Index(None, "file"),
)


@dataclass(frozen=True)
class Billing:
    """A party's details for invoices and direct debits."""

    party: str
    address: str = ""
    country: str | None = None
    vat_id: str | None = None
    vat: str = "standard"
    iban: str | None = None
    bic: str | None = None
    mandate: str | None = None
    mandate_signed: date | None = None
    scheme: str = "B2B"
    street: str | None = None
    postcode: str | None = None
    town: str | None = None
    invoices_as: str = "pdf"
    self_billing: bool = False

    @property
    def postal(self) -> Address:
        return Address(
            lines=tuple(self.address.splitlines()),
            street=self.street or "",
            postcode=self.postcode or "",
            town=self.town or "",
            country=known_country(self.country) or known_country((self.vat_id or "")[:2]),
        )


BILLING = Rows(
    "billing",
    Billing,
    key("party", Text, ForeignKey("parties.eic")),
    required("address", Text),
    optional("country", Text),
    optional("vat_id", Text),
    required("vat", Text),
    optional("iban", Text),
    optional("bic", Text),
    optional("mandate", Text),
    optional("mandate_signed", Date),
    required("scheme", Text),
    optional("street", Text),
    optional("postcode", Text),
    optional("town", Text),
    required("invoices_as", Text),
    required("self_billing", Boolean),
)
