"""A sheet with a header, wherever that stands and however it is spelled."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from gateway.arrival import MAX_BYTES
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.grid import Grid, Line
from gateway.documents.sheets.opening import grids
from gateway.errors import Refusal
from gateway.files import read_start

Row = TypeVar("Row")
_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt")
_USUAL_UNIT = re.compile(r"[(\[](mw|(eur|€)(/mwh?)?|ces?t|cet/cest|optional|yes/no)[)\]]$")


class Cells(dict[str, Cell]):
    """A row by column. An absent cell is empty, and asking for a spoilt one raises ValueError."""

    def __getitem__(self, column: str) -> Cell:
        cell = self.get(column, Cell())
        if cell.fault:
            raise Problem(cell, cell.fault)
        return cell


@dataclass(frozen=True)
class Sheet:
    name: str
    above: list[Line]
    header: list[str]
    records: list[Line]

    def rows(self, read: Callable[[int, Cells], Row]) -> list[Row]:
        """`read` gets a line's number and cells. Its ValueErrors are named in one refusal."""
        rows, problems = [], []
        for line, cells in self.records:
            try:
                if any(cells[len(self.header) :]):
                    raise ValueError(
                        "the row has more cells than the header; write decimals with a point"
                    )
                rows.append(read(line, Cells(zip(self.header, cells, strict=False))))
            except ValueError as error:
                problems.append(f"line {line}: {error}")
        refuse(self.name, problems)
        return rows


def refuse(name: str, problems: Iterable[str]) -> None:
    if listed := [f"{name}, {text}." for text in dict.fromkeys(problems)]:
        raise Refusal("\n".join(listed[:50]))


def is_total(cell: str) -> bool:
    return cell.lower().rstrip(":") in _TOTALS


def key(cell: str) -> str:
    """A column's name, without its case and spacing, or a unit in brackets that is the usual."""
    return re.sub("[ -]+", "_", _USUAL_UNIT.sub("", cell[:100].lower().rstrip(":*")).strip())


def load(path: Path) -> bytes:
    try:
        return read_start(path, MAX_BYTES + 1)
    except OSError as error:
        raise Refusal(f"{path}: cannot be read ({error.strerror}).") from None


def find(name: str, found: Iterable[Grid], is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """The first separator that shows a header, or the only worksheet that has one."""
    sheets: list[tuple[Grid, Sheet]] = []
    for grid in found:
        sheets += [(grid, sheet) for sheet in _with_header(name, grid, is_header)]
        if sheets and not grid.title:
            break
    if len(sheets) > 1:
        titles = " and ".join(repr(grid.title) for grid, _ in sheets)
        raise Refusal(f"{name}: the worksheets {titles} could each be meant. Hide all but one.")
    return sheets[0][1] if sheets else None


def _with_header(name: str, grid: Grid, is_header: Callable[[list[str]], bool]) -> Iterator[Sheet]:
    for index, (line, cells) in enumerate(grid.lines):
        header = list(map(key, cells))
        if is_header(header):
            refuse(name, (f"line {at}: {fault}" for at, fault in grid.faults if at > line))
            below = [
                record
                for record in grid.lines[index + 1 :]
                if any(record[1]) and record[1] != cells  # a long print repeats its header
            ]
            yield Sheet(name, [*grid.lines[:index], (line, cells)], header, below)
            return


def read_sheet(
    path: Path, required: Sequence[str], optional: Sequence[str], encoding: str | None = None
) -> Sheet:
    found = grids(str(path), load(path), encoding)
    sheet = find(str(path), found, lambda header: all(name in header for name in required))
    if sheet is None:
        raise Refusal(
            f"{path}: no header line found. It needs the columns {','.join(required)}, "
            f"and may have {','.join(optional)}."
        )
    if twice := [name for name in (*required, *optional) if sheet.header.count(name) > 1]:
        raise Refusal(f"{path}, line {sheet.above[-1][0]}: the column {twice[0]} stands twice.")
    return sheet
