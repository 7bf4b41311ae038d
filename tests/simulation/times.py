"""Market time. A slot is the market's time unit: an hour, or in some markets a quarter hour.

Slots are numbered from 1970, so that a period is a `range`.
"""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

from tests.support import files

MARKET = ZoneInfo("Europe/Vienna")
slot_minutes = 60


def count_in(minutes):
    """Set the length of a slot for the market that is played next."""
    global slot_minutes
    slot_minutes = minutes
    slots.cache_clear()


def resolution():
    return f"PT{slot_minutes}M"


def at(day, clock, days=0):
    """The instant of a local time such as "09:05", so many days after the day."""
    clock = time.fromisoformat(clock) if isinstance(clock, str) else clock
    return datetime.combine(day + timedelta(days=days), clock, MARKET).astimezone(UTC)


def day_of(instant):
    return instant.astimezone(MARKET).date()


def slot_of(instant):
    return int(instant.timestamp()) // (60 * slot_minutes)


def start_of(slot):
    return datetime.fromtimestamp(slot * 60 * slot_minutes, UTC)


def day_of_slot(slot):
    return day_of(start_of(slot))


def span(period):
    """The start and end of a period.

    That is a day, a pair of instants, or a text as `auction create` takes it: "2027", "2027-Q2",
    "2027-03", "2027-W10" or "2027-04-03/2027-04-04".
    """
    if isinstance(period, tuple):
        return period
    text = str(period)
    if "Q" in text:
        first = date(int(text[:4]), 3 * int(text[-1]) - 2, 1)
        return at(first, "00:00"), at(month_after(first, 3), "00:00")
    if "W" in text:
        monday = date.fromisoformat(text)
        return at(monday, "00:00"), at(monday, "00:00", days=7)
    first, _, last = text.partition("/")
    return files.span(first)[0], files.span(last or first)[1]


@cache
def slots(period):
    start, end = span(period)
    return range(slot_of(start), slot_of(end))


def month_after(month, count=1):
    """The first day of the month that is `count` months later."""
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return month.replace(year=year, month=index + 1, day=1)


def show(instant):
    return f"{instant.astimezone(MARKET):%a %Y-%m-%d %H:%M:%S}"
