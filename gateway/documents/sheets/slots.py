"""Which hour or quarter hour of its day a row of a sheet stands for."""

import re
from collections.abc import Sequence
from datetime import datetime

from gateway.documents.curves import Resolution
from gateway.documents.sheets import cells
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells
from gateway.market.time import MARKET, DeliveryPeriod

_NUMBERED = ("quarter", "position", "hour")
_MOST_HOURS = 25


def named(row: Cells) -> str:
    return next((row[field] for field in (*_NUMBERED, "from") if row[field]), "")


def resolution(terms: Cells, rows: Sequence[Cells]) -> Resolution:
    """As stated, or as the columns or the number of rows show."""
    if stated := terms["resolution"]:
        minutes = re.fullmatch(r"(\d\d) ?(?:min\w*)?", stated.lower())
        step = Resolution.parse(f"PT{minutes[1]}M" if minutes else stated.upper())
        if step is None or step.minutes not in (15, 30, 60):
            raise Problem(stated, f"resolution is {stated!r}, but must be PT15M or PT60M")
        return step
    first = rows[0]
    by_quarter = first.get("quarter") or (not first.get("hour") and len(rows) > _MOST_HOURS)
    return Resolution(minutes=15 if by_quarter else 60)


class Placer:
    """For the rows of one series, in their order."""

    def __init__(self, period: DeliveryPeriod, step: Resolution) -> None:
        self._period, span = period, period.interval
        self.count = step.count(span) or 1
        self.unit = {15: "quarter hour", 60: "hour"}.get(step.minutes, "position")
        self._starts = [step.edge(span.start, n).astimezone(MARKET) for n in range(self.count)]
        self._taken: set[int] = set()

    def position(self, row: Cells) -> int:
        """By its number, with which its time must agree; or else by its time."""
        field = next((f for f in _NUMBERED if row[f] and ":" not in row[f]), None)
        clock = row["from"] or (row["hour"] if ":" in row["hour"] else None)
        fitting = self._at(clock) if clock else []
        if field:
            position = cells.whole(field, row[field], self.count)
            if clock and position not in fitting:
                start = f"{self._starts[position - 1]:%H:%M}"
                text = f"{self.unit} {position} of {self._period} starts at {start}, not {clock}"
                raise Problem(clock, text)
        elif fitting:  # the hour that a clock change repeats stands twice, in time order
            position = next((n for n in fitting if n not in self._taken), fitting[-1])
        elif clock:
            raise Problem(clock, f"no {self.unit} of {self._period} starts at {clock}")
        elif self.count == 1:
            position = 1
        else:
            raise ValueError("the row does not say which hour it is for")
        self._taken.add(position)
        return position

    def _at(self, cell: Cell) -> list[int]:
        first = re.sub(r"^(\d\d?:\d\d) ?[-\u2013] ?\d\d?:\d\d$", r"\1", cell)
        day, clock, offset = cells.day_and_clock("from", Cell(first).at(cell.place))
        day = day or self._period.first_day
        stated = datetime.fromisoformat(f"{day}T{clock or '00:00'}{offset}")
        return [
            n
            for n, start in enumerate(self._starts, 1)
            if (
                start.timestamp() == stated.timestamp()
                if offset
                else start.replace(tzinfo=None) == stated
            )
        ]
