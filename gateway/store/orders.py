"""The history of the TSOs' curtailment orders: each revision, and each cut that it made."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from sqlalchemy import Connection, Date, ForeignKey, Index, Integer, Text

from gateway.errors import Refusal
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.store.columns import DIRECTION, EURO, INSTANT, PROFILE, RUNS
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class OrderSeries:
    """One series of one revision of an order. An order is named by its `tso` and `document`.

    The revision was taken in `step`, at the time `at`. `runs` are the MW that it let remain. They
    are empty for a revision that was replaced before the stored format 0006.
    """

    id: int
    tso: str
    document: str
    series: str
    step: int
    at: datetime
    direction: Direction
    cause: str
    start: datetime
    end: datetime
    runs: tuple[Run, ...]
    revoked_at: datetime | None = None
    revoked_for: str | None = None

    @property
    def span(self) -> Interval:
        return Interval(self.start, self.end)


ORDER_SERIES = Rows(
    "order_series",
    OrderSeries,
    key("id", Integer),
    required("tso", Text, ForeignKey("parties.eic")),
    required("document", Text),
    required("series", Text),
    required("step", Integer),
    required("at", INSTANT),
    required("direction", DIRECTION),
    required("cause", Text),
    required("start", INSTANT),
    required("end", INSTANT),
    required("runs", RUNS),
    optional("revoked_at", INSTANT),
    optional("revoked_for", Text),
    Index(None, "document"),
    Index(None, "direction", "end"),
)


@dataclass(frozen=True, kw_only=True)
class Cut:
    """What one series of an order has taken from one holding in one `month` of delivery.

    `mw` is still cut, and `given_back` has returned to the holder. `compensation` is what the
    rulebook pays for `mw` under this `cause`, before any cap or default lowers it.
    """

    id: int
    tso: str
    document: str
    series: str
    step: int
    direction: Direction
    cause: str
    cai: str
    holder: str
    month: date
    mw: Profile
    given_back: Profile
    compensation: Decimal


CUTS = Rows(
    "cuts",
    Cut,
    key("id", Integer),
    required("tso", Text, ForeignKey("parties.eic")),
    required("document", Text),
    required("series", Text),
    required("step", Integer),
    required("direction", DIRECTION),
    required("cause", Text),
    required("cai", Text, ForeignKey("rights.cai")),
    required("holder", Text, ForeignKey("parties.eic")),
    required("month", Date),
    required("mw", PROFILE),
    required("given_back", PROFILE),
    required("compensation", EURO),
    Index(None, "document"),
    Index(None, "cai"),
    Index(None, "month"),
)


def history(db: Connection, document: str, tso: str | None) -> list[OrderSeries]:
    """All series of the order that an operator names, the oldest first."""
    found = [each for each in ORDER_SERIES.all(db, document=document) if tso in (None, each.tso)]
    if not found:
        whose = f" of {tso}" if tso else ""
        raise Refusal(f"There is no order {document}{whose}. See `gateway order list`.")
    tsos = sorted({each.tso for each in found})
    if len(tsos) > 1:
        raise Refusal(f"{' and '.join(tsos)} each have an order {document}. Name one with --tso.")
    return found


def latest_revision(series: list[OrderSeries]) -> list[OrderSeries]:
    """Of one order's series in the order of `history`, those of its last revision."""
    return [each for each in series if each.step == series[-1].step]
