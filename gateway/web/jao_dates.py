"""What `fromdate` and `todate` mean in JAO's API, in the reading that the office has chosen."""

import re
from datetime import UTC, date, datetime, time, timedelta

from fastapi import HTTPException

from gateway.market.time import DAY, YEARS, Horizon, Interval, at

_JUST_AFTER = timedelta(seconds=1)


def starts_asked_for(
    fromdate: str, todate: str | None, horizon: Horizon, *, in_utc: bool
) -> Interval:
    """The time in which an auction's delivery must start.

    JAO compares instants in UTC, both ends included. So 1 March, which starts at 23:00 UTC on
    28 February, is found from 2027-02-28. Otherwise the dates are delivery days.
    """
    first = day("fromdate", fromdate)
    if horizon is Horizon.YEARLY and not (in_utc and todate):
        first = date((first + DAY).year, 1, 1)
        last = max(day("todate", todate), first) if todate else first
        return Interval(at(first), at(last + DAY))
    if in_utc:
        start = _instant("fromdate", fromdate)
        end = _instant("todate", todate) + _JUST_AFTER if todate else start + 31 * DAY
        return Interval(start, end)
    last = day("todate", todate) if todate else first + 30 * DAY
    return Interval(at(first), at(last + DAY))


def day(name: str, text: str) -> date:
    """The day with which a parameter begins. A time may follow it."""
    try:
        found = date.fromisoformat(text[:10])
        if found.year in YEARS and re.fullmatch(r"([-T ][\d:.+Z -]+)?", text[10:]):
            return found
    except ValueError:
        pass
    raise HTTPException(400, f"{name} must be a day such as 2027-03-01")


def _instant(name: str, text: str) -> datetime:
    """A day's midnight in UTC, or a time such as 2027-02-28-23:00:00."""
    clock = text[11:].replace(" ", "+")  # an offset's plus sign arrives as a space
    try:
        instant = datetime.combine(day(name, text), time.fromisoformat(clock or "00:00"))
    except ValueError:
        raise HTTPException(400, f"{name} must be a time such as 2027-02-28-23:00:00") from None
    return instant.astimezone(UTC) if instant.tzinfo else instant.replace(tzinfo=UTC)
