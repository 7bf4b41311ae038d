"""Sheets to fill in: a row for each hour that the day has, and a column for each series."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from gateway.market.time import MARKET, MINUTE, DeliveryPeriod, Interval

_NUMBER_COLUMN = {15: "quarter", 30: "position", 60: "hour"}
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


def bid(
    terms: Mapping[str, str], period: DeliveryPeriod, count: int, mtu: int | None = None
) -> Blank:
    """A daily or intraday bid has a row for each `mtu` minutes; by default as the terms say."""
    mtu = mtu or int(terms.get("resolution", "PT60M").strip("PTM"))
    fields = ("sender", "receiver", "auction", "direction", "period", "price_unit")
    values: dict[str, str | int] = {field: terms.get(field, "") for field in fields}
    if mtu != 60 and not period.horizon.long_term:
        values["resolution"] = f"PT{mtu}M"
    rows = _settings(
        "Bids in whole MW and EUR. Leave empty what you do not bid.", values | {"revision": 1}
    )
    if period.horizon.long_term:
        lines: list[list[str | int]] = [[n] for n in range(1, count + 1)]
        return Blank([*rows, ["bid", "MW", "price", "all_or_nothing"], *lines], len(rows))
    rows += [[name, "", "(yes above a bid's MW)"] for name in ("all_or_nothing", "block")]
    columns = [f"{name} {n}" for n in range(1, count + 1) for name in ("MW", "price")]
    header: list[str | int] = [_NUMBER_COLUMN[mtu], "from", "to", *columns]
    return Blank([*rows, header, *times(period.interval, MINUTE * mtu)], len(rows))


def schedule(
    terms: Mapping[str, str],
    day: DeliveryPeriod,
    step: timedelta,
    series: Sequence[Mapping[str, str]],
) -> Blank:
    values: dict[str, str | int] = {field: terms.get(field, "") for field in ("sender", "receiver")}
    if step == 30 * MINUTE:  # the names of the columns tell the other two
        values["resolution"] = "PT30M"
    rows = _settings(
        "Schedule in MW, by CET/CEST. A column without a CAI is a netted programme.",
        values | {"day": str(day), "revision": 1},
    )
    for field in ("series", "direction", "cai", "out_area", "in_area"):
        rows.append([field, "", "", *(each.get(field, "") for each in series)])
    columns = [f"MW {n}" for n in range(1, len(series) + 1)]
    header: list[str | int] = [_NUMBER_COLUMN[step // MINUTE], "from", "to", *columns]
    return Blank([*rows, header, *times(day.interval, step)], len(rows))


def capacity(
    terms: Mapping[str, str], period: DeliveryPeriod, step: timedelta, directions: Sequence[str]
) -> Blank:
    """Each row has its offset from UTC, so that the two hours from 02:00 differ."""
    values: dict[str, str | int] = {field: terms.get(field, "") for field in ("sender", "receiver")}
    rows = _settings(
        "NTC as whole MW. Leave a direction's column empty if you state nothing for it.",
        {"kind": "capacity"} | values | {"revision": 1},
    )
    lines: list[list[str | int]] = [
        [edge.astimezone(MARKET).isoformat(" ", "minutes") for edge in (part.start, part.end)]
        for part in period.interval.split(step)
    ]
    header: list[str | int] = ["from", "to", *(f"NTC {each} (MW)" for each in directions)]
    return Blank([*rows, header, *lines], len(rows))
