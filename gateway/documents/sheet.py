"""CSV files as people save them: any separator, a title above the header, empty rows."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from gateway.errors import Refusal
from gateway.files import read_text

Row = TypeVar("Row")
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nein", "falsch"), False),
}


@dataclass(frozen=True)
class Sheet:
    """`unknown` are the columns that nobody asked for."""

    path: Path
    header: list[str]
    records: list[tuple[int, list[str]]]
    unknown: list[str]

    def rows(self, read: Callable[[int, Mapping[str, str]], Row]) -> list[Row]:
        """`read` gets a line's number and cells. Its ValueErrors are named in one refusal."""
        rows, problems = [], []
        for line, cells in self.records:
            try:
                if any(cells[len(self.header) :]):
                    raise ValueError(
                        "the row has more cells than the header; write decimals with a point"
                    )
                rows.append(read(line, defaultdict(str, zip(self.header, cells, strict=False))))
            except ValueError as error:
                problems.append(f"{self.path}, line {line}: {error}.")
        if problems:
            raise Refusal("\n".join(problems[:50]))
        return rows


def read_sheet(
    path: Path, required: Sequence[str], optional: Sequence[str], *, escape: bool = False
) -> Sheet:
    """The header, wherever it stands and whatever separates it, and the rows below it."""
    text, columns = read_text(path, escape=escape), (*required, *optional)
    for delimiter in ",;\t|":
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        records = []
        try:
            for cells in reader:
                records.append((reader.line_num, [" ".join(cell.split()) for cell in cells]))
            fault = None
        except csv.Error as error:
            fault = f"{path}, line {reader.line_num}: not readable as CSV: {error}."
        for index, (line, cells) in enumerate(records):
            header = [re.sub("[ -]", "_", cell.lower()) for cell in cells]
            if all(name in header for name in required):
                if twice := [name for name in columns if header.count(name) > 1]:
                    fault = f"{path}, line {line}: the column {twice[0]} stands twice."
                if fault:
                    raise Refusal(fault)
                below = [record for record in records[index + 1 :] if any(record[1])]
                return Sheet(path, header, below, [n for n in header if n and n not in columns])
    raise Refusal(
        f"{path}: no header line found. It needs the columns {','.join(required)}, "
        f"and may have {','.join(optional)}."
    )


def number(column: str, text: str, *, grouping: str = ",") -> Decimal:
    """With a decimal point or comma. A `grouping` mark before three digits could be either."""
    if re.fullmatch(f"[1-9][0-9]{{0,2}}[{grouping}][0-9]{{3}}", text):
        raise ValueError(
            f"{column} is {text}, which could be thousands or decimals; "
            "write it without a thousands separator, and decimals with a point"
        )
    if not re.fullmatch(r"[+-]?[0-9]{1,12}([.,][0-9]{1,12})?([Ee][+-]?0?[0-9])?", text):
        raise ValueError(f"{column} is {text!r}, but must be a number such as 30 or 4.10")
    return Decimal(text.replace(",", "."))


def amount(column: str, text: str, places: int) -> Decimal:
    """A number from 0, with at most so many decimals."""
    value = number(column, text, grouping=",.")
    if value < 0 or value != round(value, places):
        form = f"have at most {places} decimals" if places else "be whole"
        raise ValueError(f"{column} is {text}, but must {form} and not be negative")
    return round(value, places)


def flag(column: str, text: str) -> bool | None:
    if text and text.lower() not in _FLAGS:
        raise ValueError(f"{column} is {text!r}, but must be yes or no")
    return _FLAGS.get(text.lower())
