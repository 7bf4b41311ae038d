"""Column types that keep the market's values exact, on SQLite and PostgreSQL alike."""

import json
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sqlalchemy import BigInteger, DateTime, Dialect, Text
from sqlalchemy.types import TypeDecorator, TypeEngine

from gateway.market.findings import Code, Finding
from gateway.market.profile import OnGrid, Profile, Run, plain
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import QUARTER, DeliveryPeriod, Horizon, Interval, starts

_QUARTERS = 100


def _column(
    stored_as: type[TypeEngine[Any]], dump: Callable[[Any], Any], load: Callable[[Any], Any]
) -> TypeEngine[Any]:
    class Converted(TypeDecorator[Any]):
        impl = stored_as
        cache_ok = True

        def process_bind_param(self, value: Any, dialect: Dialect) -> Any:
            return None if value is None else dump(value)

        def process_result_value(self, value: Any, dialect: Dialect) -> Any:
            return None if value is None else load(value)

    return Converted()


def _list_of(dump: Callable[[Any], Any], load: Callable[[Any], Any]) -> TypeEngine[Any]:
    return _column(
        Text,
        lambda items: json.dumps(list(map(dump, items))) if items else "[]",
        lambda text: tuple(map(load, json.loads(text))),
    )


_instant_text = lru_cache(maxsize=4096)(datetime.isoformat)
_instant = lru_cache(maxsize=4096)(datetime.fromisoformat)
_number = lru_cache(maxsize=16384)(Decimal)


def _dump_runs(runs: Iterable[Run]) -> str:
    return json.dumps([[_instant_text(s), _instant_text(e), plain(mw)] for s, e, mw in runs])


def _load_runs(text: str) -> tuple[Run, ...]:
    return tuple([Run(_instant(s), _instant(e), _number(mw)) for s, e, mw in json.loads(text)])


# A step reads each series several times, and a series' three profiles are mostly one.
_TEXTS: dict[int, tuple[Profile, str]] = {}
_PROFILES: dict[str, Profile] = {}


def _keep(mw: Profile, text: str) -> None:
    if len(_TEXTS) > 2500:
        _TEXTS.clear()
        _PROFILES.clear()
    if len(text) < 7000:
        _TEXTS[id(mw)], _PROFILES[text] = (mw, text), mw


def _dump_profile(mw: Profile) -> str:
    """As runs; or, for a day that came in quarter hours, as its start and the MW of each."""
    if known := _TEXTS.get(id(mw)):
        return known[1]
    edges, values = (mw.grid, mw.values) if isinstance(mw, OnGrid) else ((), ())
    if 0 < len(values) <= _QUARTERS and edges == _quarters(edges[0], len(values)):
        text = " ".join([_instant_text(edges[0]), *map(plain, values)])
    else:
        text = _dump_runs(mw.runs)
    _keep(mw, text)
    return text


@lru_cache(maxsize=64)
def _quarters(start: datetime, count: int) -> tuple[datetime, ...]:
    return starts(Interval(start, start + QUARTER * (count + 1)), QUARTER)


def _load_profile(text: str) -> Profile:
    if (mw := _PROFILES.get(text)) is not None:
        return mw
    if text.startswith("["):
        mw = Profile(_load_runs(text))
    else:
        first, *values = text.split()
        mw = OnGrid(_quarters(_instant(first), len(values)), list(map(_number, values)))
    _keep(mw, text)
    return mw


def _dump_period(period: DeliveryPeriod) -> str:
    """A year, a month or a day is its own text. Any other starts with its first day and horizon.

    So SQL can sort and filter them: `2027-04-01 quarterly 2027-Q2`.
    """
    if period.horizon in (Horizon.YEARLY, Horizon.MONTHLY, Horizon.DAILY):
        return str(period)
    start = f"{period.first_day} {period.horizon}"
    return start if period.first_come else f"{start} {period}"


@lru_cache(maxsize=4096)
def _load_period(text: str) -> DeliveryPeriod:
    if text.endswith(" intraday"):
        return DeliveryPeriod(Horizon.INTRADAY, date.fromisoformat(text.split()[0]))
    return DeliveryPeriod.parse(text.split()[-1])


INSTANT = _column(
    DateTime, lambda t: t.astimezone(UTC).replace(tzinfo=None), lambda t: t.replace(tzinfo=UTC)
)
EURO = _column(BigInteger, lambda amount: int(amount * 100), lambda c: Decimal(c).scaleb(-2))
NUMBER = _column(Text, plain, Decimal)
JSON = _column(Text, json.dumps, json.loads)
TEXTS = _list_of(str, str)
INTEGERS = _column(
    Text, lambda items: json.dumps(list(map(int, items))), lambda text: tuple(json.loads(text))
)
NUMBERS = _list_of(plain, _number)
FINDINGS = _list_of(
    lambda f: [f.code, f.text, f.line, f.series], lambda f: Finding(Code(f[0]), *f[1:])
)
RUNS = _column(Text, _dump_runs, _load_runs)
PROFILE = _column(Text, _dump_profile, _load_profile)
DIRECTION = _column(Text, str, Direction.parse)
PERIOD = _column(Text, _dump_period, _load_period)
HORIZON = _column(Text, str, Horizon)
GATE = _column(Text, str, Gate)
