"""Working days by a rulebook's calendar, and the deadlines that count in days."""

from datetime import date, datetime
from functools import cache

from gateway.market.rulebook.values import Before, Calendar, Within
from gateway.market.time import DAY, MARKET, MINUTE, at, day_of


@cache
def _public_holidays(country: str, year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.country_holidays(country, years=year))


def is_holiday(calendar: Calendar, day: date) -> bool:
    return f"{day:%m-%d}" in calendar.extra_holidays or any(
        day in _public_holidays(country, day.year) for country in calendar.countries
    )


def is_working_day(calendar: Calendar, day: date) -> bool:
    return day.weekday() < 5 and not is_holiday(calendar, day)


def add_working_days(calendar: Calendar, day: date, count: int) -> date:
    """The `count`th working day after `day`, or before it if `count` is negative."""
    step, left = DAY if count > 0 else -DAY, abs(count)
    while left:
        day += step
        left -= is_working_day(calendar, day)
    return day


def before(calendar: Calendar, rule: Before, event: datetime) -> datetime:
    if rule.at is None and not (rule.days or rule.working_days):
        return event
    day = add_working_days(calendar, day_of(event), -(rule.working_days or 0))
    clock = event.astimezone(MARKET).time() if rule.at is None else rule.at
    return at(day - DAY * (rule.days or 0), clock)


def after(calendar: Calendar, rule: Within, event: datetime) -> datetime:
    """A time allowed in days runs to the end of its last day."""
    if rule.minutes is not None:
        return event + MINUTE * rule.minutes
    day = add_working_days(calendar, day_of(event), rule.working_days or 0)
    return at(day + DAY * ((rule.days or 0) + 1))
