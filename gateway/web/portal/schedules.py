"""Entering and changing a day's schedule."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import product as combinations

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.curves import expand
from gateway.documents.messages import Kind, Series
from gateway.documents.sheets import blanks
from gateway.documents.sheets.export import Exact
from gateway.market.findings import Code, Finding
from gateway.market.profile import Profile, plain, resolution
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import DAY, HOUR, QUARTER, Interval, day_of, starts
from gateway.office.common.step import Step
from gateway.office.views import messages, portfolio, schedules
from gateway.web import listing
from gateway.web.access import Member, Posted
from gateway.web.blocks import Block, Countdown, Field, Grid, Link, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, asked_choice, asked_day, href, render
from gateway.web.portal import sending
from gateway.web.site import Here

router = APIRouter(prefix="/portal/schedule")
_SAID = ("series", "cai", "out_area", "in_area", "out_party", "in_party")
_NETTED = " netted"


@dataclass(frozen=True)
class _Column:
    series: str
    direction: Direction
    areas: tuple[str, str]
    cai: str | None
    holder: str
    gate: Gate
    sent: Profile | None = None
    confirmed: Profile | None = None


def _targets(step: Step) -> dict[str, str]:
    """To whom a schedule can go, and whether it is a netted programme."""
    found = {step.settings.eic: "The office, for both sides"}
    for rules in step.rulebooks.values():
        for area in rules.areas:
            found[area.tso] = area.tso_name
            if _takes_programme(rules, area.zone):
                found[area.tso + _NETTED] = f"{area.tso_name}: netted programme"
    return found


def _takes_programme(rules: Rulebook, zone: str) -> bool:
    terms = rules.nomination
    return terms.leading_zone not in (None, zone) or bool(
        terms.corridor and terms.corridor.zone == zone
    )


class _Sheet:
    """The series of the party's schedule in force, and one for each right that it lacks."""

    def __init__(self, step: Step, eic: str, query: Form) -> None:
        self.step, self.eic, self.query = step, eic, query
        self.day: date = asked_day(query, "day", day_of(step.at) + DAY)
        self.span, self.targets = Interval.of_day(self.day), _targets(step)
        by_target = {}
        for sent, its_series in schedules.of_party(step.db, eic, self.day):
            netted = not any(each.cai for each in its_series)
            by_target[sent.receiver + (_NETTED if netted else "")] = (sent, its_series)
        usual = next((each for each in by_target if each in self.targets), step.settings.eic)
        query.values.setdefault("to", usual)
        target = asked_choice(query, "to", {key: key for key in self.targets}) or usual
        self.receiver, self.netted = target.removesuffix(_NETTED), target.endswith(_NETTED)
        schedule, series = by_target.get(target, (None, []))
        stem = f"WEB-{self.day:%Y%m%d}-{'NET' if self.netted else 'TPS'}"
        self.document = schedule.document if schedule else stem
        self.columns = [
            _Column(
                n.series,
                n.direction,
                step.rulebooks[n.border].areas_of(n.direction, n.areas),
                n.cai,
                n.holder,
                n.gate,
                n.sent,
                n.standing,
            )
            for n in series
        ]
        self._add_new_columns()
        needs_quarters = resolution(c.sent for c in self.columns if c.sent) == QUARTER
        query.values["minutes"] = "15" if needs_quarters or query["minutes"] == "15" else "60"
        self.fine = QUARTER if query["minutes"] == "15" else HOUR

    def _routes(self, direction: Direction) -> list[tuple[str, str]]:
        rules = self.step.rulebooks[direction.border]
        ends = ([a for a in rules.areas if a.zone == z] for z in (direction.source, direction.sink))
        return [
            (out.eic, into.eic)
            for out, into in combinations(*ends)
            if self.receiver in (self.step.settings.eic, out.tso, into.tso)
        ]

    def _add_new_columns(self) -> None:
        wanted: list[tuple[Direction, str | None, str, Gate]] = [
            (each.right.direction, each.right.cai, each.holder, Gate.of(each.right.horizon))
            for each in portfolio.to_nominate(self.step.db, self.eic, self.span)
            if each.mw
        ]
        if self.netted:
            wanted = [
                (direction, None, self.eic, Gate.DAILY)
                for rules in self.step.rulebooks.values()
                if any(
                    a.tso == self.receiver and _takes_programme(rules, a.zone) for a in rules.areas
                )
                for direction in rules.directions
            ]
        for direction, cai, holder, gate in wanted:
            for areas in self._routes(direction):
                if not any(
                    (c.cai, c.holder, c.areas) == (cai, holder, areas) for c in self.columns
                ):
                    used = {column.series for column in self.columns}
                    name = next(f"S{n}" for n in range(1, len(used) + 2) if f"S{n}" not in used)
                    self.columns.append(_Column(name, direction, areas, cai, holder, gate))

    @property
    def mark(self) -> str | None:
        """Where kilowatts are nominated, the form shows them as 12.345, and reads them so."""
        books = [self.step.rulebooks[column.direction.border] for column in self.columns]
        return "." if any(rules.nomination.mw_decimals == 3 for rules in books) else None

    def filled(self) -> Form:
        form = Form({"document": self.document})
        for n, column in enumerate(self.columns, 1):
            said = (column.series, column.cai or "", *column.areas, column.holder, column.holder)
            form.values |= {f"{field}{n}": text for field, text in zip(_SAID, said, strict=True)}
            if column.sent is not None:
                values = enumerate(column.sent.sample(starts(self.span, self.fine)), 1)
                form.values |= {f"mw{n}.{line}": plain(mw) for line, mw in values}
        return form

    def typed(self, form: Form, revision: int) -> Iterator[sending.Typed]:
        head = {"kind": "schedule", "sender": self.eic, "receiver": self.receiver}
        head |= {"period": str(self.day), "document": form["document"], "revision": str(revision)}
        head["resolution"] = self.query["minutes"]
        for n in _numbers(form):
            said = head | {field: form[f"{field}{n}"] for field in _SAID}
            for line in range(1, len(starts(self.span, self.fine)) + 1):
                yield line, said | {"position": str(line)}, {"mw": f"mw{n}.{line}"}

    def summary(self) -> Iterator[listing.Record]:
        to_correct = schedules.to_correct(self.step, self.eic, self.day)
        for column in self.columns:
            rules = self.step.rulebooks[column.direction.border]
            free = portfolio.may_nominate(self.step, column.cai, column.holder, self.span)
            one_way, sides = column.direction if column.cai else None, rules.sides_of(self.receiver)
            gate = rules.nomination.closes(column.gate, self.day, one_way, sides)
            gate = to_correct.get((column.cai, column.holder), gate)
            areas = [rules.area_named(code) for code in column.areas]
            yield {
                "Series": column.series,
                "From, to": [area.tso_name for area in areas if area],
                "CAI": column.cai or "netted",
                "May nominate MW": None if free is None else _range(free, self.span),
                "Sent MWh": None if column.sent is None else Exact(column.sent.mwh),
                "Confirmed MWh": None if column.confirmed is None else Exact(column.confirmed.mwh),
                "Time left": "by the hour" if column.gate is Gate.INTRADAY else Countdown(gate),
            }


def _range(mw: Profile, day: Interval) -> object:
    """A day's one value, or its lowest and highest, with all their decimals."""
    values = mw.sample(starts(day, QUARTER))
    low, high = min(values), max(values)
    return Exact(low) if low == high else f"{plain(low)} to {plain(high)}"


def _numbers(form: Form) -> list[int]:
    return [n for n in range(1, 301) if form[f"series{n}"]]


def _page(request: Request, sheet: _Sheet, form: Form) -> Response:
    query, numbers, ways = (
        sheet.query,
        _numbers(form),
        {c.series: c.direction for c in sheet.columns},
    )
    following = messages.next_revision(
        sheet.step.db, sheet.eic, Kind.SCHEDULE, sheet.receiver, form["document"]
    )
    revision = form.values.setdefault("revision", str(following))
    empty = "You have no right to nominate here on this day. Choose another day or receiver."
    links = [Link("Rights by the hour", href("/portal/rights", day=sheet.day))]
    blocks: list[Block] = [Table("Series", "series", list(sheet.summary()), empty, links=links)]
    if numbers:
        names = {n: form[f"series{n}"] for n in numbers}
        blocks.append(
            Grid(
                f"MW on {sheet.day}",
                href("/portal/schedule", day=sheet.day, to=query["to"], minutes=query["minutes"]),
                form,
                {f"mw{n}": (name, str(ways.get(name, ""))) for n, name in names.items()},
                ["Hour" if sheet.fine == HOUR else "Quarter", "From", "To"],
                list(blanks.times(sheet.span, sheet.fine)),
                ["document", "revision", *(f"{field}{n}" for n in numbers for field in _SAID)],
                {"send": "Send schedule"},
                note=f"Revision {revision} of {form['document']}. "
                "An empty column is left out, and zeros cancel a series."
                + (" A point marks decimals: 1.250 is 1.25 MW." if sheet.mark else ""),
            )
        )
    filters = [
        Field("day", "Delivery day", "date"),
        Field("to", "Addressed to", options=sheet.targets),
        Field("minutes", "Resolution", options={"60": "Hours", "15": "Quarter hours"}),
    ]
    return render(request, Page("Schedule", blocks, "", filters, query))


@router.get("")
def show(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        sheet = _Sheet(step, visitor.eic, asked(request))
        return _page(request, sheet, sheet.filled())


@router.post("")
def send(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    def cells_of(finding: Finding) -> Iterator[str]:
        """For an overrun, those that are above the right; else the whole series."""
        for n in (n for n in _numbers(form) if form[f"series{n}"] == finding.series):
            lines = range(1, len(starts(sheet.span, sheet.fine)) + 1)
            over = above.get(form[f"series{n}"]) if finding.code is Code.OVERRUN else None
            yield from (f"mw{n}.{line}" for line in over or lines if finding.code is not Code.GATE)

    with form.trying():
        with site.reading() as step:
            sheet = _Sheet(step, visitor.eic, query := asked(request))
            if query.failed or query["minutes"] != request.query_params.get("minutes"):
                raise HTTPException(409, "The schedule has changed meanwhile. Open it again.")
            typed = sheet.typed(form, sending.revision_in(form))
            document = sending.from_grid(step, form, typed, wide=True, usual_mark=sheet.mark)
            above = {each.id: _above_right(step, each, sheet.span) for each in document.series}
        return sending.send(site, visitor, form, document, cells_of)
    with site.reading() as step:
        return _page(request, _Sheet(step, visitor.eic, asked(request)), form)


def _above_right(step: Step, series: Series, day: Interval) -> list[int]:
    blocks = expand(series).blocks
    free = portfolio.may_nominate(step, series.cai, series.out_party or "", day) or Profile()
    allowed = zip(blocks, free.sample(block.interval.start for block in blocks), strict=True)
    return [line for line, (block, mw) in enumerate(allowed, 1) if block.mw > mw]
