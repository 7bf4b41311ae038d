"""A row's times: a start, or a span such as "08:00-09:00", with or without its day."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time

from gateway.documents.sheets import cells
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells
from gateway.market.time import DAY, MINUTE, day_of

# A day, a time of day, and an offset from UTC
Reading = tuple[date | None, time | None, str]
_CLOCK = re.compile(r"\d[AB]?[:hH]\d\d")
_HOURS = re.compile(r"(\d\d?) ?h? ?[-\u2013] ?(\d\d?) ?(?:h|uhr)?", re.IGNORECASE)
_SPANS = (
    re.compile(r"(.+?) (?:[-\u2013]|to|bis|à) (.+)"),
    re.compile(r"(.*\d[:h]\d\d[^/]*)[/\u2013] ?(.*\d[:h]\d\d.*)"),
    re.compile(r"(\d\d?[AB]?[:h]\d\d) ?- ?(\d\d?[AB]?[:h]\d\d(?: Uhr)?)"),
)


def is_time(cell: str) -> bool:
    """Whether it is a time, and not the number of an hour."""
    return bool(":" in cell or _CLOCK.search(cell) or _HOURS.fullmatch(cell))


def of_row(row: Cells) -> tuple[Cell, Cell]:
    """A row's start, and the end if the same cell states one. Either may be empty."""
    cell = row["from"] or (row["hour"] if is_time(row["hour"]) else Cell())
    if hours := _HOURS.fullmatch(cell):
        return cell.part(f"{hours[1]}:00"), cell.part(f"{hours[2]}:00")
    for form in _SPANS:
        if span := form.fullmatch(cell[:120]):
            return cell.part(span[1].strip()), cell.part(span[2])
    return cell, Cell()


def readings(column: str, cell: Cell, usual_day: date | None = None) -> list[Reading]:
    """Each way to read a time. There are several if the order of its date is open."""
    if cell.order or len(cells.orders_shown(cell)) < 2:
        return [cells.day_and_clock(column, cell, usual_day)]
    found = []
    for order in sorted(cells.orders_shown(cell)):
        ordered = cell.part(cell)
        ordered.order = order
        found.append(cells.day_and_clock(column, ordered))
    return list(dict.fromkeys(found))


def minutes_shown(rows: Sequence[Cells]) -> int | None:
    """15 or 30, if the rows' starts show that they are shorter than an hour."""
    minutes = set()
    for row in rows:
        with suppress(ValueError):
            if start := of_row(row)[0] or row["to"]:
                minutes.add((readings("from", start)[0][1] or time.min).minute)
    return 15 if minutes & {15, 45} else 30 if 30 in minutes else None


def only_day(rows: Sequence[Cells]) -> date | None:
    """The delivery day in which the rows' timestamps lie, if they state their days."""
    possible: set[date] | None = None
    first = Cell()
    for row in rows:
        start, until = of_row(row)
        for cell, is_end in ((start, False), (until or row["to"], True)):
            days = _days(cell, is_end=is_end) if cell else set()
            if days and possible is not None and not days & possible:
                raise Problem(cell, f"{cell} is not on the day of {first}; a sheet is for one day")
            if days:
                possible, first = days & (possible or days), first or cell
    if possible and len(possible) > 1:
        choices = " or ".join(map(str, sorted(possible)))
        raise Problem(first, f"from is {first}, which could mean two days; write {choices}")
    return min(possible) if possible else None


def _days(cell: Cell, *, is_end: bool) -> set[date]:
    """The delivery days on which a row could lie that starts or ends at this time."""
    is_late = is_end and "24:00" in cell
    cell = cell.part(cell.replace("24:00", "00:00")) if is_late else cell
    days = set()
    for day, clock, offset in readings("to" if is_end else "from", cell):
        if day:
            moment = datetime.fromisoformat(f"{day}T{clock or time.min}{offset}")
            moment += is_late * DAY - is_end * MINUTE
            days.add(day_of(moment) if offset else moment.date())
    return days
