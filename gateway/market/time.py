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

    def __str__(self) -> str:
        """As documents write it."""
        return f"{self.start:%Y-%m-%dT%H:%MZ}/{self.end:%Y-%m-%dT%H:%MZ}"


@lru_cache(maxsize=256)
def starts(interval: Interval, step: timedelta) -> tuple[datetime, ...]:
    """The start of each whole step in the interval."""
    return tuple(interval.start + step * n for n in range((interval.end - interval.start) // step))


class Horizon(StrEnum):
    YEARLY = "yearly"
    MONTHLY = "monthly"
    DAILY = "daily"
    INTRADAY = "intraday"

    @property
    def long_term(self) -> bool:
        return self in (Horizon.YEARLY, Horizon.MONTHLY)


@dataclass(frozen=True, slots=True)
class DeliveryPeriod:
    """The year, month or day that an auction sells."""

    horizon: Horizon
    first_day: date

    @classmethod
    def parse(cls, text: str) -> Self:
        match = re.fullmatch(r"(\d{4})(?:-(\d\d)(?:-(\d\d))?)?", text)
        if match is None or int(match[1]) not in YEARS:
            raise ValueError(f"{text!r} is not a period such as 2027, 2027-03 or 2027-03-10")
        year, month, day = match.groups()
        try:
            first_day = date(int(year), int(month or 1), int(day or 1))
        except ValueError:
            raise ValueError(f"{text!r} is not in the calendar") from None
        return cls(
            Horizon.DAILY if day else Horizon.MONTHLY if month else Horizon.YEARLY, first_day
        )

    @property
    def interval(self) -> Interval:
        if not self.horizon.long_term:
            return Interval.of_day(self.first_day)
        months = 12 if self.horizon is Horizon.YEARLY else 1
        return Interval(at(self.first_day), at(add_months(self.first_day, months)))

    @property
    def slots(self) -> list[Interval]:
        """The stretches that clear each at its own price: the hours of a day, else the whole."""
        return [self.interval] if self.horizon.long_term else self.interval.split(HOUR)

    def __str__(self) -> str:
        length = {Horizon.YEARLY: 4, Horizon.MONTHLY: 7}.get(self.horizon, 10)
        return self.first_day.isoformat()[:length]
