"""The texts, amounts and days of a camt file, in each form that the schemas allow."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal

from lxml import etree

from gateway.market.time import YEARS, day_of
from gateway.text import printable

Element = etree._Element
_AMOUNT = re.compile(r"\+?(0*[0-9]{1,13}(\.[0-9]{0,2}0*)?|\.[0-9]{1,2}0*)|-0+(\.0*)?")
_DAY = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})(?:[T ]([0-9:.]+))?(Z|[+-][0-9]{2}:?[0-9]{2})?")


def find(parent: Element, *paths: str) -> list[Element]:
    """The elements at these paths, in whatever version's namespace. A path may begin with `../`."""
    found = []
    for path in paths:
        start = parent.getparent() if path.startswith("../") else parent
        steps = path.removeprefix("../").split("/")
        if start is not None:
            found += start.findall("/".join(f"{{*}}{step}" for step in steps))
    return found


def texts(parent: Element, *paths: str) -> Iterator[str]:
    for element in find(parent, *paths):
        if words := printable(" ".join((element.text or "").split())):
            yield words


def text(parent: Element, *paths: str) -> str:
    """The first text at any of these paths, or an empty one."""
    return next(texts(parent, *paths), "")


def is_true(value: str) -> bool:
    return value.lower() in ("true", "1")


def fault(element: Element, cause: str) -> ValueError:
    return ValueError(f"line {element.sourceline}: {cause}")


def amount(element: Element) -> Decimal:
    """An amount in euros and whole cents. Any other is a fault."""
    digits, currency = (element.text or "").strip(), element.get("Ccy")
    if currency != "EUR":
        raise fault(element, f"the amount is in {currency or 'no currency'}, not in EUR")
    if not _AMOUNT.fullmatch(digits):
        raise fault(element, f"{digits[:40]!r} is not an amount such as 1234.50")
    return abs(Decimal(digits)).quantize(Decimal("0.01"))


def sign(element: Element, otherwise: int | None = None) -> int:
    """1 for a credit and -1 for a debit."""
    found = {"CRDT": 1, "DBIT": -1, "": otherwise}.get(text(element, "CdtDbtInd"))
    if found is None:
        raise fault(element, "<CdtDbtInd> must be CRDT or DBIT")
    return found


def signed_amount(element: Element) -> Decimal:
    amounts = find(element, "Amt")
    if len(amounts) != 1:
        raise fault(element, "there must be one <Amt> here")
    return sign(element) * amount(amounts[0])


def day(value: str) -> date | None:
    """The day of a date or a time, or None if it is neither.

    A time with a zone counts in market time. But 00:00 and 24:00 are how banks write a mere date.
    """
    parts = _DAY.fullmatch(value)
    if parts is None:
        return None
    written, clock, zone = parts.groups()
    try:
        found = date.fromisoformat(written)
        if found.year not in YEARS:
            return None
        if clock and not clock.startswith("24:00") and time.fromisoformat(clock) != time.min:
            return day_of(datetime.fromisoformat(f"{written}T{clock}{zone}")) if zone else found
    except ValueError:
        return None
    return found
