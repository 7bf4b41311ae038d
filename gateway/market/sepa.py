"""What the SEPA schemes ask of an order: its day, its amount, and the details of its accounts."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache

from gateway.market.addresses import Address
from gateway.market.rulebook.values import Calendar
from gateway.market.time import DAY
from gateway.market.workdays import is_working_day

LARGEST_AMOUNT = Decimal("999999999.99")
_EEA = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IS IT LI LT LU LV MT NL NO PL PT RO SE SI SK"
# Their banks have French IBANs, but lie outside the EEA. Only the BIC tells them.
_OVERSEAS = ("BL", "NC", "PF", "PM", "WF")
_POSTCODE_AND_TOWN = re.compile(r"(?:[A-Z]{1,2}[- ])?(\d{4,5}) +([^\d,]{2,35})")


@cache
def _target_holidays(year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.financial_holidays("ECB", years=year))


def is_bank_day(calendar: Calendar, day: date) -> bool:
    """Whether it is a working day on which TARGET, the euro's settlement system, is open."""
    return is_working_day(calendar, day) and day not in _target_holidays(day.year)


def add_bank_days(calendar: Calendar, day: date, count: int) -> date:
    """The `count`th bank day after `day`, or before it if `count` is negative."""
    step, left = DAY if count > 0 else -DAY, abs(count)
    while left:
        day += step
        left -= is_bank_day(calendar, day)
    return day


def is_outside_eea(iban: str, bic: str | None) -> bool:
    """Whether an account's bank is, so that an order needs BICs and addresses."""
    return iban[:2] not in _EEA.split() or (bic or "")[4:6] in _OVERSEAS


def with_town(address: Address) -> Address:
    """An address with its fields taken from its free lines, if one line is like `8001 Zürich`."""
    if address.town:
        return address
    found = []
    for number, line in enumerate(address.lines):
        if place := _POSTCODE_AND_TOWN.fullmatch(line):
            found.append((number, place))
    if len(found) != 1:
        return address
    number, place = found[0]
    street = address.street or (address.lines[number - 1] if number else "")
    return replace(address, street=street, postcode=place[1], town=place[2])
