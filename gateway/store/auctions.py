"""Auctions, and the bids in force."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod
from gateway.store.columns import DIRECTION, INSTANT, INTEGERS, NUMBERS, PERIOD
from gateway.store.rows import Rows, key, required


class Stage(StrEnum):
    PLANNED = "planned"
    OPEN = "open"
    CLEARED = "cleared"


@dataclass(frozen=True, kw_only=True)
class Auction:
    """Tuples have one entry for each slot. `rulebook` is the digest of the text that applies."""

    id: str
    number: int
    rulebook: str
    direction: Direction
    period: DeliveryPeriod
    product: str
    offered: tuple[int, ...]
    opens: datetime
    closes: datetime
    stage: str = Stage.PLANNED
    requested: tuple[int, ...] = ()
    allocated: tuple[int, ...] = ()
    prices: tuple[Decimal, ...] = ()


AUCTIONS = Rows(
    "auctions",
    Auction,
    key("id", Text),
    required("number", Integer),
    required("rulebook", Text, ForeignKey("blobs.sha")),
    required("direction", DIRECTION),
    required("period", PERIOD),
    required("product", Text),
    required("offered", INTEGERS),
    required("opens", INSTANT),
    required("closes", INSTANT),
    required("stage", Text),
    required("requested", INTEGERS),
    required("allocated", INTEGERS),
    required("prices", NUMBERS),
    UniqueConstraint("number"),
    Index(None, "stage"),
)


@dataclass(frozen=True, kw_only=True)
class PlacedBid:
    """One bid series. `placed_at`, `message` and `position` together are its timestamp."""

    auction: str
    party: str
    document: str
    series: str
    revision: int
    schema_version: str
    mw: tuple[int, ...]
    prices: tuple[Decimal, ...]
    placed_at: datetime
    message: int
    position: int
    awarded: tuple[int, ...] = ()


BIDS = Rows(
    "bids",
    PlacedBid,
    key("auction", Text, ForeignKey("auctions.id")),
    key("party", Text, ForeignKey("parties.eic")),
    key("document", Text),
    key("series", Text),
    required("revision", Integer),
    required("schema_version", Text),
    required("mw", INTEGERS),
    required("prices", NUMBERS),
    required("placed_at", INSTANT),
    required("message", Integer, ForeignKey("messages.id")),
    required("position", Integer),
    required("awarded", INTEGERS),
    Index(None, "party", "document"),
)
TIME_ORDER = (BIDS.c.placed_at, BIDS.c.message, BIDS.c.position)
