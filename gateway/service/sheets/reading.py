"""Reading a sheet of the operator's: the auction calendar, NTC values, or a list of parties."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.columns import Sheet, is_total, read_sheet
from gateway.errors import Refusal

# Passes a warning on to the operator.
Warn = Callable[[str], None]


def read_operator_sheet(
    path: Path, required: Sequence[str], optional: Sequence[str], encoding: str | None, warn: Warn
) -> Sheet:
    """Read a sheet with these columns. Refuse an empty one, and warn of each unknown column."""
    sheet = read_sheet(path, required, optional, encoding)
    records = [each for each in sheet.records if not _is_sum(sheet, each[1])]
    sheet = replace(sheet, records=records)
    if not sheet.records:
        raise Refusal(f"{path} has no rows below its header.")
    known = [*required, *optional]
    for name in sheet.header:
        if name and name not in known:
            warn(f"{path}: the column {name} is not read. Known are {', '.join(known)}.")
    return sheet


def _is_sum(sheet: Sheet, cells: Sequence[Cell]) -> bool:
    """A row that starts with a word such as "Total". A party of that name has an EIC too."""
    has_eic = any(n == "eic" and len(c) == 16 for n, c in zip(sheet.header, cells, strict=False))
    return is_total(next(filter(None, cells))) and not has_eic
