"""Reading the sheet of a year's auctions."""

import re
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from gateway.documents.sheets import cells
from gateway.documents.sheets.columns import Cells
from gateway.market.rulebook import Direction
from gateway.market.time import Horizon, parse_instant
from gateway.office.auctions.commands import CalendarRow, LoadCalendar
from gateway.service.sheets.reading import Warn, read_operator_sheet

_REQUIRED_COLUMNS = ("direction", "period", "opens", "closes")
_OPTIONAL_COLUMNS = (
    "product",
    "offered",
    "maintenance",
    "results",
    "contest_until",
    "reserve_price",
    "id",
)


def read_calendar(path: Path, encoding: str | None, warn: Warn) -> LoadCalendar:
    """Read a calendar as the command that plans its auctions."""
    sheet = read_operator_sheet(path, _REQUIRED_COLUMNS, _OPTIONAL_COLUMNS, encoding, warn)
    return LoadCalendar(file=path.name, rows=tuple(sheet.rows(_read_row)))


def maintenance_period(text: str) -> tuple[datetime, datetime, Decimal]:
    """Read START/END=MW as the start, the end and the MW that remain in between."""
    match = re.fullmatch(r"([^/=]+)/([^/=]+)=([0-9]{1,6})", text)
    if match is None:
        raise ValueError(
            f"{text!r} is not a maintenance period such as 2027-03-08/2027-03-13T18:00=50"
        )
    return parse_instant(match[1]), parse_instant(match[2]), Decimal(match[3])


def _read_row(line: int, row: Cells) -> CalendarRow:
    """Read one auction of the calendar. A faulty cell raises ValueError."""

    def optional_time(column: str) -> str | None:
        return cells.instant(column, row[column]) if row[column] else None

    period = cells.period("period", row["period"])
    if period.horizon is Horizon.INTRADAY:
        raise ValueError(f"{period} is intraday; plan it with `gateway auction create`")
    if not period.horizon.long_term:
        raise ValueError(
            f"the period is the day {period}; write a year, or a month as {period.first_day:%Y-%m}"
        )
    return CalendarRow(
        line=line,
        id=str(row["id"]) or None,
        direction=str(Direction.parse(row["direction"])),
        period=str(period),
        product=row["product"].lower() or "base",
        offered=(int(cells.amount("offered", row["offered"], 0)),) if row["offered"] else (),
        maintenance=tuple(maintenance_period(text) for text in row["maintenance"].split()),
        opens=cells.instant("opens", row["opens"]),
        closes=cells.instant("closes", row["closes"]),
        results=optional_time("results"),
        contest_until=optional_time("contest_until"),
        reserve_price=cells.amount("reserve_price", row["reserve_price"], 2)
        if row["reserve_price"]
        else Decimal(0),
    )
