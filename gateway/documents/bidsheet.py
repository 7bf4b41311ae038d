"""The CSV file of `gateway clear`: participant, hour, MW and price, in time order."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from gateway.documents.sheet import flag, number, read_sheet

_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt")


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


def read_rows(path: Path, slots: int) -> list[Row]:
    # Only names hold other characters than ASCII, and they only have to stay distinct.
    optional = ("hour", "group", "all_or_nothing", "block")
    sheet = read_sheet(path, ("participant", "mw", "price"), optional, escape=True)
    return sheet.rows(lambda line, cell: _row(line, cell, slots))


def _row(line: int, cell: Mapping[str, str], slots: int) -> Row:
    if not cell["participant"]:
        raise ValueError("the participant is missing")
    if cell["participant"].lower().rstrip(":") in _TOTALS:
        raise ValueError(f"{cell['participant']!r} looks like a sum, not a bid; remove the row")
    hour = number("hour", cell["hour"] or ("1" if slots == 1 else ""))
    if hour not in range(1, slots + 1):
        allowed = f"from 1 to {slots}" if slots > 1 else "1 or empty for a long-term product"
        raise ValueError(f"the hour is {cell['hour']}, but must be {allowed}")
    return Row(
        line,
        cell["participant"],
        int(hour),
        number("mw", cell["mw"]),
        number("price", cell["price"]),
        cell["group"],
        bool(flag("all_or_nothing", cell["all_or_nothing"])),
        cell["block"],
    )
