"""The operator's CSV files, read into commands: the auction calendar and a list of parties."""

import re
import sys
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from gateway.channels.ssh_keys import read_public_keys
from gateway.cli.options import maintenance_period
from gateway.documents.sheet import Sheet, amount, flag, read_sheet
from gateway.errors import Refusal
from gateway.market.rulebook import Direction
from gateway.market.time import YEARS, DeliveryPeriod, parse_instant
from gateway.office.commands import CalendarRow, ImportParties, LoadCalendar, PartyRow
from gateway.text import printable


def _sheet(path: Path, required: Sequence[str], optional: Sequence[str]) -> Sheet:
    sheet = read_sheet(path, required, optional)
    if not sheet.records:
        raise Refusal(f"{path} has no rows below its header.")
    for name in sheet.unknown:
        known = ", ".join((*required, *optional))
        print(
            printable(f"{path}: the column {name} is not read. Known are {known}."), file=sys.stderr
        )
    return sheet


def calendar(path: Path) -> LoadCalendar:
    optional = ("product", "offered", "maintenance", "results", "contest_until", "id")
    sheet = _sheet(path, ("direction", "period", "opens", "closes"), optional)
    return LoadCalendar(file=path.name, rows=tuple(sheet.rows(_auction)))


def _auction(line: int, cell: Mapping[str, str]) -> CalendarRow:
    month = re.fullmatch(r"(\d\d?)[./](\d{4})", cell["period"])
    period = DeliveryPeriod.parse(f"{month[2]}-{month[1]:0>2}" if month else cell["period"])
    if not period.horizon.long_term:
        raise ValueError(
            f"the period is the day {period}; write a year, or a month as {period.first_day:%Y-%m}"
        )
    return CalendarRow(
        line=line,
        id=cell["id"] or None,
        direction=str(Direction.parse(cell["direction"])),
        period=str(period),
        product=cell["product"].lower() or "base",
        offered=(int(amount("offered", cell["offered"], 0)),) if cell["offered"] else (),
        maintenance=tuple(map(maintenance_period, cell["maintenance"].split())),
        opens=_time("opens", cell["opens"]),
        closes=_time("closes", cell["closes"]),
        results=_time("results", cell["results"]) if cell["results"] else None,
        contest_until=_time("contest_until", cell["contest_until"])
        if cell["contest_until"]
        else None,
    )


def _time(column: str, text: str) -> str:
    """In ISO 8601. A date with slashes could have the month first, and is never guessed."""
    day, _, clock = text.upper().replace("T", " ", 1).partition(" ")
    if dotted := re.fullmatch(r"(\d\d?)\.(\d\d?)\.(\d{4})", day):
        day = f"{dotted[3]}-{dotted[2]:0>2}-{dotted[1]:0>2}"
    try:
        if not re.fullmatch(r"\d{4}-\d\d-\d\d", day) or date.fromisoformat(day).year not in YEARS:
            raise ValueError
    except ValueError:
        raise ValueError(
            f"{column} is {text!r}, but must be like 2027-02-08, 08.02.2027 or 2027-02-08 12:00"
        ) from None
    if not clock:
        return day
    padded = f"0{clock}" if clock[1:2] == ":" else clock
    return parse_instant(f"{day}T{padded}").isoformat()


def parties(path: Path) -> ImportParties:
    optional = (
        *("admitted", "guarantee", "related_to", "acts_for", "balance_group_in"),
        *("email", "unsigned_mail", "channel", "ssh_key"),
    )
    lines: dict[str, int] = {}

    def party(line: int, cell: Mapping[str, str]) -> PartyRow:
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
                "name": cell["name"] or None,
                "admitted": flag("admitted", cell["admitted"]),
                "guarantee": amount("guarantee", cell["guarantee"], 2)
                if cell["guarantee"]
                else None,
                "related_to": codes("related_to"),
                "acts_for": codes("acts_for"),
                "balance_group_in": codes("balance_group_in"),
                "email": cell["email"] or None,
                "unsigned_mail": flag("unsigned_mail", cell["unsigned_mail"]),
                "channel": channel or None,
                "ssh_keys": keys,
            }
        )

    return ImportParties(
        file=path.name, rows=tuple(_sheet(path, ("eic", "name"), optional).rows(party))
    )
