"""The worksheets of an xlsx file as rows of cells."""

import io
import warnings
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import openpyxl

from gateway import archives
from gateway.arrival import MAX_BYTES
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.grid import MOST_CELLS, Grid, decimal_mark, place, tidy
from gateway.errors import Refusal
from gateway.market.profile import plain

_HALF_SECOND = timedelta(seconds=0.5)
_Values = dict[str, list[tuple[Any, ...]]]


def grids(name: str, content: bytes) -> list[Grid]:
    """The visible worksheets."""
    try:
        uncalculated = _check_parts(name, content)
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (_load(name, content, results) for results in (True, False))
    except archives.Beyond as beyond:
        raise Refusal(f"{name}: {beyond}") from None
    except Refusal:
        raise
    except Exception:  # openpyxl raises many types on a damaged file
        raise Refusal(f"{name} is not a readable .xlsx workbook. Save it again as one.") from None
    return [_grid(title, rows, formulas[title], uncalculated) for title, rows in values.items()]


def _check_parts(name: str, content: bytes) -> bool:
    """Returns whether the workbook says that its formulas have yet to be calculated."""
    uncalculated = False
    with archives.open_zip(content) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > archives.ROOM * MAX_BYTES:
            raise Refusal(f"{name} is too large once unpacked. Keep only the sheet that counts.")
        for entry in archive.infolist():
            with archive.open(entry) as part:
                text = part.read(entry.file_size + 1).replace(b"\0", b"")
            if b"<!ENTITY" in text:
                raise Refusal(f"{name} uses XML entities. Save it again from a spreadsheet.")
            if text.count(b"<") > 6 * MOST_CELLS:
                raise _too_many(name)
            uncalculated |= b'fullCalcOnLoad="1"' in text
    return uncalculated


def _too_many(name: str) -> Refusal:
    return Refusal(f"{name} has more than {MOST_CELLS:,} cells, which is the limit.")


def _load(name: str, content: bytes, results: bool) -> _Values:
    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=results, keep_links=False
    )
    found: _Values = {}
    cells = 0
    for sheet in (each for each in book.worksheets if each.sheet_state == "visible"):
        sheet.reset_dimensions()  # some writers state them wrongly
        rows = found[sheet.title] = []
        for row in sheet.iter_rows():  # a formula can have the empty text as its stored result
            rows.append(tuple(c.value or "" if c.data_type == "str" else c.value for c in row))
            cells += len(row) or 1
            if cells > MOST_CELLS:
                raise _too_many(name)
    return found


def _grid(
    title: str, rows: list[tuple[Any, ...]], formulas: list[tuple[Any, ...]], uncalculated: bool
) -> Grid:
    mark = decimal_mark([tidy(value) for row in rows for value in row if isinstance(value, str)])
    lines = []
    for line, (row, written) in enumerate(zip(rows, formulas, strict=True), 1):
        cells = []
        for column, (value, formula) in enumerate(zip(row, written, strict=True)):
            cell = Cell(_text(value)).at(
                place(column, line), mark if isinstance(value, str) else "."
            )
            cell.is_number = isinstance(value, int | float)
            if formula != value and (value is None or (uncalculated and value == 0)):
                fault = "a formula has no stored result; open the workbook and save it again"
                cell = Cell("=").at(cell.place, fault=fault)
            cells.append(cell)
        lines.append((line, cells))
    return Grid(lines, title)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return plain(Decimal(f"{round(value, 10):.15g}"))  # as the spreadsheet shows it
    if isinstance(value, timedelta):
        value = (datetime.min + value % timedelta(days=1)).time()  # noqa: DTZ901
    if isinstance(value, time):  # filling down leaves times a few milliseconds off
        value = (datetime.combine(date.min, value) + _HALF_SECOND).time()
    elif isinstance(value, datetime):
        value = (value + _HALF_SECOND).replace(microsecond=0)
    if isinstance(value, datetime) and value.time() == time.min:
        value = value.date()
    if isinstance(value, datetime | time):
        return str(value.replace(microsecond=0)).removesuffix(":00")
    return str(value) if isinstance(value, date) else tidy(str(value))
