"""Which hour or quarter hour of its day a row of a sheet stands for."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone

from gateway.documents.curves import Resolution
from gateway.documents.sheets import cells
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells
from gateway.market.product import UNIT_NAMES
from gateway.market.time import MARKET, MINUTE, DeliveryPeriod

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
            raise Problem(stated, f"resolution is {stated!r}, but must be PT15M, PT30M or PT60M")
        return step
    first = rows[0]
    by_quarter = first.get("quarter") or (not first.get("hour") and len(rows) > _MOST_HOURS)
    return Resolution(minutes=15 if by_quarter else 60)


def bid_resolution(terms: Cells, rows: Sequence[Cells]) -> Resolution:
    """A bid's rows are hours, unless the sheet or the auction says otherwise."""
    by_quarter = [row for row in rows if row["quarter"]]
    if not (terms["resolution"] or by_quarter):
        return Resolution(minutes=60)
    step = resolution(terms, by_quarter)
    if step.minutes < 60 and all(map(_may_mean_an_hour, rows)):
        text = f"a row is for one {UNIT_NAMES[step.minutes]}, but these look like hours"
        raise Problem(rows[0]["from"] or rows[0]["hour"], f"{text}; add a column named to")
    return step


def _may_mean_an_hour(row: Cells) -> bool:
    """Whether all that a row says of its time is that it starts on the hour."""
    says_more = row["to"] or row["quarter"] or row["position"]
    start = row["from"] or row["hour"]
    return not says_more and bool(re.fullmatch(r"(.*[ T])?\d\d?:00(:00)?(Z| ?\+[\d:]+)?", start))


class Placer:
    """For the rows of one series. Where `every` time has a row, they come in time order."""

    def __init__(self, period: DeliveryPeriod, step: Resolution, *, every: bool) -> None:
        self._period, self._every, span = period, every, period.interval
        self.count, self._in_hour = step.count(span) or 1, 60 // (step.minutes or 60)
        self.unit = UNIT_NAMES.get(step.minutes, "position")
        self._edges = [step.edge(span.start, n).astimezone(MARKET) for n in range(self.count + 1)]
        self._taken: set[int] = set()

    def position(self, row: Cells) -> int:
        """By its numbers and its times, which must all agree."""
        clock = row["from"] or (row["hour"] if ":" in row["hour"] else Cell())
        both = re.fullmatch(r"(\d\d?:\d\d) ?[-\u2013] ?(\d\d?:\d\d)", clock)
        fitting = self._starting(clock, both[1] if both else clock) if clock else []
        if (position := self._numbered(row)) is not None:
            if clock and position not in fitting:
                start = f"{self._edges[position - 1]:%H:%M}"
                text = f"{self.unit} {position} of {self._period} starts at {start}, not {clock}"
                raise Problem(clock, text)
        elif len(fitting) > 1 and not self._every:
            raise Problem(clock, f"{self._period} has {clock} twice; give the number of the hour")
        elif fitting:
            position = next((n for n in fitting if n not in self._taken), fitting[-1])
        elif clock:
            raise Problem(clock, f"no {self.unit} of {self._period} starts at {clock}")
        elif self.count == 1:
            position = 1
        else:
            raise ValueError("the row does not say which hour it is for")
        for cell, end in ((clock, both[2] if both else ""), (row["to"], row["to"])):
            if end and not self._ends(position, cell, end):
                raise Problem(cell, f"a row is for one {self.unit}, and cannot run until {end}")
        self._taken.add(position)
        return position

    def _numbered(self, row: Cells) -> int | None:
        stated = {f: row[f] for f in _NUMBERED if row[f] and ":" not in row[f]}
        if "hour" in stated and len(stated) == 1 and self._in_hour > 1 and not self._every:
            text = f"a row is for one {self.unit}; number it in a column named position"
            raise Problem(row["hour"], text)
        if "quarter" in stated and self._in_hour != 4:
            raise Problem(row["quarter"], "only a sheet at PT15M is by the quarter hour")
        numbers = {f: cells.whole(f, cell, self.count) for f, cell in stated.items()}
        hour = numbers.pop("hour", None) if len(numbers) > 1 else None
        if hour and numbers.get("quarter", 5) <= 4:
            numbers["quarter"] += 4 * (hour - 1)
        for field, number in numbers.items():
            of_hour = (number - 1) // self._in_hour + 1
            if len(set(numbers.values())) > 1 or hour not in (None, of_hour) or number > self.count:
                raise Problem(row[field], f"{' and '.join(stated)} do not agree")
            return number
        return None

    def _starting(self, cell: Cell, text: str) -> list[int]:
        day, clock, offset = cells.day_and_clock("from", Cell(text).at(cell.place))
        stated = datetime.fromisoformat(
            f"{day or self._period.first_day}T{clock or '00:00'}{offset}"
        )
        starts = self._edges[:-1]
        if offset:
            return [n for n, t in enumerate(starts, 1) if t.timestamp() == stated.timestamp()]
        return [n for n, t in enumerate(starts, 1) if t.replace(tzinfo=None) == stated]

    def _ends(self, position: int, cell: Cell, text: str) -> bool:
        """As the clock shows it before or after a change, or a minute short of that."""
        start, end = self._edges[position - 1 : position + 1]
        day, clock, offset = cells.day_and_clock(
            "to", Cell(text.replace("24:00", "00:00")).at(cell.place)
        )
        if offset and day:
            return datetime.fromisoformat(f"{day}T{clock}{offset}").timestamp() == end.timestamp()
        shown = end, end - MINUTE, end.astimezone(timezone(start.utcoffset() or timedelta()))
        return any(clock in (None, t.time()) and day in (None, t.date()) for t in shown)
