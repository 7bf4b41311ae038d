"""The CSV file of `gateway clear`: participant, hour, MW and price, in time order."""

import csv
import io
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from gateway.errors import Refusal
from gateway.files import read_text

_REQUIRED = ("participant", "mw", "price")
_COLUMNS = (*_REQUIRED, "hour")
_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt")


@dataclass(frozen=True)
class Row:
    line: int
    participant: str
    hour: int
    mw: Decimal
    price: Decimal


def read_rows(path: Path, slots: int) -> list[Row]:
    """Every cell that cannot be read is named in one refusal."""
    header, records = _table(path)
    rows, problems = [], []
    for line, cells in records:
        try:
            rows.append(_row(line, header, cells, slots))
        except ValueError as error:
            problems.append(f"{path}, line {line}: {error}.")
    if problems:
        raise Refusal("\n".join(problems[:50]))
    return rows


def _table(path: Path) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, wherever it stands and whatever separates it, and the rows below it."""
    # Only names hold other characters than ASCII, and they only have to stay distinct.
    text = read_text(path, escape=True)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            records = [(reader.line_num, [" ".join(c.split()) for c in cells]) for cells in reader]
        except csv.Error as error:
            raise Refusal(
                f"{path}, line {reader.line_num}: not readable as CSV: {error}."
            ) from None
        for index, (line, cells) in enumerate(records):
            header = [cell.lower() for cell in cells]
            if all(name in header for name in _REQUIRED):
                if twice := [name for name in _COLUMNS if header.count(name) > 1]:
                    raise Refusal(f"{path}, line {line}: the column {twice[0]} stands twice.")
                return header, [record for record in records[index + 1 :] if any(record[1])]
    raise Refusal(f"{path}: no header line found. The columns are participant,hour,mw,price.")


def _row(line: int, header: list[str], cells: list[str], slots: int) -> Row:
    if any(cells[len(header) :]):
        raise ValueError("the row has more cells than the header; write decimals with a point")
    cell = dict.fromkeys(_COLUMNS, "") | dict(zip(header, cells, strict=False))
    if not cell["participant"]:
        raise ValueError("the participant is missing")
    if cell["participant"].lower().rstrip(":") in _TOTALS:
        raise ValueError(f"{cell['participant']!r} looks like a sum, not a bid; remove the row")
    hour = _number("hour", cell["hour"] or ("1" if slots == 1 else ""))
    if hour not in range(1, slots + 1):
        allowed = f"from 1 to {slots}" if slots > 1 else "1 or empty for a long-term product"
        raise ValueError(f"the hour is {cell['hour']}, but must be {allowed}")
    mw, price = _number("mw", cell["mw"]), _number("price", cell["price"])
    return Row(line, cell["participant"], int(hour), mw, price)


def _number(column: str, text: str) -> Decimal:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise ValueError(
            f"{column} is {text}, which could be thousands or decimals; "
            "write it with a decimal point and no separator"
        )
    if not re.fullmatch(r"[+-]?[0-9]{1,12}([.,][0-9]{1,12})?([Ee][+-]?0?[0-9])?", text):
        raise ValueError(f"{column} is {text!r}, but must be a number such as 30 or 4.10")
    return Decimal(text.replace(",", "."))
