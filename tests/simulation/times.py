"""Market time. An hour is a whole number, counted from 1970, so that a period is a `range`."""

from datetime import UTC, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from tests.support import files

MARKET = ZoneInfo("Europe/Vienna")


def at(day, clock, days=0):
    """The instant of a local time such as "09:05", so many days after the day."""
    clock = time.fromisoformat(clock) if isinstance(clock, str) else clock
    return datetime.combine(day + timedelta(days=days), clock, MARKET).astimezone(UTC)


def day_of(instant):
    return instant.astimezone(MARKET).date()


def hour_of(instant):
    return int(instant.timestamp()) // 3600


def day_of_hour(hour):
    return day_of(datetime.fromtimestamp(hour * 3600, UTC))


@cache
def hours(period):
    """The hours of a day, or of a period such as "2027" or "2027-03"."""
    start, end = files.span(str(period))
    return range(hour_of(start), hour_of(end))


def month_after(month, count=1):
    """The first day of the month that is `count` months later."""
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return month.replace(year=year, month=index + 1, day=1)


def show(instant):
    return f"{instant.astimezone(MARKET):%a %Y-%m-%d %H:%M:%S}"
