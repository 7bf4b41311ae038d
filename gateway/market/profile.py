"""MW over time, kept as runs."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple

from gateway.market.time import HOUR, MINUTE, QUARTER, Interval, is_full_hour

ZERO = Decimal(0)
_START, _END, _MW = map(itemgetter, range(3))


class Run(NamedTuple):
    start: datetime
    end: datetime
    mw: Decimal


@dataclass(frozen=True, slots=True)
class Profile:
    """A step function that is 0 outside its runs. Equal functions compare equal."""

    runs: tuple[Run, ...] = ()

    @staticmethod
    def of(runs: Iterable[tuple[datetime, datetime, Decimal]]) -> "Profile":
        """From runs in time order that do not overlap."""
        merged: list[Run] = []
        for start, end, mw in runs:
            if not mw or start >= end:
                continue
            if merged and merged[-1].end == start and merged[-1].mw == mw:
                start = merged.pop().start
            merged.append(Run(start, end, mw))
        return Profile(tuple(merged))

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
        parts = [profile for profile in profiles if profile.runs]
        if len(parts) < 2:
            return parts[0] if parts else Profile()
        return _sum(parts, ())

    def __bool__(self) -> bool:
        return bool(self.runs)

    def __add__(self, other: "Profile") -> "Profile":
        return Profile.total((self, other))

    def __neg__(self) -> "Profile":
        return Profile(tuple(Run(start, end, -mw) for start, end, mw in self.runs))

    def __sub__(self, other: "Profile") -> "Profile":
        if not other.runs:
            return self
        return Profile() if self == other else _sum((self,), (other,))

    def combine(self, other: "Profile", rule: Callable[[Decimal, Decimal], Decimal]) -> "Profile":
        return Profile.of((s.start, s.end, rule(*mw)) for s, mw in align([self, other]))

    def capped(self, limit: "Profile") -> "Profile":
        return self if self == limit or self._stays_below(limit) else self.combine(limit, min)

    def _stays_below(self, limit: "Profile") -> bool:
        """A quick look for the usual case, a limit that is one run."""
        if len(limit.runs) != 1 or not self.runs:
            return False
        return limit.span.contains(self.span) and max(self.peak, ZERO) <= limit.runs[0].mw

    def where(self, other: "Profile") -> "Profile":
        """These MW wherever the other is not 0."""
        return self.combine(other, lambda mw, present: mw if present else ZERO)

    def positive(self) -> "Profile":
        return Profile(tuple(run for run in self.runs if run.mw > 0))

    def within(self, interval: Interval) -> "Profile":
        if not self.runs or interval.contains(self.span):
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
    edges = sorted({edge for profile in profiles for run in profile.runs for edge in run[:2]})
    columns = [profile.sample(edges) for profile in profiles]
    for (start, end), values in zip(pairwise(edges), zip(*columns, strict=True), strict=False):
        yield Interval(start, end), values


def clipped(runs: Iterable[Run], span: Interval) -> list[Run]:
    inside = (Run(max(start, span.start), min(end, span.end), mw) for start, end, mw in runs)
    return [run for run in inside if run.start < run.end]


def resolution(profiles: Iterable[Profile]) -> timedelta:
    """Hours if they can express all the profiles, else quarter hours."""
    edges = (edge for profile in profiles for run in profile.runs for edge in run[:2])
    return QUARTER if not all(map(is_full_hour, edges)) else HOUR


@lru_cache(maxsize=4096)
def plain(number: Decimal) -> str:
    """A number without exponent or trailing zeros."""
    text = f"{number:f}"
    return (text.rstrip("0").rstrip(".") if "." in text else text) if number else "0"


def decimals(number: Decimal) -> int:
    return len(plain(number).partition(".")[2])
