"""A bid or schedule sheet as entries: one MW value each, with all that is said about it.

A field may stand in a column, above a series' own column, or once on a line above the header.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.columns import Cells, Sheet, find, is_total, key, refuse
from gateway.documents.sheets.grid import grids, place
from gateway.errors import Refusal

OF_DOCUMENT = ("kind", "sender", "receiver", "subject", "document", "revision", "period")
OF_SERIES = (
    *("series", "version", "business", "direction", "out_area", "in_area", "out_party", "in_party"),
    *("cai", "contract", "auction", "price_unit", "all_or_nothing", "block", "resolution"),
)
OF_VALUE = ("hour", "quarter", "position", "from", "mw", "price")
_FIELDS = (*OF_DOCUMENT, *OF_SERIES, *OF_VALUE)
_ALIASES = {
    **dict.fromkeys(("day", "date", "delivery", "delivery_day"), "period"),
    **dict.fromkeys(("start", "time"), "from"),
    **dict.fromkeys(("quarter_hour", "qh"), "quarter"),
    "bid": "series",
    "id": "document",
    "participant": "sender",
    "quantity": "mw",
}
_FOR_THE_EYE = ("to", "end", "offered", "note", "notes", "comment", "reasons")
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
    return _ALIASES.get(name, name)


def read(name: str, content: bytes, given: Mapping[str, str], encoding: str | None) -> Entries:
    """What is `given` outranks the sheet."""

    def is_header(names: list[str]) -> bool:
        return any(re.fullmatch(r"mw_?\d{0,4}", _field(each)) for each in names)

    sheet = find(name, grids(name, content, encoding), is_header)
    if sheet is None:
        raise Refusal(
            f"{name}: no header line with a column mw found. `gateway template` writes a sheet."
        )
    header = list(map(_field, sheet.header))
    own = _series_columns(sheet, header)
    shared = {field: n for n, field in enumerate(header) if field in _FIELDS[:-2]}
    line = sheet.above[-1][0]
    problems = [f"line {line}: the column {f} stands twice" for f in shared if header.count(f) > 1]
    settings, above = _above(sheet, own, problems)
    overrides = {field: Cell(text).at("as given") for field, text in given.items()}
    rows = []
    for line, cells in sheet.records:
        if is_total(next(filter(None, cells))):
            continue
        if stray := [c for n, c in enumerate(cells) if c and not any(header[n : n + 1])]:
            problems.append(f"line {line}: {stray[0]!r} is in no named column ({stray[0].place})")
        cells = cells + [Cell().at(place(n, line)) for n in range(len(cells), len(header))]
        common = {field: cells[n] for field, n in shared.items() if cells[n]}
        for number, columns in own.items():
            values = {field: cells[n] for field, n in columns.items()}
            label = {"series": Cell(number)} if len(own) > 1 else {}
            rows.append(
                (line, Cells(settings | label | above[number] | common | values | overrides))
            )
    refuse(name, problems)
    used = {*shared.values(), *(n for columns in own.values() for n in columns.values())}
    unread = [f for n, f in enumerate(header) if f and n not in used and f not in _FOR_THE_EYE]
    priced = any("price" in columns for columns in own.values())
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
        by_series = field in OF_SERIES and column in owner and len(own) > 1
        alone = field in OF_DOCUMENT and field not in settings
        if by_series or is_first or alone or (field in OF_SERIES and column in owner):
            known = above[owner[column]] if by_series else settings
            if known.setdefault(field, value) != value:
                problems.append(f"line {line}: {field} is stated twice ({value.place})")
        elif field in OF_SERIES:
            problems.append(f"line {line}: {field} must stand above a column mw ({value.place})")
    return settings, above


def _labelled(sheet: Sheet, problems: list[str]) -> Iterator[tuple[int, str, int, Cell, bool]]:
    """Each value with its line, field and column, and whether it directly follows its label."""
    for line, cells in sheet.above[:-1]:
        field, start, filled = None, -2, [n for n, cell in enumerate(cells) if cell]
        for column in filled:
            cell, is_first = cells[column], column == start + 1
            if not is_first and (name := _field(key(cell))) in (*OF_DOCUMENT, *OF_SERIES):
                if field is None and filled[0] < column == filled[-1]:
                    problems.append(f"line {line}: {name} must precede its values ({cell.place})")
                field, start = name, column
            elif field and not cell.startswith("("):  # a hint
                yield line, field, column, cell, is_first
