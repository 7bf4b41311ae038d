"""Periods, positions and resolutions into stretches of time, and back."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import pairwise, starmap
from typing import NamedTuple

from gateway.documents.codes import CURVE
from gateway.documents.messages import Column, Period, Point, Series
from gateway.market.findings import Code, Finding
from gateway.market.profile import OnGrid, Profile, Run, decimals
from gateway.market.time import (
    DAY,
    HOUR,
    MINUTE,
    DeliveryPeriod,
    Interval,
    add_months,
    at,
    day_of,
    is_midnight,
    starts,
)

# Within these bounds Decimal's 28 digits add and multiply without rounding.
_MAX_QUANTITY = 10**9
_MAX_DECIMALS = 12
_DURATION = re.compile(
    r"P(?:(\d{1,4})Y)?(?:(\d{1,4})M)?(?:(\d{1,4})D)?(?:T(?:(\d{1,4})H)?(?:(\d{1,6})M)?(?:(\d{1,7})(?:\.0+)?S)?)?"
)


@dataclass(frozen=True, slots=True)
class Resolution:
    """Months and days follow the market calendar; minutes follow the clock."""

    months: int = 0
    days: int = 0
    minutes: int = 0

    @staticmethod
    @lru_cache(maxsize=256)
    def parse(text: str) -> "Resolution | None":
        match = _DURATION.fullmatch(text)
        if match is None:
            return None
        years, months, days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        parts = (years * 12 + months, days, hours * 60 + minutes + seconds // 60)
        return Resolution(*parts) if sum(map(bool, parts)) == 1 and not seconds % 60 else None

    @staticmethod
    def of(period: DeliveryPeriod, mtu: int = 60) -> "Resolution":
        """The resolution of an auction's slots: P3M for a quarter, and P7D for a week."""
        if not period.horizon.long_term:
            return Resolution(minutes=mtu)
        if months := Resolution(months=1).count(period.interval):
            return Resolution(months=months)
        return Resolution(days=len(period.interval.days()))

    def edge(self, start: datetime, steps: int) -> datetime:
        if self.months:
            return at(add_months(day_of(start), self.months * steps))
        if self.days:
            return at(day_of(start) + DAY * self.days * steps)
        return start + MINUTE * (self.minutes * steps)

    @lru_cache(maxsize=256)  # noqa: B019
    def count(self, interval: Interval) -> int | None:
        """How many steps fill the interval, if they fill it exactly."""
        first, last = day_of(interval.start), day_of(interval.end)
        if self.months:
            steps = ((last.year - first.year) * 12 + last.month - first.month) // self.months
        elif self.days:
            steps = (last - first).days // self.days
        else:
            steps = (interval.end - interval.start) // (MINUTE * self.minutes)
        edges = self.edge(interval.start, 0), self.edge(interval.start, steps)
        return steps if edges == (interval.start, interval.end) else None

    def __str__(self) -> str:
        if self.months:
            return f"P{self.months}M" if self.months % 12 else f"P{self.months // 12}Y"
        return f"P{self.days}D" if self.days else f"PT{self.minutes}M"


class Block(NamedTuple):
    """One point, and the time for which it holds."""

    interval: Interval
    mw: Decimal
    price: Decimal | None
    line: int | None


@dataclass(frozen=True)
class Curve:
    """A series' points in time order, by column. With `faults`, only those that could be placed.

    With `edges` they follow each other without a gap.
    """

    faults: list[Finding]
    spans: Sequence[Interval] = ()
    mw: Sequence[Decimal] = ()
    prices: Sequence[Decimal | None] = ()
    lines: Sequence[int | None] = ()
    edges: tuple[datetime, ...] = ()

    @cached_property
    def blocks(self) -> list[Block]:
        return list(map(Block, self.spans, self.mw, self.prices, self.lines))

    @cached_property
    def profile(self) -> Profile:
        if self.edges:
            return OnGrid(self.edges, self.mw)
        return Profile.of((span.start, span.end, mw) for span, mw, *_ in self.blocks)

    @property
    def runs(self) -> list[Run]:
        """Unlike a profile, these tell 0 MW from no value."""
        runs: list[Run] = []
        for block in self.blocks:
            start = block.interval.start
            if runs and (runs[-1].end, runs[-1].mw) == (start, block.mw):
                start = runs.pop().start
            runs.append(Run(start, block.interval.end, block.mw))
        return runs

    @property
    def mwh(self) -> Decimal:
        minutes = (b.mw * ((b.interval.end - b.interval.start) // MINUTE) for b in self.blocks)
        return sum(minutes, Decimal(0)) / 60

    @cached_property
    def values(self) -> set[Decimal]:
        return set(self.mw)

    def covers(self, interval: Interval) -> bool:
        if self.edges:
            return (self.edges[0], self.edges[-1]) == (interval.start, interval.end)
        edges = [interval.start]
        edges += [edge for b in self.blocks for edge in (b.interval.start, b.interval.end)]
        edges.append(interval.end)
        return edges[::2] == edges[1::2]


def expand(series: Series) -> Curve:
    if series.curve not in (None, *CURVE.values()):
        text = f"Curve type {series.curve} is not read here. Use {' or '.join(CURVE.values())}."
        return Curve([Finding(Code.LOCAL_RULE, text, series.line, series.id)])
    if len(series.periods) == 1 and (usual := _whole_column(series.periods[0])):
        return usual
    blocks: list[Block] = []
    faults: list[Finding] = []
    for period in series.periods:
        _expand_period(series, period, blocks, faults)
    blocks.sort(key=lambda block: block.interval.start)
    for before, after in pairwise(blocks):
        if after.interval.start < before.interval.end:
            text = f"Two periods both cover {after.interval}. Give each time one value."
            faults.append(Finding(Code.INTERVAL, text, after.line, series.id))
            break
    return Curve(faults, *zip(*blocks, strict=True))


def _whole_column(period: Period) -> Curve | None:
    """A faultless period with a point for each position, without a look at each."""
    points = period.points
    if not isinstance(points, Column) or not points.quantities:
        return None
    spans, edges = _grid(period.interval, period.resolution, len(points))
    values = set(points.quantities)
    if (
        not spans
        or max(map(abs, values)) >= _MAX_QUANTITY
        or max(map(decimals, values)) > _MAX_DECIMALS
    ):
        return None
    nothing = (None,) * len(spans)
    return Curve(
        [], spans, points.quantities, points.prices or nothing, period.lines or nothing, edges
    )


@lru_cache(maxsize=32)
def _grid(
    interval: Interval | None, resolution: str, count: int
) -> tuple[tuple[Interval, ...], tuple[datetime, ...]]:
    step = Resolution.parse(resolution)
    if not (interval and step and step.count(interval) == count):
        return (), ()
    edges = tuple(step.edge(interval.start, n) for n in range(count + 1))
    return tuple(starmap(Interval, pairwise(edges))), edges


def _expand_period(
    series: Series, period: Period, blocks: list[Block], faults: list[Finding]
) -> None:
    def fault(code: Code, text: str, line: int | None = period.line) -> None:
        faults.append(Finding(code, text, line, series.id))

    interval, step = period.interval, Resolution.parse(period.resolution)
    if interval is None or interval.start >= interval.end:
        return fault(Code.INTERVAL, "The period needs a start and a later end, from 1990 to 2199.")
    if step is None:
        text = f"{period.resolution!r} is no usable resolution. Use PT15M, PT60M, P1M or P1Y."
        return fault(Code.RESOLUTION, text)
    count = step.count(interval)
    if count is None:
        if step.minutes:
            return fault(Code.RESOLUTION, f"{interval} is not a whole number of steps of {step}.")
        text = f"{interval} is not a whole number of steps of {step}, from midnight CET/CEST."
        whole_days = is_midnight(interval.start) and is_midnight(interval.end)
        return fault(Code.RESOLUTION if whole_days else Code.INTERVAL, text)

    lines = period.lines or (None,) * len(period.points)
    points = {p.position or 0: (p, line) for p, line in zip(period.points, lines, strict=True)}
    sparse = series.curve == CURVE["changes_only"]
    if problem := _position_problem(period, count, sparse=sparse):
        hours = f" ({interval.hours} hours)" if step.minutes else ""
        need = "start at position 1 and end by" if sparse else "have each position from 1 to"
        fault(Code.POSITION, f"{problem}: {interval}{hours} at {step} must {need} {count}.")
    placed = sorted(position for position in points if 1 <= position <= count)
    for position, following in pairwise([*placed, count + 1]):
        point, line = points[position]
        if point.quantity is None:
            continue
        if abs(point.quantity) >= _MAX_QUANTITY or decimals(point.quantity) > _MAX_DECIMALS:
            text = (
                f"A quantity must be below {_MAX_QUANTITY}, with {_MAX_DECIMALS} decimals at most."
            )
            fault(Code.LOCAL_RULE, text, line)
            continue
        start = step.edge(interval.start, position - 1)
        end = step.edge(interval.start, following - 1 if sparse else position)
        blocks.append(Block(Interval(start, end), point.quantity, point.price, line))
    return None


def _position_problem(period: Period, count: int, *, sparse: bool) -> str | None:
    positions = sorted(point.position or 0 for point in period.points)
    if twice := next((a for a, b in pairwise(positions) if a == b), None):
        return f"Position {twice} stands twice"
    if positions and positions[-1] > count:
        return f"The positions run to {positions[-1]}"
    present = set(positions)
    missing = next((n for n in range(1, (1 if sparse else count) + 1) if n not in present), None)
    return f"Position {missing} is missing" if missing else None


def every_point(mw: Profile, interval: Interval, step: timedelta) -> tuple[Period]:
    """A profile as a period of curve type A01."""
    points = Column(mw.sample(starts(interval, step)))
    return (Period(interval, str(Resolution(minutes=step // MINUTE)), points),)


def changes_only(mw: Profile, interval: Interval, step: timedelta = HOUR) -> tuple[Period]:
    """A profile as a period of curve type A03."""
    edges = {edge for run in mw.within(interval).runs for edge in (run.start, run.end)}
    changes = sorted((edges | {interval.start}) - {interval.end})
    points = tuple(
        Point((start - interval.start) // step + 1, value)
        for start, value in zip(changes, mw.sample(changes), strict=True)
    )
    return (Period(interval, str(Resolution(minutes=step // MINUTE)), points),)


def by_slot(period: DeliveryPeriod, points: Sequence[Point]) -> tuple[Period]:
    """One point for each slot of an auction."""
    span = period.interval
    minutes = (span.end - span.start) // MINUTE // len(points)
    fixed = points if isinstance(points, Column) else tuple(points)
    return (Period(span, str(Resolution.of(period, minutes)), fixed),)
