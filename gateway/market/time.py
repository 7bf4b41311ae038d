"""Market time: UTC inside, CET/CEST at the edges, and days of 23, 24 or 25 hours."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from functools import lru_cache
from typing import Self
from zoneinfo import ZoneInfo

MARKET = ZoneInfo("Europe/Berlin")
DAY = timedelta(days=1)
HOUR = timedelta(hours=1)
QUARTER = timedelta(minutes=15)
MINUTE = timedelta(minutes=1)
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
YEARS = range(1990, 2200)
LAST_DAY = date(YEARS[-1], 12, 31)


@lru_cache(maxsize=4096)
def at(day: date, clock: time = time.min) -> datetime:
    """The UTC instant of a market-time clock reading."""
    return datetime.combine(day, clock, MARKET).astimezone(UTC)


def day_of(instant: datetime) -> date:
    return instant.astimezone(MARKET).date()


def is_midnight(instant: datetime) -> bool:
    return at(day_of(instant)) == instant


def is_full_hour(instant: datetime) -> bool:
    return not (instant - EPOCH) % HOUR


def add_months(day: date, months: int) -> date:
    """The first of the month that lies `months` after the day's own."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


def round_up(instant: datetime, step: timedelta) -> datetime:
    return instant + -(instant - EPOCH) % step


def round_down(instant: datetime, step: timedelta) -> datetime:
    return instant - (instant - EPOCH) % step


def show(instant: datetime) -> str:
    """An instant as people read it: `2027-03-09 08:00 CET`."""
    seconds = ":%S" if instant.second else ""
    return instant.astimezone(MARKET).strftime(f"%Y-%m-%d %H:%M{seconds} %Z")


def parse_instant(text: str) -> datetime:
    """ISO 8601. Without an offset it is market time, and must exist there exactly once."""
    try:
        instant = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text!r} is not an ISO 8601 time such as 2027-03-09T08:00") from None
    if instant.year not in YEARS:
        raise ValueError(f"{text!r} is outside the years {YEARS[0]} to {YEARS[-1]}")
    if instant.tzinfo is None:
        instant = instant.replace(tzinfo=MARKET)
        if instant.utcoffset() != instant.replace(fold=1).utcoffset():
            raise ValueError(f"{text!r} falls into a clock change; add +01:00 or +02:00")
    return instant.astimezone(UTC)


@dataclass(frozen=True, order=True, slots=True)
class Interval:
    """From `start` up to, but without, `end`; both in UTC."""

    start: datetime
    end: datetime

    @classmethod
    @lru_cache(maxsize=4096)
    def of_day(cls, day: date) -> Self:
        return cls(at(day), at(day + DAY))

    @property
    def hours(self) -> int:
        return (self.end - self.start) // HOUR

    @property
    def main_day(self) -> date:
        """The day that is meant, even if an edge is an hour or two off."""
        return day_of(self.start + (self.end - self.start) / 2)

    def days(self) -> list[date]:
        """The market days that the interval touches."""
        first, last = day_of(self.start), day_of(self.end - timedelta.resolution)
        return [first + DAY * n for n in range((last - first).days + 1)]

    def months(self) -> list["DeliveryPeriod"]:
        firsts = dict.fromkeys(day.replace(day=1) for day in self.days())
        return [DeliveryPeriod(Horizon.MONTHLY, first) for first in firsts]

    def split(self, step: timedelta) -> list["Interval"]:
        return [Interval(start, start + step) for start in starts(self, step)]

    def contains(self, other: "Interval") -> bool:
        return self.start <= other.start and other.end <= self.end

    def overlap(self, other: "Interval") -> "Interval | None":
        """The time that both have, if any."""
        start, end = max(self.start, other.start), min(self.end, other.end)
        return Interval(start, end) if start < end else None

    def __str__(self) -> str:
        """As documents write it."""
        return f"{self.start:%Y-%m-%dT%H:%MZ}/{self.end:%Y-%m-%dT%H:%MZ}"


@lru_cache(maxsize=256)
def starts(interval: Interval, step: timedelta) -> tuple[datetime, ...]:
    """The start of each whole step in the interval."""
    return tuple(interval.start + step * n for n in range((interval.end - interval.start) // step))


class Horizon(StrEnum):
    """The kinds of delivery period. `custom` is any run of days that is none of the others."""

    MULTI_YEAR = "multi-year"
    YEARLY = "yearly"
    SEASONAL = "seasonal"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    WEEKLY = "weekly"
    WEEKEND = "weekend"
    CUSTOM = "custom"
    DAILY = "daily"
    INTRADAY = "intraday"

    @property
    def long_term(self) -> bool:
        return self not in (Horizon.DAILY, Horizon.INTRADAY)

    @property
    def letter(self) -> str:
        """The horizon's letter in the id of an auction or a right."""
        return {Horizon.MULTI_YEAR: "L", Horizon.WEEKEND: "E"}.get(self, self.name[0])


_MONTHS = {Horizon.YEARLY: 12, Horizon.SEASONAL: 6, Horizon.QUARTERLY: 3, Horizon.MONTHLY: 1}
_DAYS = {Horizon.WEEKLY: 7, Horizon.WEEKEND: 2, Horizon.DAILY: 1, Horizon.INTRADAY: 1}
_MOST_YEARS = 10
_CALENDAR_PERIOD = re.compile(
    r"([0-9]{4})(?:-Q([0-9])|-W([0-9]{2})|-([0-9]{2})(?:-([0-9]{2}))?)?", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class DeliveryPeriod:
    """The time that an auction sells.

    Most periods follow from their horizon and their first day. Several years, a custom run of days
    and the hours of an intraday auction also have a `span`.
    """

    horizon: Horizon
    first_day: date
    span: Interval | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read 2027, 2027-Q2, 2027-03, 2027-W10 or 2027-03-10, or FIRST/LAST, or TIME/TIME."""
        first, slash, last = text.partition("/")
        if not slash:
            return cls._in_calendar(text)
        times = [bool(re.search("[0-9][T ][0-9]", part)) for part in (first, last)]
        if all(times):
            return cls.of_hours(Interval(parse_instant(first), parse_instant(last)))
        if any(times):
            raise ValueError(f"{text!r} mixes a day and a time; give two days or two times")
        return cls.of_days(cls._in_calendar(first).first_day, cls._in_calendar(last).last_day)

    @classmethod
    def _in_calendar(cls, text: str) -> Self:
        match = _CALENDAR_PERIOD.fullmatch(text)
        if match is None or int(match[1]) not in YEARS:
            raise ValueError(
                f"{text!r} is not a period such as 2027, 2027-03 or 2027-03-10, "
                "or 2027-Q2, 2027-W10 or 2027-04-03/2027-04-04"
            )
        year, quarter, week, month, day = match.groups()
        try:
            if quarter:
                return cls(Horizon.QUARTERLY, date(int(year), 3 * int(quarter) - 2, 1))
            if week:
                return cls(Horizon.WEEKLY, date.fromisocalendar(int(year), int(week), 1))
            first_day = date(int(year), int(month or 1), int(day or 1))
        except ValueError:
            raise ValueError(f"{text!r} is not in the calendar") from None
        return cls(
            Horizon.DAILY if day else Horizon.MONTHLY if month else Horizon.YEARLY, first_day
        )

    @classmethod
    def of_days(cls, first: date, last: date) -> Self:
        """These days, both included, under the horizon that they make: April to June is a quarter.

        A season is April to September, or October to March. A week starts on Monday.
        """
        if last < first:
            raise ValueError(f"the last day, {last}, is before the first, {first}")
        if last >= add_months(first, 12 * _MOST_YEARS) + DAY * (first.day - 1):
            raise ValueError(f"{first} to {last} is longer than {_MOST_YEARS} years")
        month = first.month if first.day == 1 else None
        may_start = {
            Horizon.YEARLY: month == 1,
            Horizon.SEASONAL: month in (4, 10),
            Horizon.QUARTERLY: month in (1, 4, 7, 10),
            Horizon.MONTHLY: month is not None,
            Horizon.WEEKLY: first.isoweekday() == 1,
            Horizon.WEEKEND: first.isoweekday() == 6,
            Horizon.DAILY: True,
        }
        for horizon, starts_here in may_start.items():
            if starts_here and cls(horizon, first).last_day == last:
                return cls(horizon, first)
        whole_years = month == 1 and (last.month, last.day) == (12, 31)
        span = Interval(at(first), at(last + DAY))
        return cls(Horizon.MULTI_YEAR if whole_years else Horizon.CUSTOM, first, span)

    @classmethod
    def of_hours(cls, span: Interval) -> Self:
        """The period of an intraday auction."""
        about = f"{show(span.start)} to {show(span.end)}"
        if span.start >= span.end:
            raise ValueError(f"{about} must end after it starts")
        if any(round_up(edge, QUARTER) != edge for edge in (span.start, span.end)):
            raise ValueError(f"{about} must start and end on a quarter hour")
        if len(span.days()) > 1:
            raise ValueError(f"{about} must lie within one day, as an intraday auction does")
        return cls(Horizon.INTRADAY, day_of(span.start), span)

    @property
    def interval(self) -> Interval:
        if self.span:
            return self.span
        if self.horizon in _MONTHS:
            end = add_months(self.first_day, _MONTHS[self.horizon])
        else:
            end = self.first_day + DAY * _DAYS[self.horizon]
        return Interval(at(self.first_day), at(end))

    @property
    def last_day(self) -> date:
        return day_of(self.interval.end - timedelta.resolution)

    @property
    def first_come(self) -> bool:
        """Whether it is a day's intraday capacity that is given on request, and not by auction."""
        return self.horizon is Horizon.INTRADAY and self.span is None

    def slots(self, mtu: int = 60) -> list[Interval]:
        """The stretches that clear each at its own price.

        A long-term period is one. Any other has one for each market time unit of `mtu` minutes.
        """
        return [self.interval] if self.horizon.long_term else self.interval.split(MINUTE * mtu)

    def __str__(self) -> str:
        first = self.first_day
        if self.horizon is Horizon.QUARTERLY:
            return f"{first.year}-Q{first.month // 3 + 1}"
        if self.horizon is Horizon.WEEKLY:
            return f"{first:%G-W%V}"
        if self.horizon in (Horizon.YEARLY, Horizon.MONTHLY):
            return f"{first:%Y}" if self.horizon is Horizon.YEARLY else f"{first:%Y-%m}"
        if self.horizon.long_term:
            return f"{first}/{self.last_day}"
        return f"{_written(self.span.start)}/{_written(self.span.end)}" if self.span else f"{first}"


def _written(instant: datetime) -> str:
    """An instant as `parse_instant` reads it: with an offset only in the hour that repeats."""
    local = instant.astimezone(MARKET)
    repeats = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local.isoformat(timespec="minutes")[: None if repeats else len("2027-03-10T16:00")]
