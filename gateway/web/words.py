"""How the website says directions, deliveries, times and parties to people.

A title reads "Austria → Slovenia, Friday 16 April". Ids stand beside such words, never for them.
"""

import re
from datetime import date, datetime, timedelta

from gateway.market.rulebook import Direction
from gateway.market.time import MARKET, DeliveryPeriod, Horizon, Interval, day_of, is_midnight
from gateway.office.common.step import Step
from gateway.office.views import parties
from gateway.office.views.types import Auction

# A zone is two letters in a rulebook. One that is no country here keeps its letters.
_COUNTRIES = {
    "AL": "Albania", "AT": "Austria", "BA": "Bosnia and Herzegovina", "BE": "Belgium",
    "BG": "Bulgaria", "CH": "Switzerland", "CY": "Cyprus", "CZ": "Czechia", "DE": "Germany",
    "DK": "Denmark", "EE": "Estonia", "ES": "Spain", "FI": "Finland", "FR": "France",
    "GB": "Great Britain", "GE": "Georgia", "GR": "Greece", "HR": "Croatia", "HU": "Hungary",
    "IE": "Ireland", "IT": "Italy", "LT": "Lithuania", "LU": "Luxembourg", "LV": "Latvia",
    "MD": "Moldova", "ME": "Montenegro", "MK": "North Macedonia", "MT": "Malta",
    "NL": "Netherlands", "NO": "Norway", "PL": "Poland", "PT": "Portugal", "RO": "Romania",
    "RS": "Serbia", "SE": "Sweden", "SI": "Slovenia", "SK": "Slovakia", "TR": "Türkiye",
    "UA": "Ukraine", "XK": "Kosovo",
}  # fmt: skip
_UTC_TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d)?Z"
_MACHINE_TIME = re.compile(rf"(?<![\w-])({_UTC_TIME})(?:/({_UTC_TIME}))?")
_MARKET_TIME = re.compile(r"(\d{4}-\d\d-\d\d \d\d:\d\d(?::\d\d)?) (CES?T)")
_EIC = re.compile(r"(?<![\w-])\d\d[A-Z][A-Z0-9-]{12}[A-Z0-9](?![\w-])")


def zone(letters: str) -> str:
    """A side of a border: "Austria"."""
    return _COUNTRIES.get(letters, letters)


def direction(flow: Direction) -> str:
    """Where power flows: "Austria → Slovenia"."""
    return f"{zone(flow.source)} → {zone(flow.sink)}"


def border(name: str) -> str:
    """Both directions of a border such as AT-SI: "Austria ↔ Slovenia"."""
    return " ↔ ".join(zone(letters) for letters in name.split("-"))


def day(when: date, today: date | None = None) -> str:
    """A day: "Friday 16 April 2027". The year is left out if it is that of `today`."""
    year = "" if today and today.year == when.year else f" {when.year}"
    return f"{when:%A} {when.day} {when:%B}{year}"


def short_day(when: date) -> str:
    """A day in a table: "16 Apr 2027"."""
    return f"{when.day} {when:%b %Y}"


def clock(instant: datetime) -> str:
    """The time on a market clock: "08:00". The hour that a clock change repeats names its zone."""
    local = instant.astimezone(MARKET)
    repeats = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{local:%H:%M %Z}" if repeats else f"{local:%H:%M}"


def time(instant: datetime) -> str:
    """An instant: "Thu 15 Apr 2027, 19:00 CEST". Seconds show if it has any."""
    local = instant.astimezone(MARKET)
    seconds = f":{local:%S}" if local.second else ""
    return f"{local:%a} {short_day(local.date())}, {local:%H:%M}{seconds} {local:%Z}"


def soon(instant: datetime, now: datetime) -> str:
    """An instant within a sentence: "today at 08:00", or "on Friday 16 April at 08:00"."""
    near = {-1: "yesterday", 0: "today", 1: "tomorrow"}
    days_ahead = (day_of(instant) - day_of(now)).days
    which = near.get(days_ahead) or f"on {day(day_of(instant), day_of(now))}"
    return f"{which} at {clock(instant)}"


def hours(part: Interval) -> str:
    """A part of one day: "08:00-09:00", "23:00-24:00" or "02:00 CEST-02:00 CET"."""
    end = "24:00" if is_midnight(part.end) else clock(part.end)
    return f"{clock(part.start)}-{end}"


def span(part: Interval, today: date | None = None) -> str:
    """Any time of delivery: a day, some of its hours, a month, or from one day to another."""
    if part.start >= part.end:
        return f"{time(part.start)} to {time(part.end)}"
    first, last = day_of(part.start), day_of(part.end - timedelta.resolution)
    if not (is_midnight(part.start) and is_midnight(part.end)):
        if first == last:
            return f"{day(first, today)}, {hours(part)}"
        return f"{time(part.start)} to {time(part.end)}"
    try:
        return period(DeliveryPeriod.of_days(first, last), today)
    except ValueError:  # longer than any product
        return _days(first, last)


def period(delivery: DeliveryPeriod, today: date | None = None) -> str:
    """What an auction sells: "Friday 16 April", "April 2027" or "2nd quarter of 2027"."""
    first, last = delivery.first_day, delivery.last_day
    match delivery.horizon:
        case Horizon.MULTI_YEAR:
            return f"years {first.year} to {last.year}"
        case Horizon.YEARLY:
            return f"year {first.year}"
        case Horizon.SEASONAL:
            return f"summer {first.year}" if first.month == 4 else f"winter {first:%Y}/{last:%y}"
        case Horizon.QUARTERLY:
            return f"{('1st', '2nd', '3rd', '4th')[first.month // 3]} quarter of {first.year}"
        case Horizon.MONTHLY:
            return f"{first:%B %Y}"
        case Horizon.WEEKLY:
            return f"week {first.isocalendar().week}, {_days(first, last)}"
        case Horizon.WEEKEND:
            return f"weekend of {_days(first, last)}"
        case Horizon.CUSTOM:
            return _days(first, last)
        case Horizon.INTRADAY if delivery.span:
            return f"{day(first, today)}, intraday {hours(delivery.span)}"
        case Horizon.INTRADAY:
            return f"{day(first, today)}, intraday"
    return day(first, today)


def _days(first: date, last: date) -> str:
    """A run of days that says its month and year once, if it can: "8 to 14 March 2027"."""
    start = f"{first.day}"
    if (first.year, first.month) != (last.year, last.month):
        start += f" {first:%B}" if first.year == last.year else f" {first:%B %Y}"
    return f"{start} to {last.day} {last:%B %Y}"


def title(flow: Direction, delivery: DeliveryPeriod | date, today: date | None = None) -> str:
    """A direction with a period or a day: "Austria → Slovenia, Friday 16 April"."""
    when = day(delivery, today) if isinstance(delivery, date) else period(delivery, today)
    return f"{direction(flow)}, {when}"


def auction(sold: Auction, today: date | None = None) -> str:
    """An auction's title. It names any product but base: "France → Germany, April 2027, peak"."""
    product = "" if sold.product == "base" else f", {sold.product}"
    return title(sold.direction, sold.period, today) + product


def party(step: Step, eic: str | None) -> str:
    """A party's or the office's name. An EIC that is not in the register stays as it is."""
    if eic == step.own_eic:
        return "the auction office"
    return parties.names(step.db).get(eic, eic) if eic else ""


def area(step: Step, eic: str | None) -> str:
    """The zone of an area's EIC: "Austria". One that is not served here stays as it is."""
    for rules in step.rulebooks.values():
        for each in rules.areas:
            if each.eic == eic:
                return zone(each.zone)
    return eic or ""


def count(number: int, thing: str, things: str = "") -> str:
    """A number with its noun: "1 bid" or "3 bids"."""
    return f"{number} {thing if number == 1 else things or thing + 's'}"


def sentence(step: Step, text: str) -> str:
    """A text that was written for machines too, with market times for UTC and names for EICs."""

    def local(match: re.Match[str]) -> str:
        try:
            instants = [datetime.fromisoformat(each) for each in match.groups() if each]
            return span(Interval(*instants)) if match[2] else time(instants[0])
        except (ValueError, OverflowError):  # a faulty document is being quoted
            return match[0]

    def spelled_out(match: re.Match[str]) -> str:
        offset = "+01:00" if match[2] == "CET" else "+02:00"
        try:
            return time(datetime.fromisoformat(match[1] + offset))
        except (ValueError, OverflowError):
            return match[0]

    def named(match: re.Match[str]) -> str:
        name = party(step, match[0])
        return match[0] if name in text else f"{name} ({match[0]})"

    return _EIC.sub(named, _MACHINE_TIME.sub(local, _MARKET_TIME.sub(spelled_out, text)))
