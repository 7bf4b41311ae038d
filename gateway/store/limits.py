"""The limits that curtailment orders have set."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from sqlalchemy import ForeignKey, Index, Integer, Text

from gateway.market.rulebook import Direction
from gateway.store.columns import DIRECTION, INSTANT, NUMBER
from gateway.store.rows import Rows, key, required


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
    message: int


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
    required("message", Integer, ForeignKey("messages.id")),
    Index(None, "direction", "end"),
)
