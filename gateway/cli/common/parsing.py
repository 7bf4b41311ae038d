"""Turning the text of an option into a value."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import TypeVar

import typer

from gateway.market.time import YEARS, DeliveryPeriod, Horizon

Value = TypeVar("Value")


def parse_option(parse: Callable[[str], Value], text: str, option: str | None = None) -> Value:
    """Call `parse`, and report its ValueError as a wrong call of `option` (exit code 2)."""
    try:
        return parse(text)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint=option) from None


def parse_direction(text: str) -> str:
    """Check the value of --direction, and return it in its usual spelling, such as AT-CH."""
    from gateway.market.rulebook import Direction

    return str(parse_option(Direction.parse, text, "--direction"))


def euro_amount(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,2})?", text):
        raise ValueError(f"{text!r} is not an amount such as 50000 or 1234.50")
    return Decimal(text)


def megawatts(text: str) -> tuple[int, ...]:
    """Read one value in whole MW, or several with commas between them."""
    if not re.fullmatch(r" *[0-9]{1,9} *(, *[0-9]{1,9} *)*", text):
        raise ValueError(f"{text!r} is not whole MW, such as 200 or, by the hour, 200,180,...")
    return tuple(int(part) for part in text.split(","))


def market_time_unit(text: str) -> int:
    if text not in ("15", "30", "60"):
        raise ValueError(f"{text!r} is no market time unit; use 15, 30 or 60 minutes")
    return int(text)


def calendar_day(text: str) -> date:
    day = date.fromisoformat(text)
    if day.year not in YEARS:
        raise ValueError(f"{text!r} is not a day such as 2027-03-10")
    return day


def calendar_month(text: str) -> date:
    """Read a month such as 2027-03 as its first day."""
    period = DeliveryPeriod.parse(text)
    if period.horizon is not Horizon.MONTHLY:
        raise ValueError(f"{text!r} is not a month such as 2027-03")
    return period.first_day
