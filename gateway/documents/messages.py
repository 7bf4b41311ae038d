"""Typed messages, the same for every dialect and version.

A mapping says which of these fields a document has. Every field has a default, so that what can
be read of a faulty document is still at hand. Two messages are equal if they say the same,
whatever their layout, version and time of writing.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from itertools import count, repeat
from typing import Any, NamedTuple

from gateway.market.time import Interval


class Kind(StrEnum):
    """The documents, each named like its file under `mappings/`."""

    ACKNOWLEDGEMENT = "acknowledgement"
    ALLOCATION = "allocation"
    ANOMALY = "anomaly"
    BID = "bid"
    CAPACITY = "capacity"
    CONFIRMATION = "confirmation"
    INVOICE = "invoice"
    NOTICE = "notice"
    PUBLICATION = "publication"
    RIGHTS = "rights"
    SCHEDULE = "schedule"
    SPECIFICATION = "specification"
    STATUS_REQUEST = "statusrequest"


@dataclass(frozen=True, slots=True)
class Reason:
    code: str = ""
    text: str | None = None


@dataclass(frozen=True, slots=True)
class Status:
    value: str | None = None


class Point(NamedTuple):
    position: int | None = None
    quantity: Decimal | None = None
    price: Decimal | None = None
    bid_quantity: Decimal | None = None
    bid_price: Decimal | None = None
    reasons: tuple[Reason, ...] = ()


class Column(Sequence[Point]):
    """The usual points: at positions from 1, with nothing but MW and perhaps a price.

    Those of a result also repeat the MW and the price of the bid. A day's documents have
    millions, so they are made one by one only for whoever asks.
    """

    def __init__(
        self,
        quantities: Sequence[Decimal],
        prices: Sequence[Decimal] = (),
        bid_quantities: Sequence[Decimal] = (),
        bid_prices: Sequence[Decimal] = (),
    ) -> None:
        self.quantities, self.prices = quantities, prices
        self.bid_quantities, self.bid_prices = bid_quantities, bid_prices

    def by_field(self) -> dict[str, Sequence[Decimal]]:
        """The values that the points have, under the names of their fields in a `Point`."""
        columns = {
            "quantity": self.quantities,
            "price": self.prices,
            "bid_quantity": self.bid_quantities,
            "bid_price": self.bid_prices,
        }
        return {name: values for name, values in columns.items() if values}

    def __len__(self) -> int:
        return len(self.quantities)

    def __iter__(self) -> Iterator[Point]:
        others = (self.prices, self.bid_quantities, self.bid_prices)
        return map(Point, count(1), self.quantities, *(each or repeat(None) for each in others))

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Column | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))


@dataclass(frozen=True)
class Period:
    """`lines` are those of its points, if it was read from a file."""

    interval: Interval | None = None
    resolution: str = ""
    points: Sequence[Point] = ()
    lines: tuple[int | None, ...] = field(default=(), compare=False)
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class Series:
    id: str = ""
    version: int | None = None
    business: str | None = None
    aggregation: str | None = None
    out_area: str | None = None
    in_area: str | None = None
    out_party: str | None = None
    in_party: str | None = None
    holder: str | None = None
    transferee: str | None = None
    cai: str | None = None
    contract: str | None = None
    auction: str | None = None
    category: str | None = None
    unit: str | None = None
    currency: str | None = None
    price_unit: str | None = None
    curve: str | None = None
    periods: tuple[Period, ...] = ()
    reasons: tuple[Reason, ...] = ()
    # A bid, and the result that answers it
    divisible: str | None = None
    block: str | None = None
    linked: str | None = None
    bid_document: str | None = None
    bid_revision: int | None = None
    bid_series: str | None = None
    # An auction's specification
    allocation_mode: str | None = None
    bidding: Interval | None = None
    delivery: Interval | None = None
    notified: datetime | None = None
    contestable: datetime | None = None
    published: datetime | None = None
    resale_until: datetime | None = None
    cancelled: str | None = None
    # A publication
    bidders: int | None = None
    winners: int | None = None
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Anomaly:
    party: str = ""
    document: str = ""
    revision: int | None = None
    series: Series = field(default_factory=Series)


@dataclass(frozen=True, slots=True)
class Attribute:
    name: str = ""
    value: str = ""


@dataclass(frozen=True, slots=True)
class Notice:
    topic: str = ""
    subject: str = ""
    text: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class BillLine:
    kind: str = ""
    auction: str = ""
    cai: str = ""
    month: date | None = None
    description: str = ""
    article: str = ""
    mwh: Decimal | None = None
    net: Decimal | None = None
    vat_percent: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class BillVat:
    percent: Decimal | None = None
    net: Decimal | None = None
    vat: Decimal | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Bill:
    payee: str = ""
    payee_name: str = ""
    customer_name: str = ""
    issued: date | None = None
    due: date | None = None
    method: str = ""
    auction: str = ""
    cai: str = ""
    delivery: Interval | None = None
    description: str = ""
    mwh: Decimal | None = None
    net: Decimal | None = None
    vat_percent: Decimal | None = None
    vat: Decimal | None = None
    gross: Decimal | None = None
    kind: str = ""
    refers_to: str = ""
    settled: Decimal | None = None
    open: Decimal | None = None
    payee_address: str = ""
    payee_vat_id: str = ""
    payee_iban: str = ""
    payee_bic: str = ""
    creditor_id: str = ""
    customer_address: str = ""
    customer_vat_id: str = ""
    customer_iban: str = ""
    mandate: str = ""
    vat_note: str = ""
    lines: tuple[BillLine, ...] = ()
    rates: tuple[BillVat, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Document:
    """`version` is the schema's; without one a document is written in the default version."""

    kind: Kind
    version: str | None = field(default=None, compare=False)
    id: str = ""
    revision: int | None = None
    type: str | None = None
    process: str | None = None
    sender: str = ""
    sender_role: str | None = None
    receiver: str = ""
    receiver_role: str | None = None
    subject: str | None = None
    subject_role: str | None = None
    created: datetime | None = field(default=None, compare=False)
    interval: Interval | None = None
    domain: str | None = None
    status: Status | None = None
    series: tuple[Series, ...] = ()
    imposed: tuple[Series, ...] = ()
    anomalies: tuple[Anomaly, ...] = ()
    reasons: tuple[Reason, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    bill: Bill | None = None
    notice: Notice | None = None
    # The document that this one answers
    answered_id: str | None = None
    answered_revision: int | None = None
    answered_type: str | None = None
    answered_title: str | None = None
    answered_created: datetime | None = None
    # The line of each header field
    lines: dict[str, int | None] = field(default_factory=dict, compare=False)
