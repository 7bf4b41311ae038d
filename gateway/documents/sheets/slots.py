"""Which hour or quarter hour of its day a row of a sheet stands for."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone

from gateway.documents.curves import Resolution
from gateway.documents.sheets import cells, stamps
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells
from gateway.market.product import UNIT_NAMES
from gateway.market.time import DAY, MARKET, MINUTE, DeliveryPeriod

_NUMBERED = ("quarter", "position", "hour")
_MOST_HOURS = 25


def named(row: Cells) -> str:
    return next((row[field] for field in (*_NUMBERED, "from", "to") if row[field]), "")


def resolution(terms: Cells, rows: Sequence[Cells]) -> Resolution:
    """As stated, or as the columns or the number of rows show."""
    if stated := terms["resolution"]:
        minutes = re.fullmatch(r"(\d\d) ?(?:min\w*)?", stated.lower())
        step = Resolution.parse(f"PT{minutes[1]}M" if minutes else stated.upper())
        if step is None or step.minutes not in (15, 30, 60):
            raise Problem(stated, f"resolution is {stated!r}, but must be PT15M, PT30M or PT60M")
        return step
    first = rows[0]
    if not first.get("quarter") and (shown := stamps.minutes_shown(rows)):
        return Resolution(minutes=shown)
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


def is_whole_day(period: DeliveryPeriod, step: Resolution, rows: Sequence[Cells]) -> bool:
    """Whether the rows are each time of the period once, and in order."""
    placer = Placer(period, step, rows, every=True)
    with suppress(ValueError):
        return [placer.position(row) for row in rows] == list(range(1, placer.count + 1))
    return False


class Placer:
    """For the `rows` of one series. Where `every` time has a row, they come in time order."""

    def __init__(
        self, period: DeliveryPeriod, step: Resolution, rows: Sequence[Cells], *, every: bool
    ) -> None:
        self._period, self._every, span = period, every, period.interval
        self.count, self._in_hour = step.count(span) or 1, 60 // (step.minutes or 60)
        self.unit = UNIT_NAMES.get(step.minutes, "position")
        self._edges = [step.edge(span.start, n).astimezone(MARKET) for n in range(self.count + 1)]
        self._taken: list[int] = []
        self._days = {edge.date() for edge in self._edges} | {span.start.date()}
        # Only a whole day from 0 to its last number shows that it is not counted from 1.
        from_zero = list(map(str, range(self.count))) if self.count > 1 else None
        self._from_zero = [f for f in _NUMBERED if [row.get(f) for row in rows] == from_zero]

    def edges(self, position: int) -> tuple[datetime, datetime]:
        return self._edges[position - 1], self._edges[position]

    def position(self, row: Cells) -> int:
        """By its numbers and its times, which must all agree."""
        clock, until = stamps.of_row(row)
        ends = [cell for cell in (until, row["to"]) if cell]
        fitting = self._starting(clock) if clock else []
        if ends and not (clock or any(row[field] for field in _NUMBERED)) and self.count > 1:
            fitting = [n for n in range(1, self.count + 1) if self._ends(n, ends[0], exactly=True)]
            if not fitting:
                raise Problem(ends[0], f"no {self.unit} of {self._period} ends at {ends[0]}")
        elif len(fitting) > 1 and ends:
            fitting = [n for n in fitting if self._ends(n, ends[0])] or fitting
        if (position := self._numbered(row)) is not None:
            if clock and position not in fitting:
                start = f"{self._edges[position - 1]:%H:%M}"
                text = f"{self.unit} {position} of {self._period} starts at {start}, not {clock}"
                raise Problem(clock, text)
        elif len(fitting) > 1 and not self._every:
            twice = clock or ends[0]
            raise Problem(twice, f"{self._period} has {twice} twice; give the number of the hour")
        elif fitting:
            if len(self._taken) > 1 and self._taken[1] == self._taken[0] - 1:
                fitting.reverse()  # the latest row comes first
            position = next((n for n in fitting if n not in self._taken), fitting[-1])
        elif clock:
            raise Problem(clock, f"no {self.unit} of {self._period} starts at {clock}")
        elif self.count == 1:
            position = 1
        else:
            raise ValueError("the row does not say which hour it is for")
        for end in ends:
            if not self._ends(position, end):
                raise Problem(end, f"a row is for one {self.unit}, and cannot run until {end}")
        self._taken.append(position)
        return position

    def _numbered(self, row: Cells) -> int | None:
        stated = {f: row[f] for f in _NUMBERED if row[f] and not stamps.is_time(row[f])}
        for field, cell in stated.items():
            if cell.unit and cell.unit.detail and not row["from"]:
                raise Problem(cell, "hours are numbered in CET/CEST; write a time such as 08:00")
            digits = re.sub(r"(?i)^(h|q|qh|hour|stunde|heure) ?(?=\d+$)", "", cell)
            stated[field] = cell.part(str(int(cell) + 1) if field in self._from_zero else digits)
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

    def _starting(self, cell: Cell) -> list[int]:
        day, clock, offset = self._read("from", cell)
        stated = datetime.fromisoformat(
            f"{day or self._period.first_day}T{clock or '00:00'}{offset}"
        )
        starts = self._edges[:-1]
        if not offset:
            return [n for n, t in enumerate(starts, 1) if t.replace(tzinfo=None) == stated]
        begins_the_day = self._every and len(self._taken) == max(self._taken, default=0)
        moments = [stated.timestamp()]
        if day is None and begins_the_day:  # in UTC, a day starts on the evening before
            moments.append((stated - DAY).timestamp())
        found = [n for n, t in enumerate(starts, 1) if t.timestamp() in moments]
        return [n for n in found if n not in self._taken] or found

    def _read(self, column: str, cell: Cell) -> tuple[date | None, time | None, str]:
        """Of two days that a cell could mean, the one in this period."""
        found = stamps.readings(column, cell, self._period.first_day)
        inside = [each for each in found if each[0] in self._days]
        if len(found) > 1 and len(inside) != 1:
            return cells.day_and_clock(column, cell)
        return (inside or found)[0]

    def _ends(self, position: int, cell: Cell, *, exactly: bool = False) -> bool:
        """As the clock shows it before or after a change, or a minute short of that."""
        start, end = self.edges(position)
        is_late = "24:00" in cell
        day, clock, offset = self._read("to", cell.part(cell.replace("24:00", "00:00")))
        if offset and day:
            stated = datetime.fromisoformat(f"{day}T{clock or time.min}{offset}") + is_late * DAY
            return end.timestamp() - stated.timestamp() in (0, 1, 60)
        shown = [end, end - MINUTE, end - timedelta(seconds=1)]
        shown.append(end.astimezone(timezone(start.utcoffset() or timedelta())))
        if offset:
            zone = time.fromisoformat(f"00:00{offset}").tzinfo
            shown = [each.astimezone(zone) for each in shown]
        clock = time.min if exactly and clock is None else clock
        days = (day, day + DAY) if day and is_late else (day,)
        return any(clock in (None, t.time()) and (not day or t.date() in days) for t in shown)
