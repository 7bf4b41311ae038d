"""Opening a sheet: the bytes of a CSV file or a workbook become grids of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import cache

from gateway.arrival import MAX_BYTES, too_large
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.grid import MOST_CELLS, Grid, decimal_mark, place, tidy
from gateway.errors import Refusal
from gateway.files import evident_encoding

_PAGES = ("cp1252", "cp1250")
_UNSURE = re.compile("[\udc80-\udcff]")


def grids(name: str, content: bytes, encoding: str | None = None) -> Iterator[Grid]:
    if not content:
        raise Refusal(f"{name} is empty.")
    if len(content) > MAX_BYTES:
        raise Refusal(f"{name}: {too_large(MAX_BYTES)}")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Refusal(f"{name} is an old Excel file, or has a password. Save it as plain .xlsx.")
    if content.startswith(b"PK\x03\x04"):
        from gateway.documents.sheets import workbook

        return iter(workbook.grids(name, content))
    text = _decode(name, content, encoding).replace("\r\n", "\n").replace("\r", "\n")
    if sum(map(text.count, ",;\t|\n")) > MOST_CELLS:
        raise Refusal(f"{name} has more than {MOST_CELLS:,} cells, which is the limit.")
    return (_separated(text.rstrip("\0\x1a"), separator) for separator in ",;\t|")


@cache
def _agreed() -> dict[int, str]:
    """The bytes that mean the same in Western and in Central European Windows."""
    readings = {n: {bytes([n]).decode(p, "replace") for p in _PAGES} for n in range(128, 256)}
    same = {n: each.pop() for n, each in readings.items() if len(each) == 1}
    return {0xDC00 + n: c for n, c in same.items() if c.isalpha() or c in "€§°\xa0\u2013\u2019"}


def _decode(name: str, content: bytes, encoding: str | None) -> str:
    """A byte whose letter depends on the code page stays a surrogate, and spoils only its cell."""
    known = evident_encoding(content)
    try:
        return content.decode(known or "utf-8")
    except UnicodeDecodeError:
        if not (known or encoding):
            return content.decode("ascii", "surrogateescape").translate(_agreed())
    try:
        return content.decode(known or codecs.lookup(str(encoding)).name)
    except LookupError:
        raise Refusal(f"{encoding!r} is no encoding. Try windows-1252 or windows-1250.") from None
    except UnicodeError:
        raise Refusal(f"{name} is not {known or encoding} text. Save it as UTF-8.") from None


def _separated(text: str, separator: str) -> Grid:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[tuple[int, list[str]]] = []
    faults: list[tuple[int, str]] = []
    while len(faults) < 50:
        try:
            for texts in reader:
                rows.append((reader.line_num, list(map(tidy, texts))))
            break
        except csv.Error as error:  # in a title it does no harm
            faults.append((reader.line_num, f"not readable as CSV: {error}"))
            rows.append((reader.line_num, []))
    mark = decimal_mark([text for _, texts in rows for text in texts], separator)
    lines = [
        (line, [_cell(text, place(column, row), mark) for column, text in enumerate(texts)])
        for row, (line, texts) in enumerate(rows, 1)
    ]
    return Grid(lines, faults=faults, separator=separator)


def _cell(text: str, where: str, mark: str | None) -> Cell:
    if not _UNSURE.search(text):
        return Cell(text).at(where, mark)

    def reading(page: str) -> str:
        return _UNSURE.sub(lambda c: bytes([ord(c[0]) - 0xDC00]).decode(page, "replace"), text)

    choices = " or ".join(dict.fromkeys(repr(reading(page)[:60]) for page in _PAGES))
    fault = (
        f"the file is not UTF-8, and this could read {choices}; save it as UTF-8, "
        "or add --encoding windows-1252 or windows-1250"
    )
    return Cell(_UNSURE.sub(lambda c: f"\\x{ord(c[0]) - 0xDC00:x}", text)).at(where, mark, fault)
