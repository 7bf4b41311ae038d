"""A sheet of bids, a schedule or an NTC as entries: one MW value each, with all said about it.

A field may stand in a column, above a series' own column, or once on a line above the header.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from gateway.documents.sheets import units
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.columns import Cells, Sheet, find, refuse
from gateway.documents.sheets.grid import place
from gateway.documents.sheets.headings import Vocabulary, field_called, fits, key
from gateway.documents.sheets.opening import grids
from gateway.errors import Refusal

OF_DOCUMENT = (
    *("kind", "sender", "receiver", "subject", "document", "revision", "period"),
    *("type", "process", "sender_role", "receiver_role"),
)
OF_SERIES = (
    *("series", "version", "business", "direction", "out_area", "in_area", "out_party", "in_party"),
    *("cai", "contract", "aggregation", "resolution"),
    *("auction", "price_unit", "all_or_nothing", "divisible", "block", "linked"),
)
OF_VALUE = ("hour", "quarter", "position", "from", "to", "mw", "price")
GIVEN = "as given"
_FIELDS = (*OF_DOCUMENT, *OF_SERIES, *OF_VALUE)
_ALIASES = {
    **dict.fromkeys(("day", "date", "delivery", "delivery_day"), "period"),
    **dict.fromkeys(("start", "time"), "from"),
    **dict.fromkeys(("quarter_hour", "qh"), "quarter"),
    "bid": "series",
    "end": "to",
    "id": "document",
    "participant": "sender",
    "quantity": "mw",
}
_VOCABULARY = Vocabulary((*_FIELDS, "unit"), _ALIASES, series=True)
_FOR_THE_EYE = (
    *("offered", "note", "notes", "comment", "reasons", "bemerkung", "kommentar", "commentaire"),
    *("left", "last_price", "your_mw", "right", "other_side", "confirmed", "unit"),
)
_TOTAL = re.compile(r"(grand |sub|zwischen)?(totals?|sum|summe|gesamt\w*)\b", re.IGNORECASE)
_VALUE = re.compile(r"(mw|price)(?:_?(\d{1,4}))?")


@dataclass(frozen=True)
class Entries:
    """In a `wide` sheet each series has its own column, and each row is a time."""

    name: str
    rows: list[tuple[int, Cells]]
    wide: bool
    priced: bool
    unread: list[str]


def _field(name: str) -> str:
    """The field that a label above the header names."""
    return _ALIASES.get(name) or field_called(name, _VOCABULARY) or name


def _without_unit(name: str) -> str:
    return re.sub(r"_?[(\[].*", "", name)


def _header_faults(sheet: Sheet) -> Iterator[str]:
    line, header = sheet.above[-1][0], sheet.header
    words = {each.word for each in sheet.headings if each.name == "mw" and not each.is_plain}
    for name, heading in zip(header, sheet.headings, strict=True):
        cell, bare = heading.cell, _without_unit(name)
        if name in _FIELDS[:-2] and header.count(name) > 1:
            yield f"line {line}: the column {name} stands twice ({cell.place})"
        elif name == "mw" and len(words) > 1:
            yield f"line {line}: {cell!r} is one of several columns that could be mw ({cell.place})"
        elif bare != name and _VALUE.fullmatch(bare):
            yield f"line {line}: {cell!r} is not read; use MW, EUR and CET/CEST ({cell.place})"


def _with_unit_of_row(cell: Cell, stated: Cell) -> Cell:
    """An MW value whose unit stands in a column of its own."""
    unit = units.parse(stated)
    if not (unit and fits(unit, "mw")) or cell.unit not in (None, unit):
        return Cell(cell).at(stated.place, fault=f"the unit {stated!r} does not fit the column mw")
    cell.unit = unit
    if cell.thousands is None and not cell.is_number and unit.factor != 1:
        cell.mark = None
    return cell


def _cell_faults(header: list[str], cells: list[Cell], labelled: bool) -> Iterator[str]:
    for n, cell in enumerate(cells):
        name = header[n] if n < len(header) else ""
        after_price = n and name not in _FIELDS and header[n - 1 : n] == ["price"]
        if cell and not name:
            yield f"{cell!r} is in no named column ({cell.place})"
        elif after_price and re.fullmatch(r"\d+,\d\d?", f"{cells[n - 1]},{cell}"):
            if not _VALUE.fullmatch(name):
                yield (
                    f"{cell} could be the price's cents; write decimals with a point ({cell.place})"
                )
        elif labelled and name == "series" and not cell:
            yield f"the row does not say which series it belongs to ({cell.place})"


def read(name: str, content: bytes, given: Mapping[str, str], encoding: str | None) -> Entries:
    """What is `given` outranks the sheet."""
    sheet = find(name, grids(name, content, encoding), _VOCABULARY, ["mw"])
    if sheet is None:
        raise Refusal(
            f"{name}: no header line with a column mw found. `gateway template` writes a sheet."
        )
    header = sheet.header
    own = _series_columns(sheet, header)
    shared = {field: n for n, field in enumerate(header) if field in _FIELDS[:-2]}
    problems = list(_header_faults(sheet))
    settings, above = _above(sheet, own, problems)
    for number, columns in own.items():
        heading = sheet.headings[columns.get("mw", 0)]
        if heading.direction:
            above[number]["direction"] = Cell(heading.direction).at(heading.cell.place)
        if heading.word == "ntc":
            settings.setdefault("kind", Cell("capacity").at(heading.cell.place))
    labelled = "series" in shared and any(
        any(cells[shared["series"] :][:1]) for _, cells in sheet.records
    )
    overrides = {field: Cell(text).at(GIVEN) for field, text in given.items()}
    rows = []
    for line, cells in sheet.records:
        if _TOTAL.match(next(filter(None, cells))):
            continue
        cells = cells + [Cell().at(place(n, line)) for n in range(len(cells), len(header))]
        problems += [f"line {line}: {text}" for text in _cell_faults(header, cells, labelled)]
        common = {field: cells[n] for field, n in shared.items() if cells[n]}
        for number, columns in own.items():
            values = {field: cells[n] for field, n in columns.items()}
            if "unit" in header and "mw" in values and (stated := cells[header.index("unit")]):
                values["mw"] = _with_unit_of_row(values["mw"], stated)
            if (price := values.get("price")) and price.unit and price.unit.detail:
                values["price_unit"] = Cell(price.unit.detail).at(price.place)
            label = {"series": Cell(number)} if len(own) > 1 else {}
            rows.append(
                (line, Cells(settings | label | above[number] | common | values | overrides))
            )
    refuse(name, problems)
    used = {*shared.values(), *(n for columns in own.values() for n in columns.values())}
    others = (f for n, f in enumerate(header) if f and n not in used and f not in _FOR_THE_EYE)
    unread = [f"the column {name}" for name in others]
    for line, cells in sheet.above[:-1]:
        first, *more = [*filter(None, cells)] or [Cell()]
        if more and _field(key(first)) not in _VOCABULARY.fields:
            unread.append(f"line {line}, {first[:40]!r},")
    prices = [each for each in sheet.headings if each.field == "price"]
    nominates = any(row.get("cai") and not row.get("auction") for _, row in rows)
    priced = any(each.is_plain or not nominates for each in prices)
    return Entries(name, rows, len(own) > 1, priced, unread)


def _series_columns(sheet: Sheet, header: list[str]) -> dict[str, dict[str, int]]:
    """The columns mw and price of each series, by the number in their names or else their turn."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    turns: dict[str, int] = defaultdict(int)
    for column, name in enumerate(header):
        if match := _VALUE.fullmatch(name):
            turns[match[1]] += 1
            number = str(int(match[2] or turns[match[1]]))
            if found[number].setdefault(match[1], column) != column:
                refuse(sheet.name, [f"line {sheet.above[-1][0]}: the column {name} stands twice"])
    return found


def _above(
    sheet: Sheet, own: Mapping[str, Mapping[str, int]], problems: list[str]
) -> tuple[dict[str, Cell], dict[str, dict[str, Cell]]]:
    """What the lines above the header say for all series, and for each."""
    settings: dict[str, Cell] = {}
    above: dict[str, dict[str, Cell]] = {number: {} for number in own}
    owner = {n: number for number, columns in own.items() for n in columns.values()}
    for line, field, column, value, is_first in _labelled(sheet, problems):
        if field == "period":
            value.order = _order_of_dates(sheet)
        by_series = field in OF_SERIES and column in owner and len(own) > 1
        alone = field in OF_DOCUMENT and field not in settings
        if by_series or is_first or alone or (field in OF_SERIES and column in owner):
            known = above[owner[column]] if by_series else settings
            if known.setdefault(field, value) != value:
                problems.append(f"line {line}: {field} is stated twice ({value.place})")
        elif field in OF_SERIES:
            problems.append(f"line {line}: {field} must stand above a column mw ({value.place})")
    return settings, above


def _order_of_dates(sheet: Sheet) -> str | None:
    """That of the dates in the first row, as their columns have settled it."""
    orders = {cell.order for _, cells in sheet.records[:1] for cell in cells if cell.order}
    return orders.pop() if len(orders) == 1 else None


def _is_label(text: str, in_any_language: bool) -> bool:
    name = _field(key(text)) if in_any_language else _ALIASES.get(key(text), key(text))
    return name in (*OF_DOCUMENT, *OF_SERIES)


def _labelled(sheet: Sheet, problems: list[str]) -> Iterator[tuple[int, str, int, Cell, bool]]:
    """Each value with its line, field and column, and whether it directly follows its label."""
    for line, cells in sheet.above[:-1]:
        field, start, filled = None, -2, [n for n, cell in enumerate(cells) if cell]
        for column in filled:
            cell, is_first = cells[column], column == start + 1
            label, _, value = cell.partition(":")
            if value and not is_first and _is_label(label, column == filled[0]):
                yield (
                    line,
                    _field(key(label)),
                    -1,
                    Cell(value.strip()).at(cell.place, fault=cell.fault),
                    True,
                )
            elif not is_first and _is_label(cell, column == filled[0] or field is not None):
                name = _field(key(cell))
                if field is None and filled[0] < column == filled[-1]:
                    problems.append(f"line {line}: {name} must precede its values ({cell.place})")
                field, start = name, column
            elif field and not cell.startswith("("):  # a hint
                yield line, field, column, cell, is_first
