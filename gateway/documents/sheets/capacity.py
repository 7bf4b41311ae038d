"""A sheet of NTC values: as plain values for the operator, and as a TSO's capacity document."""

import re
import zlib
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from math import gcd

from gateway.documents import codes
from gateway.documents.messages import Document, Kind, Period, Point, Series
from gateway.documents.sheets import cells
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells, refuse
from gateway.documents.sheets.drafting import Drafter, eic_in
from gateway.documents.sheets.entries import OF_DOCUMENT, Entries
from gateway.documents.sheets.known import Known
from gateway.documents.sheets.spans import Spans
from gateway.errors import Refusal
from gateway.market.time import DAY, MINUTE, Interval, day_of

_LONGEST = 732 * DAY
_OF_ROUTE = ("direction", "out_area", "in_area", "auction")


@dataclass(frozen=True)
class Value:
    """The MW that a `row` states for a stretch of time."""

    line: int
    row: Cells
    span: Interval
    mw: int

    @property
    def direction(self) -> str:
        return _route_of(self.row)[0]


def _route_of(row: Cells) -> tuple[str, ...]:
    direction, *others = (str(row.get(field, "")) for field in _OF_ROUTE)
    zones = re.findall("[A-Z]+", direction.upper())
    return "-".join(zones) if len(zones) == 2 else direction, *others


def values(sheet: Entries) -> list[list[Value]]:
    """The values of each direction. A column that is completely empty has none."""
    by_route: dict[tuple[str, ...], list[tuple[int, Cells]]] = defaultdict(list)
    for line, row in sheet.rows:
        by_route[_route_of(row)].append((line, row))
    found, problems = [], []
    for rows in by_route.values():
        if sheet.wide:
            filled = {row.get("series") for _, row in rows if row.get("mw")}
            rows[:] = [(line, row) for line, row in rows if row.get("series") in filled]
        spans, own = Spans([row for _, row in rows]), []
        for line, row in rows:
            try:
                span = spans.of(row)
                own.append(Value(line, row, span, _megawatts(row["mw"], span)))
            except ValueError as error:
                problems.append(f"line {line}: {error}")
        found += [own] if own else []
    refuse(sheet.name, problems)
    if not found:
        raise Refusal(f"{sheet.name} has no MW filled in.")
    return found


def _megawatts(cell: Cell, span: Interval) -> int:
    """They are whole, so 1.250 is never taken for one and a quarter."""
    if not cell:
        raise Problem(cell, "mw is empty; write 0 where there is no capacity")
    is_larger = cell.unit and cell.unit.factor > 1
    hours = Decimal((span.end - span.start) // MINUTE) / 60
    mw = cells.number("mw", cell if is_larger else cells.marked(cell, None), hours or None)
    if mw < 0 or mw != int(mw):
        raise Problem(cell, f"mw is {cell}, but must be whole MW and not be negative")
    return int(mw)


def draft(sheet: Entries, known: Known, now: datetime) -> Document:
    """The document that any sheet describes: a TSO's capacity, bids or a schedule."""
    kind = sheet.rows[0][1].get("kind", "").lower() if sheet.rows else ""
    drafter = _CapacityDrafter if kind in (Kind.CAPACITY, "ntc") else Drafter
    return drafter(sheet, known).document(now)


class _CapacityDrafter(Drafter):
    """With an `auction`, the values are its offer. Otherwise they are an NTC."""

    def document(self, now: datetime) -> Document:
        name, rows = self._entries.name, self._entries.rows
        for _, row in rows:
            told = self._defaults(auction) if (auction := row.get("auction")) else {}
            for field in ("period", "direction"):
                if field in told and not row.get(field):
                    row[field] = Cell(told[field])
        by_route = values(self._entries)
        head = self._common(rows, [field for field in OF_DOCUMENT if field != "period"])
        spans = [value.span for own in by_route for value in own]
        whole = Interval(min(each.start for each in spans), max(each.end for each in spans))
        if whole.end - whole.start > _LONGEST:
            raise Refusal(f"{name} covers {whole}, which is more than {_LONGEST.days} days.")
        series: list[Series] = []
        for own in by_route:
            for stretch in self._stretches(own):
                with self._at(stretch[0].line):
                    series.append(self._series(str(len(series) + 1), stretch))
        self._stop_at_problems()
        try:
            sender, receiver = self._parties(head)
            revision = cells.whole("revision", head["revision"] or "1", 999)
            subject = eic_in("subject", head["subject"]) if head["subject"] else sender
        except ValueError as error:
            raise Refusal(f"{name}: {error}.") from None
        if subject != sender:
            raise Refusal(f"{name}: a TSO states capacity only for itself, not for {subject}.")
        return Document(
            kind=Kind.CAPACITY,
            id=str(head["document"]) or _usual_id(series, whole),
            revision=revision,
            type=codes.DOCUMENT["capacity"],
            process=codes.PROCESS["allocation"],
            sender=sender,
            sender_role=codes.ROLE["tso"],
            receiver=receiver,
            receiver_role=codes.ROLE["office"],
            created=now,
            interval=whole,
            domain=series[0].out_area,
            series=tuple(series),
        )

    def _stretches(self, own: list[Value]) -> list[list[Value]]:
        """One direction's values in time order, parted at each gap."""
        stretches: list[list[Value]] = []
        for value in sorted(own, key=lambda each: each.span):
            last = stretches[-1][-1] if stretches else None
            with self._at(value.line):
                if any(edge.timestamp() % 900 for edge in (value.span.start, value.span.end)):
                    raise ValueError("a value must start and end on the quarter hour")
                if last and value.span.start < last.span.end:
                    raise ValueError(f"line {last.line} has a value for this time too")
                if last is None or value.span.start > last.span.end:
                    stretches.append([])
                stretches[-1].append(value)
        return stretches

    def _series(self, label: str, stretch: list[Value]) -> Series:
        row = stretch[0].row
        edges = (edge for value in stretch for edge in (value.span.start, value.span.end))
        minutes = gcd(60, *(edge.minute for edge in edges))
        mw = [
            value.mw
            for value in stretch
            for _ in range((value.span.end - value.span.start) // (MINUTE * minutes))
        ]
        points = tuple(Point(n, Decimal(each)) for n, each in enumerate(mw, 1))
        areas = self._route(row, Kind.CAPACITY)
        span = Interval(stretch[0].span.start, stretch[-1].span.end)
        return Series(
            id=label,
            business=row["business"].upper()
            or codes.BUSINESS["offered_capacity" if row["auction"] else "net_transfer_capacity"],
            auction=str(row["auction"]) or None,
            out_area=areas["out_area"],
            in_area=areas["in_area"],
            unit=codes.UNIT["MW"],
            periods=(Period(span, f"PT{minutes}M", points),),
        )


def _usual_id(series: list[Series], whole: Interval) -> str:
    """A revision replaces a whole document, so only one for the same time and routes shares it."""
    routes = sorted({f"{each.out_area} {each.in_area} {each.auction}" for each in series})
    return f"NTC-{day_of(whole.start):%Y%m%d}-{zlib.crc32(f'{routes} {whole}'.encode()):08X}"
