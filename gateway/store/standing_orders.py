"""Default bids and default nominations."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import Connection, Date, ForeignKey, Index, Integer, Text

from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DeliveryPeriod, Interval
from gateway.store.columns import DIRECTION, GATE, INSTANT, INTEGERS, NUMBER, NUMBERS, PERIOD
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class DefaultBid:
    """One series of a default bid for `name`, such as NL-GB-D-DEFAULT.

    It holds for the deliveries from `start` to `end`. `mw` and `prices` have an entry for each slot
    of the `first` one. A series that is revised or withdrawn stays, with the time it `ended_at`.
    """

    message: int
    position: int
    party: str
    document: str
    revision: int
    schema_version: str
    series: str
    name: str
    start: datetime
    end: datetime
    first: DeliveryPeriod
    mtu: int
    mw: tuple[int, ...]
    prices: tuple[Decimal, ...]
    form: str
    ended_at: datetime | None = None

    @property
    def validity(self) -> Interval:
        return Interval(self.start, self.end)


DEFAULT_BIDS = Rows(
    "default_bids",
    DefaultBid,
    key("message", Integer, ForeignKey("messages.id")),
    key("position", Integer),
    required("party", Text, ForeignKey("parties.eic")),
    required("document", Text),
    required("revision", Integer),
    required("schema_version", Text),
    required("series", Text),
    required("name", Text),
    required("start", INSTANT),
    required("end", INSTANT),
    required("first", PERIOD),
    required("mtu", Integer),
    required("mw", INTEGERS),
    required("prices", NUMBERS),
    required("form", Text),
    optional("ended_at", INSTANT),
    Index(None, "party", "ended_at"),
    Index(None, "name", "end"),
)


def default_documents(db: Connection, party: str) -> set[str]:
    """The ids of a party's bid documents whose last revision is a default bid."""
    return {each.document for each in DEFAULT_BIDS.all(db, party=party, ended_at=None)}


@dataclass(frozen=True, kw_only=True)
class DefaultNomination:
    """A holder's order to nominate `percent` of each right of one gate, or else up to `mw`."""

    party: str
    direction: Direction
    gate: Gate
    first_day: date
    last_day: date | None
    percent: Decimal | None
    mw: Decimal | None

    def holds_on(self, day: date) -> bool:
        return self.first_day <= day <= (self.last_day or date.max)


DEFAULT_NOMINATIONS = Rows(
    "default_nominations",
    DefaultNomination,
    key("party", Text, ForeignKey("parties.eic")),
    key("direction", DIRECTION),
    key("gate", GATE),
    key("first_day", Date),
    optional("last_day", Date),
    optional("percent", NUMBER),
    optional("mw", NUMBER),
)
