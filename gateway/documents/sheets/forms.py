"""What a sheet says of how its cells are meant: their units, decimal marks and order of dates.

A cell that could mean two things is read as the other cells of its column show. If they show
nothing, the other columns of its kind decide. Where cells contradict each other, none decides.
"""

import re
from collections.abc import Iterator, Sequence

from gateway.documents.sheets import cells, units
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.grid import Line
from gateway.documents.sheets.headings import Heading, fits
from gateway.documents.sheets.units import Measure, Unit
from gateway.documents.sheets.words import AMOUNTS, POWERS, TIMES

_OTHER_MARK = {".": ",", ",": "."}
_WITH_UNIT = re.compile(r"(.*\d) ?([^\d\s.,][^\d]*)")
_IN_TITLE = re.compile(
    r"(?:\b(?:in|en|units?|einheit|unite|time ?zone|zeitzone|fuseau horaire)[: ]+|[(\[])([\w€/]+)"
)
# Such as "Total in MWh: 720" or "Saved at 10:00 (UTC)", which say nothing of the columns
_ABOUT_ONE_FIGURE = re.compile(r"\b(total|sum|summe|gesamt\w*)\b|\d:\d\d")
_LIKE_A_ZONE = re.compile(r"utc|gmt|^\W*[a-z]{1,3}t\W*$|/", re.IGNORECASE)
_ADVICE = "use MW, EUR and CET/CEST, or a unit such as kW, MWh, ct/kWh or UTC"


def settle(
    headings: Sequence[Heading], above: Sequence[Line], records: Sequence[Line], separator: str
) -> list[str]:
    """Note on each cell how it is meant. Returns the faults of the headings' units."""
    faults: list[str] = []
    numbers: list[list[Cell]] = []
    times: list[list[Cell]] = []
    in_title = list(_units_in_title(above[:-1]))
    for n, heading in enumerate(headings):
        if not heading.field:
            continue
        column = [row[n] for _, row in records if n < len(row) and row[n]]
        try:
            unit, order = _stated(heading, in_title)
        except ValueError as error:
            faults.append(f"line {above[-1][0]}: {error}")
            continue
        for cell in column:
            cell.unit, cell.order = unit, order
        if heading.field in (*POWERS, *AMOUNTS):
            _own_units(heading, column)
            numbers.append([cell for cell in column if not cell.is_number])
        elif heading.field in TIMES:
            times.append(column)
    _settle_marks(numbers, separator)
    _settle_orders(times)
    return faults


def _units_in_title(lines: Sequence[Line]) -> Iterator[Unit]:
    """Such as in "All values in kW", or in the line "Time zone;UTC"."""
    for _, row in lines:
        line = units.folded(" ".join(filter(None, row))[:500])
        for text in [] if _ABOUT_ONE_FIGURE.search(line) else _IN_TITLE.findall(line):
            unit = units.parse(text)
            is_hint = any(cell.startswith("(") and text in cell.lower() for cell in row)
            if unit and not is_hint and (unit.factor != 1 or unit.measure is not Measure.MONEY):
                yield unit


def _stated(heading: Heading, in_title: Sequence[Unit]) -> tuple[Unit | None, str | None]:
    """A column's unit, and the order of its dates."""
    found: Unit | None = None
    order = None
    for text in heading.units:
        place = text.place if isinstance(text, Cell) else heading.cell.place
        unit = units.parse(text)
        is_remark = isinstance(text, Cell) and not _LIKE_A_ZONE.search(text)
        if unit is None and is_remark and heading.field not in (*POWERS, *AMOUNTS):
            continue
        if unit is None or not fits(unit, heading.field):
            shown = text if isinstance(text, Cell) else heading.cell
            raise ValueError(f"{shown!r} is not read; {_ADVICE} ({place})")
        if unit.measure is Measure.DATE_FORM:
            order = unit.detail
        elif unit.measure is not Measure.REMARK:
            adds_detail = found == Unit(Measure.MONEY) and unit.factor == 1  # EUR, then EUR/MWh
            if found not in (None, unit) and not adds_detail:
                raise ValueError(f"{heading.cell!r} is given two units ({place})")
            found = unit
    kinds = (Measure.REMARK, Measure.DATE_FORM)
    told = {unit for unit in in_title if fits(unit, heading.field) and unit.measure not in kinds}
    if found is None and len(told) > 1:
        place = heading.cell.place
        raise ValueError(f"the title names two units; add one to {heading.cell!r} ({place})")
    return found or next(iter(told), None), order


def _own_units(heading: Heading, column: Sequence[Cell]) -> None:
    """A cell such as "500 kW" has its own unit, which must be its column's if that has one."""
    for cell in column:
        written = _WITH_UNIT.fullmatch(cell[:60])
        unit = units.parse(written[2]) if written else None
        if not (written and unit and fits(unit, heading.field)) or unit.measure is Measure.REMARK:
            continue
        if cell.unit and (cell.unit.measure, cell.unit.factor) != (unit.measure, unit.factor):
            cell.fault = f"{cell} stands in a column of another unit"
        elif cell.unit and unit.detail and cell.unit.detail not in ("", unit.detail):
            cell.fault = f"{cell} stands in a column of prices per {cell.unit.detail}"
        cell.digits = written[1]
        cell.unit = unit if unit.detail or not cell.unit else cell.unit


def _settle_marks(columns: Sequence[Sequence[Cell]], separator: str) -> None:
    shown = [{mark for mark in map(cells.mark_shown, column) if mark} for column in columns]
    everywhere = set().union(*shown)
    for column, own in zip(columns, shown, strict=True):
        in_kilowatts = set() if own else _marks_of_kilowatts(column)
        marks = own or in_kilowatts or everywhere
        if len(marks) == 1:
            (mark,) = marks
            for cell in column:
                if own or in_kilowatts or cell.mark in (None, mark):
                    cell.mark, cell.thousands = mark, _OTHER_MARK[mark]
        elif own:
            for cell in column:
                cell.mark = None
        elif not marks and separator == ";" and any(map(_ends_in_kilowatts, column)):
            for cell in column:  # whoever separates by semicolons does not group by commas
                cell.mark = cell.mark or ","


def _ends_in_kilowatts(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d+,\d\d[1-9]", cell.digits or cell))


def _marks_of_kilowatts(column: Sequence[Cell]) -> set[str]:
    """No value is finer than a kW, so 12,345 kW shows that the comma groups thousands."""
    marks = set()
    for cell in column:
        in_kilowatts = cell.unit and cell.unit.measure is Measure.POWER and cell.unit.factor < 1
        found = re.fullmatch(r"[1-9]\d{0,2}([.,])(?!000)\d{3}", cell.digits or cell)
        if in_kilowatts and found:
            marks.add(_OTHER_MARK[found[1]])
    return marks


def _settle_orders(columns: Sequence[Sequence[Cell]]) -> None:
    shown = [[o for o in map(cells.orders_shown, set(column)) if o] for column in columns]
    everywhere = [orders for each in shown for orders in each]
    for column, own in zip(columns, shown, strict=True):
        for evidence in filter(None, (own, everywhere)):
            possible = set.intersection(*evidence)
            if len(possible) == 1:
                for cell in column:
                    cell.order = cell.order or min(possible)
                break
