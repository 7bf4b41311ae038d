"""The time for which each row of a sheet of NTC values holds, over any number of days."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise

from gateway.documents.sheets import cells, slots, stamps
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells
from gateway.market.time import DAY, HOUR, MARKET, MINUTE, Horizon, Interval, day_of


class Spans:
    """For the `rows` of one direction, which are asked for in their order."""

    def __init__(self, rows: Sequence[Cells]) -> None:
        self._by_day: dict[str, list[Cells]] = defaultdict(list)
        self._placers: dict[str, slots.Placer] = {}
        self._taken: set[datetime] = set()
        starts = []
        for row in rows:
            self._by_day[row.get("period", "")].append(row)
            try:
                starts.append(_moments("from", stamps.of_row(row)[0], row)[0])
            except ValueError:
                continue  # it is reported when the row is asked for
        self._step = min((b - a for a, b in pairwise(sorted(set(starts)))), default=None)
        self._runs_back = len(starts) > 1 and starts[0] > starts[-1]

    def of(self, row: Cells) -> Interval:
        start, until = stamps.of_row(row)
        end = until or row["to"]
        if any(row[f] and not stamps.is_time(row[f]) for f in ("hour", "quarter", "position")):
            return self._numbered(row)
        if start:
            return self._timed(row, start, end)
        if end or not row["period"]:
            raise ValueError("fill in `day`, or else `from` and `to`")
        return cells.period("day", row["period"]).interval

    def _numbered(self, row: Cells) -> Interval:
        day = row["period"]
        if not day:
            raise ValueError("fill in `day`, or else `from` and `to`")
        if day not in self._placers:
            period, rows = cells.period("day", day), self._by_day[day]
            if period.horizon is not Horizon.DAILY:
                raise Problem(day, f"hours are numbered within a day, not within {period}")
            step = slots.resolution(row, rows)
            self._placers[day] = slots.Placer(period, step, rows, every=False)
        start, end = self._placers[day].edges(self._placers[day].position(row))
        return Interval(start.astimezone(UTC), end.astimezone(UTC))

    def _timed(self, row: Cells, first: Cell, last: Cell) -> Interval:
        choices = _moments("from", first, row)[:: -1 if self._runs_back else 1]
        if len(choices) > 1 and not (self._step and self._step <= HOUR):
            raise Problem(first, f"that day has {first} twice; add +02:00 or +01:00")
        start = next((each for each in choices if each not in self._taken), choices[-1])
        self._taken.add(start)
        if last:
            return Interval(start, self._end(start, last))
        if row["resolution"]:
            return Interval(start, start + MINUTE * slots.resolution(row, [row]).minutes)
        if self._step in (15 * MINUTE, 30 * MINUTE, HOUR):
            return Interval(start, start + self._step)
        day = Interval.of_day(day_of(start))
        if start == day.start and self._step in (DAY - HOUR, DAY, DAY + HOUR):
            return day
        text = "the sheet does not show how long this value holds"
        raise Problem(first, f"{text}; fill in `day`, or else `from` and `to`")

    def _end(self, start: datetime, cell: Cell) -> datetime:
        is_late = "24:00" in cell
        day, clock, offset = cells.day_and_clock(
            "to", cell.part(cell.replace("24:00", "00:00")), day_of(start)
        )
        clock = clock or time.min
        if day is None:
            zone = time.fromisoformat(f"00:00{offset}").tzinfo or MARKET
            day, is_late = start.astimezone(zone).date(), clock == time.min
        stated = datetime.fromisoformat(f"{day}T{clock}{offset}") + is_late * DAY
        if clock.minute == 59:  # a minute or a second short of the end
            stated = stated.replace(second=0) + MINUTE
        choices = [stated.astimezone(UTC)]
        if not offset:
            choices = sorted(
                {stated.replace(tzinfo=MARKET, fold=n).astimezone(UTC) for n in (0, 1)}
            )
        if not offset and self._step and self._step <= HOUR:
            # Across a clock change, a row may end as the clock before the change would show it.
            shift = start.astimezone(MARKET).utcoffset() or timedelta()
            if stated.replace(tzinfo=UTC) - shift == start + self._step:
                return start + self._step
            choices = [each for each in choices if each > start][:1] or choices[:1]
        if len(choices) > 1:
            raise Problem(cell, f"{cell} falls into a clock change; add +01:00 or +02:00")
        if choices[0] <= start:
            raise Problem(cell, f"to is {cell}, but must come after the start")
        return choices[0]


def _moments(column: str, cell: Cell, row: Cells) -> list[datetime]:
    """The instant that a cell states. There are two if the clock shows that time twice."""
    own: date | None = cells.day_and_clock(column, cell)[0]
    if own is None and not row["period"]:
        raise Problem(cell, f"{cell} has no day; fill in `day`")
    day = own or cells.day("day", row["period"])
    _, clock, offset = cells.day_and_clock(column, cell, day)
    stated = datetime.fromisoformat(f"{day}T{clock or time.min}{offset}")
    if offset:
        return [stated.astimezone(UTC)]
    first, second = (stated.replace(tzinfo=MARKET, fold=n).astimezone(UTC) for n in (0, 1))
    if first > second:
        raise Problem(cell, f"the clocks skip {cell} on {day}")
    return sorted({first, second})
