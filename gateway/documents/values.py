"""The kinds of value in a document: each one's XSD type, and how it is read and written."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from gateway.market.money import euro
from gateway.market.profile import decimals, plain
from gateway.market.time import YEARS, Interval

_LEAP_YEAR = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DAY_OF_YEAR = (
    "((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
)
_MINUTE = f"([0-9]{{4}}-{_DAY_OF_YEAR}|{_LEAP_YEAR}-02-29)T([01][0-9]|2[0-3]):[0-5][0-9]"
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass(frozen=True)
class ValueKind:
    """`read` raises ValueError for text that it cannot take. `wanted` describes good text."""

    base: str
    wanted: str
    read: Callable[[str], Any] = str
    write: Callable[[Any], str] = str
    facets: dict[str, str] = field(default_factory=dict)


@lru_cache(maxsize=65536)
def _read_decimal(text: str) -> Decimal:
    if not _DECIMAL.fullmatch(text):
        raise ValueError(text)
    return Decimal(text)


def _read_revision(text: str) -> int:
    if not 1 <= int(text) <= 999:
        raise ValueError(text)
    return int(text)


@lru_cache(maxsize=4096)
def _read_instant(text: str) -> datetime:
    instant = datetime.fromisoformat(text)
    if instant.tzinfo is None or instant.year not in YEARS:
        raise ValueError(text)
    return instant.astimezone(UTC)


def _read_span(text: str) -> Interval:
    start, _, end = text.partition("/")
    return Interval(_read_instant(start), _read_instant(end))


def _write_second(instant: datetime) -> str:
    return f"{instant:%Y-%m-%dT%H:%M:%SZ}"


KINDS = {
    "text": ValueKind("string", "text", write=lambda text: _NOT_XML.sub("\ufffd", str(text))),
    "code": ValueKind("NMTOKEN", "a code from ENTSO-E's code list"),
    "revision": ValueKind(
        "string",
        "a whole number from 1 to 999",
        _read_revision,
        str,
        {"pattern": "[1-9][0-9]{0,2}"},
    ),
    "version": ValueKind(
        "integer",
        "a whole number from 1 to 999",
        _read_revision,
        str,
        {"minInclusive": "1", "maxInclusive": "999"},
    ),
    "position": ValueKind(
        "integer",
        "a whole number from 1 to 999999",
        int,
        str,
        {"minInclusive": "1", "maxInclusive": "999999"},
    ),
    "integer": ValueKind("integer", "a whole number", int),
    "decimal": ValueKind("decimal", "a number such as 30 or 12.5", _read_decimal, plain),
    "amount": ValueKind(
        "decimal",
        "a number such as 4.10, of at most 17 digits",
        _read_decimal,
        lru_cache(16384)(lambda amount: plain(amount) if decimals(amount) > 2 else euro(amount)),
        {"totalDigits": "17"},
    ),
    "date": ValueKind("date", "a date such as 2027-03-10", date.fromisoformat),
    "second": ValueKind(
        "dateTime",
        "a UTC time such as 2027-03-09T07:30:00Z",
        _read_instant,
        _write_second,
        {"pattern": f"{_MINUTE}:[0-5][0-9]Z"},
    ),
    "minute": ValueKind(
        "string",
        "a UTC time without seconds, such as 2027-03-09T23:00Z",
        _read_instant,
        lambda instant: f"{instant:%Y-%m-%dT%H:%MZ}",
        {"pattern": f"{_MINUTE}Z"},
    ),
    "span": ValueKind(
        "string",
        "two UTC times without seconds, such as 2027-03-09T23:00Z/2027-03-10T23:00Z",
        _read_span,
        str,
        {"pattern": f"{_MINUTE}Z/{_MINUTE}Z"},
    ),
    "datetime": ValueKind(
        "dateTime", "a time such as 2027-03-09T07:30:00Z", _read_instant, _write_second
    ),
    "duration": ValueKind("duration", "a duration such as PT60M, PT15M or P1M"),
}
