"""What the TSOs have said of a border: NTC values, offers, and the limits of their orders."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from sqlalchemy import ForeignKey, Index, Integer, Text

from gateway.market.profile import Run
from gateway.market.rulebook import Direction
from gateway.store.columns import DIRECTION, INSTANT, NUMBER, RUNS
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class Limit:
    """One run of the last accepted revision of a TSO's order."""

    tso: str
    document: str
    series: str
    start: datetime
    end: datetime
    direction: Direction
    mw: Decimal
    cause: str
    message: int | None


LIMITS = Rows(
    "limits",
    Limit,
    key("tso", Text, ForeignKey("parties.eic")),
    key("document", Text),
    key("series", Text),
    key("start", INSTANT),
    required("end", INSTANT),
    required("direction", DIRECTION),
    required("mw", NUMBER),
    required("cause", Text),
    optional("message", Integer, ForeignKey("messages.id")),
    Index(None, "direction", "end"),
)


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """One series of a TSO's last accepted revision: its offer for an auction, or else an NTC."""

    tso: str
    document: str
    series: str
    direction: Direction
    auction: str | None
    start: datetime
    end: datetime
    runs: tuple[Run, ...]
    step: int


CAPACITIES = Rows(
    "capacities",
    Capacity,
    key("tso", Text, ForeignKey("parties.eic")),
    key("document", Text),
    key("series", Text),
    required("direction", DIRECTION),
    optional("auction", Text),
    required("start", INSTANT),
    required("end", INSTANT),
    required("runs", RUNS),
    required("step", Integer),
    Index(None, "direction", "end"),
)
