"""Working days by a rulebook's calendar."""

from datetime import date
from functools import cache

from gateway.market.rulebook import Calendar
from gateway.market.time import DAY


@cache
def _public_holidays(country: str, year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.country_holidays(country, years=year))


def is_working_day(calendar: Calendar, day: date) -> bool:
    return (
        day.weekday() < 5
        and f"{day:%m-%d}" not in calendar.extra_holidays
        and not any(day in _public_holidays(country, day.year) for country in calendar.countries)
    )


def add_working_days(calendar: Calendar, day: date, count: int) -> date:
    """The `count`th working day after `day`."""
    while count:
        day += DAY
        count -= is_working_day(calendar, day)
    return day
