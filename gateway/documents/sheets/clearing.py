"""The CSV file of `gateway clear`: participant, hour, MW and price, in time order."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from gateway.documents.sheets.cells import Problem, flag, marked, money, number
from gateway.documents.sheets.columns import Cells, is_total, read_sheet


@dataclass(frozen=True)
class Row:
    """A participant's rows with one `block` name form a block."""

    line: int
    participant: str
    hour: int
    mw: Decimal
    price: Decimal
    group: str
    all_or_nothing: bool
    block: str


def read_rows(path: Path, slots: int, hours: Decimal | None, encoding: str | None) -> list[Row]:
    """Each of the `slots` lasts so many `hours`; a long-term product has None."""
    optional = ("hour", "group", "all_or_nothing", "block")
    sheet = read_sheet(path, ("participant", "mw", "price"), optional, encoding)
    return sheet.rows(lambda line, cell: _row(line, cell, slots, hours))


def _name(cell: Cells, column: str) -> str:
    """Names only have to stay distinct, so a letter of an unknown code page shows as its number."""
    found = cell.get(column, "")
    return str(found if "\\x" in found else cell[column])


def _row(line: int, cell: Cells, slots: int, hours: Decimal | None) -> Row:
    participant = _name(cell, "participant")
    if not participant:
        raise ValueError("the participant is missing")
    if is_total(participant):
        raise ValueError(f"{participant!r} looks like a sum, not a bid; remove the row")
    hour = number("hour", cell["hour"] or ("1" if slots == 1 else ""))
    if hour not in range(1, slots + 1):
        allowed = f"from 1 to {slots}" if slots > 1 else "1 or empty for a long-term product"
        raise Problem(cell["hour"], f"the hour is {cell['hour']}, but must be {allowed}")
    price = cell["price"]
    return Row(
        line,
        participant,
        int(hour),
        number("mw", marked(cell["mw"], cell["mw"].mark or "."), hours),
        money("price", price) if price.mark == "," else number("price", marked(price, ".")),
        _name(cell, "group"),
        bool(flag("all_or_nothing", cell["all_or_nothing"])),
        _name(cell, "block"),
    )
