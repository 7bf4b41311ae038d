"""Sheets to fill in: a row for each hour that the day has, and a column for each series."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from gateway.market.time import HOUR, MARKET, DeliveryPeriod, Interval

_HINTS = {
    "sender": "(your EIC)",
    "receiver": "(the office's EIC; for a schedule, or a TSO's)",
    "revision": "(raise it by 1 with each change)",
    "price_unit": "(MWh, or MW for the whole period, as the specification says)",
}


@dataclass(frozen=True)
class Blank:
    """`header` is the index of the row that names the columns."""

    rows: list[list[str | int]]
    header: int


def _settings(title: str, values: Mapping[str, str | int]) -> list[list[str | int]]:
    return [[title], *([name, value, _HINTS.get(name, "")] for name, value in values.items()), []]


def times(span: Interval, step: timedelta) -> Iterator[list[str | int]]:
    for number, part in enumerate(span.split(step), 1):
        yield [number, *(f"{t.astimezone(MARKET):%H:%M}" for t in (part.start, part.end))]


def bid(terms: Mapping[str, str], period: DeliveryPeriod, count: int) -> Blank:
    fields = ("sender", "receiver", "auction", "direction", "period", "price_unit")
    values: dict[str, str | int] = {field: terms.get(field, "") for field in fields}
    rows = _settings(
        "Bids in whole MW and EUR. Leave empty what you do not bid.", values | {"revision": 1}
    )
    if period.horizon.long_term:
        lines: list[list[str | int]] = [[n] for n in range(1, count + 1)]
        return Blank([*rows, ["bid", "MW", "price", "all_or_nothing"], *lines], len(rows))
    rows += [[name, "", "(yes above a bid's MW)"] for name in ("all_or_nothing", "block")]
    columns = [f"{name} {n}" for n in range(1, count + 1) for name in ("MW", "price")]
    return Blank(
        [*rows, ["hour", "from", "to", *columns], *times(period.interval, HOUR)], len(rows)
    )


def schedule(
    terms: Mapping[str, str],
    day: DeliveryPeriod,
    step: timedelta,
    series: Sequence[Mapping[str, str]],
) -> Blank:
    values: dict[str, str | int] = {field: terms.get(field, "") for field in ("sender", "receiver")}
    rows = _settings(
        "Schedule in MW, by CET/CEST. A column without a CAI is a netted programme.",
        values | {"day": str(day), "revision": 1},
    )
    for field in ("series", "direction", "cai", "out_area", "in_area"):
        rows.append([field, "", "", *(each.get(field, "") for each in series)])
    columns = [f"MW {n}" for n in range(1, len(series) + 1)]
    header: list[str | int] = ["hour" if step == HOUR else "quarter", "from", "to", *columns]
    return Blank([*rows, header, *times(day.interval, step)], len(rows))
