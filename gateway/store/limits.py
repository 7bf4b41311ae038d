"""What the TSOs have said of a border: NTC values, offers, and the limits of their orders."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import groupby

from sqlalchemy import Connection, ForeignKey, Index, Integer, Text

from gateway.market.offer import lowest, overlaid
from gateway.market.profile import Run, clipped
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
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
    step: int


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
    required("step", Integer),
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


def stated(
    db: Connection, direction: Direction, span: Interval, auction: str | None = None
) -> list[Run]:
    """The NTC, or the offer for an auction: the lowest of what each TSO has said last."""
    overlap = (CAPACITIES.c.end > span.start, CAPACITIES.c.start < span.end)
    found = CAPACITIES.all(
        db, *overlap, direction=direction, auction=auction, order=(CAPACITIES.c.step,)
    )
    by_tso: dict[str, list[Run]] = defaultdict(list)
    for (_, tso), series in groupby(found, lambda each: (each.step, each.tso)):
        by_tso[tso] = overlaid(by_tso[tso], lowest(clipped(each.runs, span) for each in series))
    return lowest(by_tso.values())


def ordered(db: Connection, direction: Direction, span: Interval) -> list[Run]:
    """The lowest limit of the curtailment orders in force."""
    overlap = (LIMITS.c.end > span.start, LIMITS.c.start < span.end)
    limits = LIMITS.all(db, *overlap, direction=direction)
    return lowest(clipped([Run(each.start, each.end, each.mw)], span) for each in limits)
