"""Column types that keep the market's values exact, on SQLite and PostgreSQL alike."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from sqlalchemy import BigInteger, DateTime, Dialect, Text
from sqlalchemy.types import TypeDecorator, TypeEngine

from gateway.market.findings import Code, Finding
from gateway.market.profile import Profile, Run, plain
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import DeliveryPeriod, Horizon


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
        lambda items: json.dumps([dump(item) for item in items]),
        lambda text: tuple(load(item) for item in json.loads(text)),
    )


_instant_text = lru_cache(maxsize=4096)(datetime.isoformat)
_instant = lru_cache(maxsize=4096)(datetime.fromisoformat)
_number = lru_cache(maxsize=4096)(Decimal)


def _dump_runs(runs: Iterable[Run]) -> str:
    return json.dumps([[_instant_text(s), _instant_text(e), plain(mw)] for s, e, mw in runs])


def _load_runs(text: str) -> tuple[Run, ...]:
    return tuple([Run(_instant(s), _instant(e), _number(mw)) for s, e, mw in json.loads(text)])


@lru_cache(maxsize=8192)
def _load_profile(text: str) -> Profile:
    """A gate reads each series several times, and a series' three profiles are mostly one."""
    return Profile(_load_runs(text))


def _dump_period(period: DeliveryPeriod) -> str:
    return f"{period} intraday" if period.horizon is Horizon.INTRADAY else str(period)


def _load_period(text: str) -> DeliveryPeriod:
    period = DeliveryPeriod.parse(text.removesuffix(" intraday"))
    return replace(period, horizon=Horizon.INTRADAY) if text.endswith(" intraday") else period


INSTANT = _column(
    DateTime, lambda t: t.astimezone(UTC).replace(tzinfo=None), lambda t: t.replace(tzinfo=UTC)
)
EURO = _column(BigInteger, lambda amount: int(amount * 100), lambda c: Decimal(c).scaleb(-2))
NUMBER = _column(Text, plain, Decimal)
JSON = _column(Text, json.dumps, json.loads)
TEXTS = _list_of(str, str)
INTEGERS = _list_of(int, int)
NUMBERS = _list_of(plain, Decimal)
FINDINGS = _list_of(
    lambda f: [f.code, f.text, f.line, f.series], lambda f: Finding(Code(f[0]), *f[1:])
)
RUNS = _column(Text, _dump_runs, _load_runs)
PROFILE = _column(Text, lambda mw: _dump_runs(mw.runs), _load_profile)
DIRECTION = _column(Text, str, Direction.parse)
PERIOD = _column(Text, _dump_period, _load_period)
HORIZON = _column(Text, str, Horizon)
GATE = _column(Text, str, Gate)
