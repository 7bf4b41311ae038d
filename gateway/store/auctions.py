"""Auctions, and the bids in force."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import (
    Boolean,
    Connection,
    ForeignKey,
    Index,
    Integer,
    Text,
    UniqueConstraint,
    type_coerce,
)

from gateway.market.bids import AuctionBid, Form
from gateway.market.offer import lowest
from gateway.market.profile import ZERO, Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod, Horizon, Interval
from gateway.store.columns import DIRECTION, EURO, INSTANT, INTEGERS, NUMBERS, PERIOD, PROFILE, RUNS
from gateway.store.rows import Rows, Where, key, optional, required


class Stage(StrEnum):
    PLANNED = "planned"
    OPEN = "open"
    CLEARED = "cleared"
    CANCELLED = "cancelled"


PENDING = (Stage.PLANNED, Stage.OPEN)


@dataclass(frozen=True, kw_only=True)
class Auction:
    """`offered` and the results have one entry for each slot, or none while they are unknown.

    `rulebook` is the digest of the text that applies. An `automatic` auction sells what the NTC
    leaves. `offered` includes the MW that holders have `returned`, and is `indicative` while it
    may still rise. `revision` counts its specifications, and `note` is the reason for the last.

    The TSOs' limits cap what is sold. A long-term one has `reductions`: the hours in which they
    leave less than the offer, with the MW that they leave. A day's offer is lowered instead, and
    `uncapped` then keeps what it would be without them.
    """

    id: str
    number: int
    rulebook: str
    direction: Direction
    period: DeliveryPeriod
    product: str
    offered: tuple[int, ...]
    opens: datetime
    closes: datetime
    mtu: int = 60
    reserve_price: Decimal = ZERO
    stage: str = Stage.PLANNED
    automatic: bool = False
    indicative: bool = False
    maintenance: tuple[Run, ...] = ()
    reductions: tuple[Run, ...] = ()
    uncapped: tuple[int, ...] = ()
    returned: Profile = field(default_factory=Profile)
    results_at: datetime | None = None
    contest_until: datetime | None = None
    voided_at: datetime | None = None
    revision: int = 0
    note: str | None = None
    repeated_as: str | None = None
    publication: str | None = None
    requested: tuple[int, ...] = ()
    allocated: tuple[int, ...] = ()
    prices: tuple[Decimal, ...] = ()

    @property
    def slots(self) -> list[Interval]:
        """The stretches that have each their own price. Those of a day last `mtu` minutes."""
        return self.period.slots(self.mtu)

    @property
    def reduced_hours(self) -> Profile:
        """1 wherever maintenance or a limit may have shrunk the awards."""
        return Profile.during(lowest([self.maintenance, self.reductions]))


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
    required("automatic", Boolean),
    required("indicative", Boolean),
    required("maintenance", RUNS),
    required("returned", PROFILE),
    optional("results_at", INSTANT),
    optional("contest_until", INSTANT),
    optional("voided_at", INSTANT),
    required("revision", Integer),
    optional("note", Text),
    optional("repeated_as", Text),
    optional("publication", Text),
    required("requested", INTEGERS),
    required("allocated", INTEGERS),
    required("prices", NUMBERS),
    required("reductions", RUNS),
    required("uncapped", INTEGERS),
    required("mtu", Integer),
    required("reserve_price", EURO),
    UniqueConstraint("number"),
    Index(None, "stage"),
    Index(None, "closes"),
    Index(None, "period", "direction"),
)


PERIOD_TEXT = type_coerce(AUCTIONS.c.period, Text)


def within_day(day: date) -> Where:
    """The condition for the daily and intraday auctions of one delivery day."""
    return PERIOD_TEXT.like(f"{day}") | PERIOD_TEXT.like(f"{day} {Horizon.INTRADAY}%")


def by_ids(db: Connection, names: Iterable[str]) -> list[Auction]:
    return [found for name in sorted(names) for found in AUCTIONS.all(db, id=name)]


@dataclass(frozen=True, kw_only=True)
class PlacedBid:
    """One bid series. The columns of `TIME_ORDER` together are its timestamp.

    A bid that the operator has entered has no message, but that journal `entry`. Before the
    auction clears, `cut` says why the bid would not count in full, as its party was last told.
    """

    auction: str
    party: str
    document: str
    series: str
    revision: int
    schema_version: str
    mw: tuple[int, ...]
    prices: tuple[Decimal, ...]
    placed_at: datetime
    message: int | None
    entry: int
    position: int
    form: str
    entered_by: str | None = None
    counted: tuple[int, ...] = ()
    awarded: tuple[int, ...] = ()
    cut: str | None = None

    @property
    def timestamp(self) -> tuple[datetime, int, int, int]:
        """Sorts bids as `TIME_ORDER` does."""
        return self.placed_at, self.entry, self.message or 0, self.position

    def terms(self, group: str | None = None) -> AuctionBid:
        return AuctionBid(self.party, group or self.party, self.mw, self.prices, Form(self.form))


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
    optional("message", Integer, ForeignKey("messages.id")),
    required("entry", Integer),
    required("position", Integer),
    required("form", Text),
    optional("entered_by", Text),
    required("counted", INTEGERS),
    required("awarded", INTEGERS),
    optional("cut", Text),
    Index(None, "party", "document"),
    Index(None, "party", "placed_at"),
)
TIME_ORDER = (BIDS.c.placed_at, BIDS.c.entry, BIDS.c.message, BIDS.c.position)


@dataclass(frozen=True, kw_only=True)
class Contest:
    """A bidder's objection to a result. `upheld` is None until the office has answered."""

    auction: str
    party: str
    number: int
    received_at: datetime
    reason: str
    answer_due: datetime
    answered_at: datetime | None = None
    upheld: bool | None = None
    answer: str | None = None


CONTESTS = Rows(
    "contests",
    Contest,
    key("auction", Text, ForeignKey("auctions.id")),
    key("party", Text, ForeignKey("parties.eic")),
    key("number", Integer),
    required("received_at", INSTANT),
    required("reason", Text),
    required("answer_due", INSTANT),
    optional("answered_at", INSTANT),
    optional("upheld", Boolean),
    optional("answer", Text),
)
