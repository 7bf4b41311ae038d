"""The blocks of the trading pages."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timezone
from decimal import Decimal
from typing import Any, ClassVar

from gateway.market.time import MARKET, Interval
from gateway.web.blocks import Badge, Block, Entry, Field
from gateway.web.charts import Chart
from gateway.web.forms import Form


@dataclass(frozen=True)
class Row:
    """`hours` is how long its MW are delivered, and `units` how often they pay their price."""

    label: str
    time: str = ""
    hours: Decimal = Decimal(1)
    units: Decimal = Decimal(1)
    closed: bool = False


@dataclass
class Column:
    """Cells to type in, named `<name>.<row>`, or else fixed `values`. Rows count from 1.

    `role` tells the script what it holds: "mw", "price", the "sum" of a row, or the "limit" of the
    MW beside it. The rows in `locked` cannot be edited, and those in `marked` stand out.
    """

    title: str
    role: str = ""
    name: str = ""
    values: Sequence[object] = ()
    total: object = ""
    locked: Collection[int] = ()
    marked: Collection[int] = ()
    choice: Mapping[int, Field] = field(default_factory=dict)
    short: str = ""  # stands for the title where room is scarce


@dataclass
class Group:
    """The columns of one bid or series, which `key` names. `kind` is a choice above them."""

    title: str
    columns: Sequence[Column]
    key: str = ""
    kind: Field | None = None


@dataclass
class Sheet(Entry):
    """A grid that works like a spreadsheet, with its figures and buttons beside it.

    `fields` are hidden. `submit` is not used: `buttons` has a label for each value of `do`.
    `states` are a series' name with its outlook, and `above` are fields that head the figures.
    """

    template: ClassVar[str] = "sheet.html"
    unit: str = ""
    rows: Sequence[Row] = ()
    groups: Sequence[Group] = ()
    buttons: Mapping[str, str] = field(default_factory=dict)
    figures: Mapping[str, Any] = field(default_factory=dict)
    hints: Sequence[str] = ()
    states: Sequence[tuple[str, Badge, str]] = ()
    charts: Sequence[Chart] = ()
    above: Sequence[Field] = ()
    reserve_price: Decimal = Decimal(0)


@dataclass
class ReviewedEntry(Entry):
    """A form whose button leads to a review.

    `fits` has, for each choice in its first list, the choices in its second that go with it.
    """

    template: ClassVar[str] = "reviewed_entry.html"
    fits: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass
class Confirmation(Block):
    """The head of a review: warnings, and buttons that post the reviewed `form` once more."""

    template: ClassVar[str] = "confirmation.html"
    action: str
    form: Form
    buttons: Mapping[str, str]
    warnings: Sequence[str] = ()
    alert: str = ""
    closes: datetime | None = None


@dataclass
class Notices(Block):
    """Sentences that stand out, each with whether it is a warning."""

    template: ClassVar[str] = "notices.html"
    items: Sequence[tuple[str, bool]]


def row_time(slot: Interval) -> str:
    """A row's time, by the clock at its start. The hour that comes twice names its zone.

    So the long day has "02:00-03:00 CEST" and "02:00-03:00 CET".
    """
    start = slot.start.astimezone(MARKET)
    offset = start.utcoffset()
    assert offset is not None
    end = f"{slot.end.astimezone(timezone(offset)):%H:%M}".replace("00:00", "24:00")
    comes_twice = start.replace(fold=1 - start.fold).utcoffset() != offset
    return f"{start:%H:%M}-{end}" + (f" {start:%Z}" if comes_twice else "")
