"""A sheet with a header, wherever that stands and however it is spelled."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from gateway.arrival import MAX_BYTES
from gateway.documents.sheets import forms, header
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.grid import Grid, Line
from gateway.documents.sheets.headings import Heading, Vocabulary
from gateway.documents.sheets.opening import grids
from gateway.errors import Refusal
from gateway.files import read_start

Row = TypeVar("Row")
_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt")


class Cells(dict[str, Cell]):
    """A row by column. An absent cell is empty, and asking for a spoilt one raises ValueError."""

    def __getitem__(self, column: str) -> Cell:
        cell = self.get(column, Cell())
        if cell.fault:
            raise Problem(cell, cell.fault)
        return cell


@dataclass(frozen=True)
class Sheet:
    """The last line `above` the records is the header."""

    name: str
    above: list[Line]
    headings: list[Heading]
    records: list[Line]

    @cached_property
    def header(self) -> list[str]:
        """Each column's field, or its own name if it is not read."""
        return [each.name for each in self.headings]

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


def load(path: Path) -> bytes:
    try:
        return read_start(path, MAX_BYTES + 1)
    except OSError as error:
        raise Refusal(f"{path}: cannot be read ({error.strerror}).") from None


def find(
    name: str, found: Iterable[Grid], vocabulary: Vocabulary, required: Sequence[str]
) -> Sheet | None:
    """The separator that shows the best header, or the only worksheet that has one."""
    headed: list[tuple[Grid, header.Header]] = []
    for grid in found:
        if best := header.best(grid, vocabulary, required):
            headed.append((grid, best))
            if not grid.title and best.is_plain and best.known > 1:
                break
    if not headed:
        return None
    if not headed[0][0].title:
        return _sheet(name, *max(headed, key=lambda each: (each[1].known, each[1].is_plain)))
    headed = [each for each in headed if each[1].is_plain] or headed
    if len(headed) > 1:
        titles = " and ".join(repr(grid.title) for grid, _ in headed)
        raise Refusal(f"{name}: the worksheets {titles} could each be meant. Hide all but one.")
    return _sheet(name, *headed[0])


def _sheet(name: str, grid: Grid, found: header.Header) -> Sheet:
    line, cells = grid.lines[found.index]
    refuse(name, (f"line {at}: {fault}" for at, fault in grid.faults if at > line))
    records = [
        record
        for record in grid.lines[found.first_record :]
        if any(record[1]) and record[1] not in (cells, found.units)  # a long print repeats them
    ]
    titles = [each for each in grid.lines[: found.index] if each[1] is not found.units]
    above = [*titles, (line, cells)]
    refuse(name, forms.settle(found.headings, above, records, grid.separator))
    return Sheet(name, above, found.headings, records)


def read_sheet(
    path: Path, required: Sequence[str], optional: Sequence[str], encoding: str | None = None
) -> Sheet:
    found = grids(str(path), load(path), encoding)
    sheet = find(str(path), found, Vocabulary((*required, *optional), {}), required)
    if sheet is None:
        raise Refusal(
            f"{path}: no header line found. It needs the columns {','.join(required)}, "
            f"and may have {','.join(optional)}."
        )
    if twice := [name for name in (*required, *optional) if sheet.header.count(name) > 1]:
        raise Refusal(f"{path}, line {sheet.above[-1][0]}: the column {twice[0]} stands twice.")
    return sheet
