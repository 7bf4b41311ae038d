"""A sheet as rows of cells, whether it was a CSV file or a workbook."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from gateway.documents.sheets.cells import Cell

MOST_CELLS = 500_000
Line = tuple[int, list[Cell]]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


@dataclass(frozen=True)
class Grid:
    """One way to see a file: a worksheet with its `title`, or CSV with one separator."""

    lines: list[Line]
    title: str = ""
    faults: Sequence[tuple[int, str]] = ()
    separator: str = ""


def place(column: int, line: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"cell {letters}{line}"


def tidy(text: str) -> str:
    """Without stray spaces, or the apostrophe with which a spreadsheet marks text."""
    return re.sub(r"^'(?=[=+@-])", "", " ".join(text.translate(_INVISIBLE).split()))


def decimal_mark(texts: list[str], separator: str = "") -> str | None:
    """The one that the other numbers show. Where commas separate the cells, it is the point."""
    sure = re.compile(r"-?(?:\d+([.,])(?:\d\d?|\d{4,})|0([.,])\d{3})")
    marks = {found[1] or found[2] for found in map(sure.fullmatch, texts) if found}
    if not marks and separator == ",":
        return "."
    return marks.pop() if len(marks) == 1 else None
