"""The values of the API: the office writes them as JSON, and the Python client reads them back.

Times carry their time zone. MW and money are exact decimals, which JSON holds as strings.
"""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal


@dataclass(frozen=True)
class Point:
    """The MW from `start` up to `end`. Bids and results also have a price."""

    start: datetime
    end: datetime
    mw: Decimal
    price: Decimal | None = None


@dataclass(frozen=True)
class Account:
    """The party that a token belongs to, the office's EIC, and the time on the office's clock."""

    party: str
    name: str
    dialect: str
    office: str
    time: datetime


@dataclass(frozen=True, kw_only=True)
class Auction:
    """An auction. `offered` has the marginal prices too, once it has cleared.

    `minutes` is its market time unit, and None for a long-term product. `price_unit` is "MWH", or
    "MAW" for a price per MW for the whole period.
    """

    id: str
    direction: str
    out_area: str
    in_area: str
    period: str
    start: datetime
    end: datetime
    minutes: int | None
    price_unit: str | None
    product: str = "base"
    status: str | None = None
    opens: datetime | None = None
    closes: datetime | None = None
    reserve_price: Decimal = Decimal(0)
    offered: tuple[Point, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Right:
    """One holder's part of a right. Times without MW are left out of `held` and `nominable`.

    `state` is "usable", "unpaid" or "blocked", and `obstacles` says why. These two and `nominable`
    are for the day that was asked for, or else for the next day that can still be nominated.
    """

    cai: str
    holder: str
    auction: str
    horizon: str
    direction: str
    out_area: str
    in_area: str
    start: datetime
    end: datetime
    state: str
    obstacles: tuple[str, ...]
    held: tuple[Point, ...]
    nominable: tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class ConfirmedSeries:
    """One series of a schedule in force. `confirmed` can still change until it is `final`."""

    document: str
    revision: int
    receiver: str
    series: str
    cai: str | None
    holder: str
    direction: str
    final: bool
    sent: tuple[Point, ...]
    confirmed: tuple[Point, ...]


@dataclass(frozen=True, kw_only=True)
class Invoice:
    """An invoice or a credit note, in EUR. A credit is negative."""

    id: str
    number: str | None
    kind: str
    issued: date
    due: date | None
    net: Decimal
    vat: Decimal
    gross: Decimal
    open: Decimal | None
