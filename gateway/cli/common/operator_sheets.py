"""Reading a sheet of the operator's: the auction calendar, or a list of parties."""

import sys
from collections.abc import Sequence
from pathlib import Path

from gateway.documents.sheets.columns import Sheet, read_sheet
from gateway.errors import Refusal
from gateway.text import printable


def read_operator_sheet(
    path: Path, required: Sequence[str], optional: Sequence[str], encoding: str | None
) -> Sheet:
    """Read a sheet with these columns. Refuse an empty one, and warn of each unknown column."""
    sheet = read_sheet(path, required, optional, encoding)
    if not sheet.records:
        raise Refusal(f"{path} has no rows below its header.")
    known = [*required, *optional]
    for name in sheet.header:
        if name and name not in known:
            warning = f"{path}: the column {name} is not read. Known are {', '.join(known)}."
            print(printable(warning), file=sys.stderr)
    return sheet
