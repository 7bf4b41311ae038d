"""The operator's sheets, read into commands: the auction calendar and a list of parties."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from gateway.channels.ssh_keys import read_public_keys
from gateway.cli.options import maintenance_period
from gateway.documents.sheets import cells
from gateway.documents.sheets.cells import amount, flag, instant
from gateway.documents.sheets.columns import Cells, Sheet, read_sheet
from gateway.errors import Refusal
from gateway.market.rulebook import Direction
from gateway.office.commands import CalendarRow, ImportParties, LoadCalendar, PartyRow
from gateway.text import printable


def _sheet(
    path: Path, required: Sequence[str], optional: Sequence[str], encoding: str | None
) -> Sheet:
    sheet = read_sheet(path, required, optional, encoding)
    if not sheet.records:
        raise Refusal(f"{path} has no rows below its header.")
    for name in (name for name in sheet.header if name not in ("", *required, *optional)):
        known = ", ".join((*required, *optional))
        print(
            printable(f"{path}: the column {name} is not read. Known are {known}."), file=sys.stderr
        )
    return sheet


def calendar(path: Path, encoding: str | None) -> LoadCalendar:
    optional = ("product", "offered", "maintenance", "results", "contest_until", "id")
    sheet = _sheet(path, ("direction", "period", "opens", "closes"), optional, encoding)
    return LoadCalendar(file=path.name, rows=tuple(sheet.rows(_auction)))


def _auction(line: int, cell: Cells) -> CalendarRow:
    period = cells.period("period", cell["period"])
    if not period.horizon.long_term:
        raise ValueError(
            f"the period is the day {period}; write a year, or a month as {period.first_day:%Y-%m}"
        )
    return CalendarRow(
        line=line,
        id=str(cell["id"]) or None,
        direction=str(Direction.parse(cell["direction"])),
        period=str(period),
        product=cell["product"].lower() or "base",
        offered=(int(amount("offered", cell["offered"], 0)),) if cell["offered"] else (),
        maintenance=tuple(map(maintenance_period, cell["maintenance"].split())),
        opens=instant("opens", cell["opens"]),
        closes=instant("closes", cell["closes"]),
        results=instant("results", cell["results"]) if cell["results"] else None,
        contest_until=instant("contest_until", cell["contest_until"])
        if cell["contest_until"]
        else None,
    )


def parties(path: Path, encoding: str | None) -> ImportParties:
    optional = (
        *("admitted", "guarantee", "related_to", "acts_for", "balance_group_in"),
        *("email", "unsigned_mail", "channel", "ssh_key", "dialect"),
    )
    lines: dict[str, int] = {}

    def party(line: int, cell: Cells) -> PartyRow:
        def codes(column: str) -> tuple[str, ...] | None:
            return tuple(dict.fromkeys(re.findall(r"[^\s,;]+", cell[column].upper()))) or None

        eic, channel = cell["eic"].upper(), cell["channel"].lower()
        if lines.setdefault(eic, line) != line:
            raise ValueError(f"{eic} is also in line {lines[eic]}")
        if channel not in ("", "folder", "mail"):
            raise ValueError(f"channel is {cell['channel']!r}, but must be folder or mail")
        try:
            keys = read_public_keys(path.parent / cell["ssh_key"]) if cell["ssh_key"] else None
        except Refusal as refusal:
            raise ValueError(str(refusal).removesuffix(".")) from None
        return PartyRow.model_validate(
            {
                "line": line,
                "eic": eic,
                "name": str(cell["name"]) or None,
                "admitted": flag("admitted", cell["admitted"]),
                "guarantee": amount("guarantee", cell["guarantee"], 2)
                if cell["guarantee"]
                else None,
                "related_to": codes("related_to"),
                "acts_for": codes("acts_for"),
                "balance_group_in": codes("balance_group_in"),
                "email": str(cell["email"]) or None,
                "unsigned_mail": flag("unsigned_mail", cell["unsigned_mail"]),
                "channel": channel or None,
                "ssh_keys": keys,
                "dialect": cell["dialect"].lower() or None,
            }
        )

    return ImportParties(
        file=path.name, rows=tuple(_sheet(path, ("eic", "name"), optional, encoding).rows(party))
    )
