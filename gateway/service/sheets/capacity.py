"""Reading a sheet of NTC values."""

from pathlib import Path

from gateway.documents.sheets import cells
from gateway.documents.sheets.columns import Cells
from gateway.market.rulebook import Direction
from gateway.market.time import HOUR, Interval, parse_instant
from gateway.office.auctions.commands import CapacityRow
from gateway.service.sheets.reading import Warn, read_operator_sheet

_REQUIRED_COLUMNS = ("direction", "mw")
_OPTIONAL_COLUMNS = ("day", "hour", "from", "to")


def read_capacity(path: Path, encoding: str | None, warn: Warn) -> tuple[CapacityRow, ...]:
    """A row has the MW of a `day`, of one `hour` of that day, or `from` one time `to` another."""
    sheet = read_operator_sheet(path, _REQUIRED_COLUMNS, _OPTIONAL_COLUMNS, encoding, warn)
    return tuple(sheet.rows(_read_row))


def spread_over(direction: str, span: Interval, values: tuple[int, ...]) -> tuple[CapacityRow, ...]:
    """The rows for one value that holds throughout, or for a value for each hour or part of one."""
    parts = [span]
    if len(values) > 1:
        hours = (span.end - span.start) / HOUR
        if len(values) not in (hours, 2 * hours, 4 * hours):
            raise ValueError(
                f"that time has {hours:g} hours, but there are {len(values)} values; "
                "give one value, or one for each hour, half hour or quarter hour"
            )
        parts = list(span.split((span.end - span.start) / len(values)))
    return tuple(
        CapacityRow(direction=direction, start=part.start, end=part.end, mw=mw)
        for part, mw in zip(parts, values, strict=True)
    )


def _read_row(line: int, row: Cells) -> CapacityRow:
    direction = str(Direction.parse(row["direction"]))
    span = _span(row)
    mw = int(cells.amount("mw", row["mw"], 0))
    return CapacityRow(line=line, direction=direction, start=span.start, end=span.end, mw=mw)


def _span(row: Cells) -> Interval:
    if row["from"] and row["to"] and not (row["day"] or row["hour"]):
        start, end = (parse_instant(cells.instant(name, row[name])) for name in ("from", "to"))
        return Interval(start, end)
    if not row["day"] or row["from"] or row["to"]:
        raise ValueError("fill in `day`, or else `from` and `to`")
    day = Interval.of_day(cells.day("day", row["day"]))
    if not row["hour"]:
        return day
    hours = list(day.split(HOUR))
    return hours[cells.whole("hour", row["hour"], len(hours)) - 1]
