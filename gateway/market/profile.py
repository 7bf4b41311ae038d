"""MW over time, kept as runs."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import accumulate, chain, compress, pairwise, repeat
from operator import add, eq, itemgetter, le, ne, sub
from typing import NamedTuple

from gateway.market.time import HOUR, MINUTE, QUARTER, Interval, is_full_hour

ZERO = Decimal(0)
ONE = Decimal(1)
_START, _END, _MW = map(itemgetter, range(3))


class Run(NamedTuple):
    start: datetime
    end: datetime
    mw: Decimal


@dataclass(frozen=True, slots=True, eq=False)
class Profile:
    """A step function that is 0 outside its runs. Equal functions compare equal."""

    runs: tuple[Run, ...] = ()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Profile) and self.runs == other.runs)

    def __hash__(self) -> int:
        return hash(self.runs)

    @staticmethod
    def of(runs: Iterable[tuple[datetime, datetime, Decimal]]) -> "Profile":
        """From runs in time order that do not overlap."""
        merged: list[tuple[datetime, datetime, Decimal]] = []
        last_end, last_mw = None, None
        for run in runs:
            start, end, mw = run
            if mw and start < end:
                if mw == last_mw and start == last_end:
                    merged[-1] = merged[-1][0], end, mw
                else:
                    merged.append(run)
                last_end, last_mw = end, mw
        return Profile(tuple(map(tuple.__new__, repeat(Run), merged)))

    @staticmethod
    def over(slots: Iterable[Interval], values: Iterable[Decimal | int]) -> "Profile":
        pairs = zip(slots, values, strict=True)
        return Profile.of((slot.start, slot.end, Decimal(mw)) for slot, mw in pairs)

    @staticmethod
    def during(runs: Iterable[Run]) -> "Profile":
        """1 wherever there is a run, also one of 0 MW."""
        return Profile.of((start, end, Decimal(1)) for start, end, _ in runs)

    @staticmethod
    def total(profiles: Iterable["Profile"]) -> "Profile":
        parts = [profile for profile in profiles if profile]
        if len(parts) < 2:
            return parts[0] if parts else Profile()
        grids = [part for part in parts if isinstance(part, OnGrid)]
        if len(grids) > 1 and all(each.grid == grids[0].grid for each in grids):
            added = _sum_of_grids(_Same(grids))
            if len(grids) == len(parts) and added:
                return added
            return Profile.total([added, *(p for p in parts if not isinstance(p, OnGrid))])
        return _sum(parts, ())

    def __bool__(self) -> bool:
        return bool(self.runs)

    def __add__(self, other: "Profile") -> "Profile":
        return Profile.total((self, other))

    def __neg__(self) -> "Profile":
        return Profile(tuple(Run(start, end, -mw) for start, end, mw in self.runs))

    def __sub__(self, other: "Profile") -> "Profile":
        if not other:
            return self
        return Profile() if self == other else _sum((self,), (other,))

    def combine(self, other: "Profile", rule: Callable[[Decimal, Decimal], Decimal]) -> "Profile":
        return Profile.of((s.start, s.end, rule(*mw)) for s, mw in align([self, other]))

    def capped(self, limit: "Profile") -> "Profile":
        if self is limit or self._stays_below(limit) or self == limit:
            return self
        return self.combine(limit, min)

    def _stays_below(self, limit: "Profile") -> bool:
        """A quick look for the usual case, a limit that is one run."""
        if not self:
            return all(run.mw > 0 for run in limit.runs)
        if len(limit.runs) != 1:
            return False
        start, end, most = limit.runs[0]
        return self._lies_in(start, end) and most >= 0 and self._highest <= most

    def _lies_in(self, start: datetime, end: datetime) -> bool:
        return not self.runs or (start <= self.runs[0][0] and self.runs[-1][1] <= end)

    @property
    def _highest(self) -> Decimal:
        return self.peak

    @property
    def is_ever_negative(self) -> bool:
        return any(run.mw < 0 for run in self.runs)

    def _column(self, grid: tuple[datetime, ...]) -> Sequence[Decimal] | None:
        """The MW in each step of a grid, unless they change within a step or lie outside it."""
        return self.sample(grid[:-1]) if self.edges().issubset(grid) else None

    def _is_hourly(self) -> bool:
        return all(is_full_hour(edge) for run in self.runs for edge in run[:2])

    def where(self, other: "Profile") -> "Profile":
        """These MW wherever the other is not 0."""
        return self.combine(other, lambda mw, present: mw if present else ZERO)

    def edges(self) -> set[datetime]:
        return {*map(_START, self.runs), *map(_END, self.runs)}

    def positive(self) -> "Profile":
        runs = tuple([run for run in self.runs if run.mw > 0])
        return self if len(runs) == len(self.runs) else Profile(runs)

    def within(self, interval: Interval) -> "Profile":
        if interval.start >= interval.end:
            return Profile()
        if self._lies_in(interval.start, interval.end):
            return self
        first = bisect_right(self.runs, interval.start, key=_END)
        last = bisect_left(self.runs, interval.end, key=_START)
        return Profile(tuple(clipped(self.runs[first:last], interval)))

    def sample(self, instants: Iterable[datetime]) -> list[Decimal]:
        """The MW at each of the instants, which must be in time order."""
        values, runs = [], iter(self.runs)
        run = next(runs, None)
        for instant in instants:
            while run and run[1] <= instant:
                run = next(runs, None)
            values.append(run[2] if run and run[0] <= instant else ZERO)
        return values

    @property
    def mwh(self) -> Decimal:
        return sum((mw * ((end - start) // MINUTE) for start, end, mw in self.runs), ZERO) / 60

    @property
    def span(self) -> Interval:
        """From the first run to the last; there must be one."""
        return Interval(self.runs[0].start, self.runs[-1].end)

    @property
    def peak(self) -> Decimal:
        return max(map(_MW, self.runs), default=ZERO)


class OnGrid(Profile):
    """Each value holds from its edge in the `grid` to the next. Most schedules never need runs."""

    grid: tuple[datetime, ...]
    values: Sequence[Decimal]

    def __init__(self, grid: tuple[datetime, ...], values: Sequence[Decimal]) -> None:
        vars(self).update(grid=grid, values=values)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        changes = [True, *map(ne, self.values[1:], self.values), True]
        kept = list(compress(self.grid, changes))
        runs = filter(_MW, zip(kept, kept[1:], compress(self.values, changes), strict=False))
        return tuple(map(tuple.__new__, repeat(Run), runs))

    def __bool__(self) -> bool:
        return any(self.values)

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, Profile):
            return self is other
        if isinstance(other, OnGrid) and self.grid == other.grid:
            return all(map(eq, self.values, other.values))
        return self.runs == other.runs if other else not self

    __hash__ = Profile.__hash__

    def __sub__(self, other: Profile) -> Profile:
        column = other._column(self.grid) if other and self != other else None
        if column is None:
            return super().__sub__(other)
        return OnGrid(self.grid, list(map(sub, self.values, column)))

    def capped(self, limit: Profile) -> Profile:
        if self is limit or (not isinstance(limit, OnGrid) and self._stays_below(limit)):
            return self
        column = limit._column(self.grid)
        if column is None:
            return super().capped(limit)
        if all(map(le, self.values, column)):
            return self
        return OnGrid(self.grid, list(map(min, self.values, column)))

    @cached_property
    def is_ever_negative(self) -> bool:
        return any(map(Decimal.is_signed, self.values)) and min(self.values) < 0

    def _column(self, grid: tuple[datetime, ...]) -> Sequence[Decimal] | None:
        return self.values if grid == self.grid else super()._column(grid)

    def _lies_in(self, start: datetime, end: datetime) -> bool:
        return (start <= self.grid[0] and self.grid[-1] <= end) or super()._lies_in(start, end)

    @cached_property
    def _highest(self) -> Decimal:
        return max(self.values)

    def sample(self, instants: Iterable[datetime]) -> list[Decimal]:
        if isinstance(instants, tuple) and instants == self.grid[:-1]:
            return list(self.values)
        return super().sample(instants)

    def _is_hourly(self) -> bool:
        steps = zip(self.grid, (ZERO, *self.values), chain(self.values, [ZERO]), strict=True)
        return all(before == after or is_full_hour(edge) for edge, before, after in steps)


class _Same(tuple[OnGrid, ...]):
    """Equal only if it holds the very same profiles, which is quick to tell."""

    def __hash__(self) -> int:
        return hash(tuple(map(id, self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and list(map(id, self)) == list(map(id, other))


@lru_cache(maxsize=16)
def _sum_of_grids(parts: _Same) -> OnGrid:
    """Checking, fitting and matching a schedule all ask for the sum of the same series."""
    values = parts[0].values
    for each in parts[1:]:
        values = list(map(add, values, each.values))
    return OnGrid(parts[0].grid, values)


def _sum(added: Iterable[Profile], taken: Iterable[Profile]) -> Profile:
    changes: dict[datetime, Decimal] = defaultdict(Decimal)
    for profile in added:
        for start, end, mw in profile.runs:
            changes[start] += mw
            changes[end] -= mw
    for profile in taken:
        for start, end, mw in profile.runs:
            changes[start] -= mw
            changes[end] += mw
    edges = sorted(edge for edge, change in changes.items() if change)
    levels = accumulate(map(changes.__getitem__, edges))
    return Profile(tuple(map(Run._make, filter(_MW, zip(edges, edges[1:], levels, strict=False)))))


def align(profiles: Sequence[Profile]) -> Iterator[tuple[Interval, tuple[Decimal, ...]]]:
    """Each stretch in which no profile changes, with every profile's MW there."""
    edges = sorted(set().union(*(profile.edges() for profile in profiles)))
    columns = [profile.sample(edges) for profile in profiles]
    for (start, end), values in zip(pairwise(edges), zip(*columns, strict=True), strict=False):
        yield Interval(start, end), values


def clipped(runs: Iterable[Run], span: Interval) -> list[Run]:
    inside = (Run(max(start, span.start), min(end, span.end), mw) for start, end, mw in runs)
    return [run for run in inside if run.start < run.end]


def share(mw: Decimal, remaining: Decimal, total: Decimal, unit: Decimal) -> Decimal:
    """What is left of `mw` when a `total` shrinks to `remaining`, rounded down to the `unit`.

    If 30 MW shrink to 20, then 10 MW become 6 in whole MW, and 6.666 in kilowatts.
    """
    return mw * remaining // (total * unit) * unit


def resolution(profiles: Iterable[Profile]) -> timedelta:
    """Hours if they can express all the profiles, else quarter hours."""
    return HOUR if all(profile._is_hourly() for profile in profiles) else QUARTER


@lru_cache(maxsize=16384)
def plain(number: Decimal) -> str:
    """A number without exponent or trailing zeros."""
    text = f"{number:f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text) if number else "0"


@lru_cache(maxsize=16384)
def decimals(number: Decimal) -> int:
    return len(plain(number).partition(".")[2])


@lru_cache(maxsize=4096)
def whole(mw: int) -> Decimal:
    """The same object each time, as a new one would cost its hash again in `plain`."""
    return Decimal(mw)
