"""Finding the line of a sheet that names its columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from gateway.documents.sheets import headings
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.grid import Grid
from gateway.documents.sheets.headings import Heading, Vocabulary
from gateway.documents.sheets.words import AMOUNTS, POWERS

_LINES_OF_TITLE = 100  # further down, only the fields' own names make a header
_MOST_COLUMNS = 1000
_TIMESTAMP = re.compile(r"\d{1,4}[./-]\d\d?[./-]\d{2,4}[ T,]+\d\d?:\d\d")
_OF_TIME = ("hour", "quarter", "position", "from", "to")


@dataclass(frozen=True)
class Header:
    """It is line `index` of its grid, and the values start at `first_record`.

    `units` is the row of units under or above it. It `is_plain` if the columns that are required
    have their own names.
    """

    index: int
    first_record: int
    headings: list[Heading]
    units: Sequence[Cell]
    is_plain: bool

    @property
    def known(self) -> int:
        return len({each.field for each in self.headings if each.field})


def best(grid: Grid, vocabulary: Vocabulary, required: Sequence[str]) -> Header | None:
    """The first header in plain names, or else the one that names the most fields."""
    found: Header | None = None
    for header in _candidates(grid, vocabulary, required):
        if found and header.index < found.first_record:
            continue  # the row of units
        if header.is_plain and not (found and found.known > header.known):
            found = header
            break
        if found is None or header.known > found.known:
            found = header
    return found and _completed(grid, found, vocabulary)


def _candidates(grid: Grid, vocabulary: Vocabulary, required: Sequence[str]) -> Iterator[Header]:
    for index, (_, cells) in enumerate(grid.lines):
        if index > _LINES_OF_TITLE or len(cells) > _MOST_COLUMNS:
            names = {vocabulary.aliases.get(n, n).rstrip("_1") for n in map(headings.key, cells)}
            if not names.issuperset(required):
                continue
        named = headings.of_line(cells, vocabulary)
        fields = [each.field for each in named if each.field]
        if not set(fields).issuperset(required) or _states_a_unit(fields):
            continue
        is_plain = {each.field for each in named if each.is_plain}.issuperset(required)
        if not is_plain and any(cell[:1].isdigit() for cell in cells):
            continue  # such as "Volume;500" in a title
        under = grid.lines[index + 1][1] if index + 1 < len(grid.lines) else []
        over = grid.lines[index - 1][1] if index else []
        first_record, units = index + 1, []
        if headings.is_row_of_units(under):
            first_record, units = index + 2, under
        elif len(over) == len(cells) and all(not c or headings.is_row_of_units([c]) for c in over):
            units = over
        named = [
            replace(each, units=(*each.units, units[n])) if any(units[n : n + 1]) else each
            for n, each in enumerate(named)
        ]
        named = headings.without_rivals(named)
        if {each.field for each in named}.issuperset(required):
            yield Header(index, first_record, named, units, is_plain)


def _states_a_unit(fields: list[str]) -> bool:
    """Whether the line is one like "price_unit;MW"."""
    return len(fields) == 2 and fields[0] in ("unit", "price_unit")


def _completed(grid: Grid, header: Header, vocabulary: Vocabulary) -> Header:
    """With the columns of times that the line above names, or that their own cells give away."""
    named = list(header.headings)
    over = grid.lines[header.index - 1][1] if header.index else []
    for n, heading in enumerate(named):
        fields = {each.field for each in named}
        if not heading.cell and n < len(over):
            upper = headings.read(over[n], vocabulary)
            if upper.field in _OF_TIME and upper.field not in fields:
                named[n] = upper
                continue
        if heading.field in (*POWERS, *AMOUNTS) or "from" not in vocabulary.fields:
            continue
        is_open = heading.field == "period" or not (heading.field or fields & {*_OF_TIME})
        if is_open and "from" not in fields:
            texts = (c[n] for _, c in grid.lines[header.first_record :] if n < len(c))
            if len({text[-14:] for text in texts if _is_timestamp(text)}) > 1:
                named[n] = replace(heading, field="from", number="")
    return replace(header, headings=named)


def _is_timestamp(text: str) -> bool:
    """A spreadsheet adds midnight to a plain day, so that does not count."""
    found = _TIMESTAMP.match(text)
    return bool(found and not re.search(r"[ T]0?0:00(:00)?$", text) and "Z/" not in text[:18])
