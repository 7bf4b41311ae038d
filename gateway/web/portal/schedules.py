"""A day's schedule: the right, the nomination, the other side and what is confirmed."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Kind
from gateway.documents.sheets.export import Exact
from gateway.market.findings import Code, Finding
from gateway.market.profile import ZERO, Profile, plain
from gateway.market.rulebook import Gate
from gateway.market.time import HOUR, MINUTE, QUARTER, day_of, starts
from gateway.office.views import messages, portfolio
from gateway.office.views.schedule_series import Beside
from gateway.web import charts, listing, words
from gateway.web.access import Member, Posted
from gateway.web.blocks import Badge, Block, Countdown, Field, Link, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, render
from gateway.web.portal import review, sending
from gateway.web.portal.schedule_form import SAID, ScheduleForm, numbers
from gateway.web.portal.sheet import Column, Group, Row, Sheet, row_time
from gateway.web.site import Here

router = APIRouter(prefix="/portal/schedule")


def _range(mw: Profile, schedule: ScheduleForm) -> object:
    """A day's one value, or its lowest and highest, with all their decimals."""
    values = mw.sample(starts(schedule.span, QUARTER))
    low, high = min(values), max(values)
    return Exact(low) if low == high else f"{plain(low)} to {plain(high)}"


def _summary(schedule: ScheduleForm) -> Iterator[listing.Record]:
    for name, series in schedule.series.items():
        beside, rules = schedule.beside[name], schedule.step.rules_on(series.border, series.day)
        areas = [rules.area_named(code) for code in schedule.ends(series)]
        free = portfolio.may_nominate(schedule.step, series.cai, series.holder, schedule.span)
        by_the_hour = series.gate is Gate.INTRADAY
        yield {
            "Series": name,
            "From, to": [area.tso_name for area in areas if area],
            "CAI": series.cai or "netted",
            "May nominate MW": None if free is None else _range(free, schedule),
            "Sent MWh": Exact(series.sent.mwh) if series.schedule else None,
            "Confirmed MWh": Exact(beside.confirmed.mwh) if series.schedule else None,
            "Time left": "by the hour" if by_the_hour else Countdown(beside.closes),
        }


def _fixed(title: str, mw: Profile | None, schedule: ScheduleForm, role: str = "") -> Column:
    if mw is None:
        return Column(title, role, values=["\u2014"] * len(schedule.starts))
    values = [Exact(each) for each in mw.sample(schedule.starts)]
    return Column(title, role, values=values, total=Exact(mw.mwh))


def _lines_where(mw: Profile, schedule: ScheduleForm) -> set[int]:
    parts = enumerate(schedule.span.split(schedule.fine), 1)
    return {line for line, part in parts if mw.within(part)}


def _group(schedule: ScheduleForm, form: Form, n: int) -> Group:
    """One series, between its right and what the other side and the gate make of it."""
    name, beside = form[f"series{n}"], schedule.known(form, n)
    mwh = Profile.over(schedule.span.split(schedule.fine), schedule.values(form, n)).mwh
    own = Column("Nomination", "mw", f"mw{n}", total=Exact(mwh) or "")
    if beside is None:
        return Group(name, [own], name)
    series = schedule.series[name]
    own.locked = schedule.closed_lines(beside)
    is_open = beside.outlook.state != "closed" if beside.outlook else not series.final
    confirmed = _fixed("At the gate" if is_open else "Confirmed", beside.confirmed, schedule)
    if series.schedule:
        confirmed.marked = _lines_where(series.sent - beside.confirmed, schedule)
    if beside.outlook is None:
        return Group(f"{name} {series.direction} netted", [own, confirmed], name)
    other = _fixed("Other side", beside.other, schedule)
    other.marked = _lines_where(beside.differs, schedule)
    columns = [_fixed("Right", beside.limit, schedule, "limit"), own, other, confirmed]
    return Group(f"{name} {series.direction} {beside.outlook.right.horizon}", columns, name)


def _sheet(schedule: ScheduleForm, form: Form) -> Sheet:
    query, step, places = schedule.query, schedule.step, numbers(form)
    used = schedule.eic, Kind.SCHEDULE, schedule.receiver, form["document"]
    form.values.setdefault("revision", str(messages.next_revision(step.db, *used)))
    still_open = [each for each in schedule.beside.values() if each.open_from < schedule.span.end]
    buttons = {"review-send": "Review schedule"} if still_open or form.failed else {}
    buttons |= {"all": "Nominate all"} if any(each.limit for each in still_open) else {}
    figures: dict[str, Any] = {}
    if still_open:
        figures["Next gate"] = Countdown(min(each.closes for each in still_open))
    typed = sum((sum(schedule.values(form, n), ZERO) for n in places), ZERO)
    hours = (ZERO + schedule.fine // MINUTE) / 60
    figures["MWh in all"] = Exact(typed * hours)
    hints = ["An empty column is left out, and zeros cancel a series. Differences are marked."]
    hints += ["A point marks decimals: 1.250 is 1.25 MW."] if schedule.mark else []
    hidden = ["document", "revision", *(f"{field}{n}" for n in places for field in SAID)]
    parts = enumerate(schedule.span.split(schedule.fine), 1)
    return Sheet(
        "",
        href("/portal/schedule", day=schedule.day, to=query["to"], minutes=query["minutes"]),
        [Field(name, kind="hidden") for name in hidden],
        form,
        "",
        unit="Hour" if schedule.fine == HOUR else "Quarter hour",
        rows=[Row(str(line), row_time(part), hours) for line, part in parts],
        groups=[_group(schedule, form, n) for n in places],
        buttons=buttons,
        figures=figures,
        hints=hints if buttons else [],
        states=list(_states(schedule)),
        charts=list(_charts(schedule)),
    )


def _states(schedule: ScheduleForm) -> Iterator[tuple[str, Badge, str]]:
    """The outlook of each right, under the name of its first series."""
    seen = set()
    for name, beside in schedule.beside.items():
        ahead = beside.outlook
        if ahead and (ahead.right.cai, ahead.holder) not in seen:
            seen.add((ahead.right.cai, ahead.holder))
            yield name, Badge(ahead.state), ahead.text


def _charts(schedule: ScheduleForm) -> Iterator[charts.Chart]:
    """For each direction, the rights, what this schedule nominates, and what will stand."""
    labels = [words.clock(start)[:5] for start in schedule.starts]
    for direction in dict.fromkeys(each.direction for each in schedule.series.values()):
        own = [each for each in schedule.series.values() if each.direction == direction]
        rights = [each for each in schedule.outlooks if each.right.direction == direction]
        confirmed = [each.standing for each in own] if schedule.netted else []
        lines = {
            "Nominated": [each.sent for each in own],
            "At the gate": confirmed or [each.confirmed for each in rights],
            "Right": [each.allowed for each in rights],
        }
        values = {name: Profile.total(mw).sample(schedule.starts) for name, mw in lines.items()}
        yield charts.steps(words.direction(direction), labels, values, "CET/CEST", "MW")


def _page(request: Request, schedule: ScheduleForm, form: Form) -> Response:
    empty = "You have no right to nominate here on this day. Choose another day or receiver."
    blocks: list[Block] = [_sheet(schedule, form)] if numbers(form) else []
    blocks += [Table("Series", "series", list(_summary(schedule)), empty)]
    filters = [
        Field("day", "Delivery day", "date"),
        Field("to", "Addressed to", options=schedule.targets),
        Field("minutes", "Resolution", options={"60": "Hours", "15": "Quarter hours"}),
    ]
    links = [Link("Rights by the hour", href("/portal/rights", day=schedule.day))]
    if any(rules.nomination.default_nominations for rules in schedule.step.rules_ahead()):
        links.append(Link("Default nominations", "/portal/default-nominations"))
    title = f"Schedule for {words.day(schedule.day, day_of(schedule.step.at))}"
    return render(request, Page(title, blocks, "", filters, schedule.query, links))


@router.get("")
def show(request: Request, site: Here, visitor: Member) -> Response:
    with site.reading() as step:
        schedule = ScheduleForm(step, visitor.eic, asked(request))
        return _page(request, schedule, schedule.filled())


def _cells_of(schedule: ScheduleForm, form: Form, finding: Finding) -> Iterator[str]:
    """For an overrun, those that are above the right; else the whole series."""
    for n in numbers(form):
        if form[f"series{n}"] == finding.series and finding.code is not Code.GATE:
            over = _above(schedule, form, n, schedule.known(form, n))
            lines = range(1, len(schedule.starts) + 1)
            chosen = over if over and finding.code is Code.OVERRUN else lines
            yield from (f"mw{n}.{line}" for line in chosen)


def _above(schedule: ScheduleForm, form: Form, n: int, beside: Beside | None) -> set[int]:
    typed = Profile.over(schedule.span.split(schedule.fine), schedule.values(form, n))
    limit = (beside and beside.limit) or Profile()
    return _lines_where((typed - limit).positive(), schedule)


@router.post("")
def send(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    with form.trying():
        with site.reading() as step:
            schedule = ScheduleForm(step, visitor.eic, query := asked(request))
            if query.failed or query["minutes"] != request.query_params.get("minutes"):
                raise HTTPException(409, "The schedule has changed meanwhile. Open it again.")
            if form["do"] == "all":
                schedule.nominate_all(form)
            if form["do"] in ("all", "edit"):
                return _page(request, schedule, form)
            typed = list(schedule.typed(form, sending.revision_in(form)))
            document = sending.from_grid(step, form, typed, wide=True, usual_mark=schedule.mark)
        mark = partial(_cells_of, schedule, form)
        return review.submit(request, site, visitor, form, document, mark)
    with site.reading() as step:
        return _page(request, ScheduleForm(step, visitor.eic, asked(request)), form)
