"""Reading a sheet of NTC values."""

from pathlib import Path

from gateway.documents.sheets import capacity, columns, entries
from gateway.market.rulebook import Direction
from gateway.market.time import HOUR, Interval
from gateway.office.auctions.commands import CapacityRow
from gateway.service.sheets.reading import Warn


def read_capacity(path: Path, encoding: str | None, warn: Warn) -> tuple[CapacityRow, ...]:
    """A row has the MW of a `day`, of one `hour` of that day, or `from` one time `to` another."""
    sheet = entries.read(str(path), columns.load(path), {}, encoding)
    for part in sheet.unread:
        warn(f"{path}: {part} is not read.")
    rows, problems = [], []
    for value in (value for own in capacity.values(sheet) for value in own):
        try:
            rows.append(_as_row(value))
        except ValueError as error:
            problems.append(f"line {value.line}: {error}")
    columns.refuse(str(path), problems)
    return tuple(sorted(rows, key=lambda row: row.line))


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


def _as_row(value: capacity.Value) -> CapacityRow:
    if value.row["auction"] or value.row["cai"] or value.row["price"]:
        raise ValueError("a row with an auction, a CAI or a price is no NTC")
    if not value.direction:
        raise ValueError("direction is not stated; add a column of that name")
    direction, span = str(Direction.parse(value.direction)), value.span
    return CapacityRow(
        line=value.line, direction=direction, start=span.start, end=span.end, mw=value.mw
    )
