"""A party's rights: all that are not over, and one day by the hour."""

from datetime import date

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.profile import resolution
from gateway.market.time import DAY, LAST_DAY, Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.views import portfolio
from gateway.web import listing, words
from gateway.web.access import Member
from gateway.web.blocks import Badge, Field, Link, Table
from gateway.web.pages import Page, asked, asked_day, href, render
from gateway.web.site import Here

router = APIRouter()


def _rights(step: Step, eic: str) -> Table:
    today = day_of(step.at)
    ahead = Interval(Interval.of_day(today).start, at(LAST_DAY))
    records, export = [], []
    for right in portfolio.rights_of(step.db, eic, ahead):
        span = Interval(max(right.start, ahead.start), right.end)
        held = portfolio.held(step.db, right, eic, span)
        first = portfolio.next_day(step, right, held)
        why = " ".join(portfolio.obstacles(step, right, eic, first))
        state = {
            "Highest MW": Exact(held.peak),
            "MWh from today": Exact(held.mwh),
            "State": Badge(portfolio.state(step, right, eic, first)),
        }
        title = words.auction(step.auction(right.auction), today)
        address = href("/portal/rights", day=day_of(held.span.start if held else span.start))
        auction = Link(right.auction, href("/auctions", right.auction))
        head = {"Right": Link(title, address, right.cai), "Auction": auction}
        records.append(head | state | {"Why": words.sentence(step, why)})
        ids = {"CAI": right.cai, "Direction": str(right.direction), "Auction": right.auction}
        export.append(ids | state | {"Why": why})
    if not any(record["Why"] for record in records):
        for record in records:
            del record["Why"]
    note = "The state is that on the next day whose gate is still to come."
    empty = "You hold no rights. Win some, or have some transferred."
    return Table("Rights", "rights", records, empty, note=note, export=export)


def _hours(step: Step, eic: str, day: date) -> Table:
    span = Interval.of_day(day)
    holdings = portfolio.to_nominate(step.db, eic, span)
    unit = resolution(each.mw for each in holdings)
    by_id, by_title = [], []
    for each in holdings:
        own, right = each.holder == eic, each.right
        by_id.append((right.cai + ("" if own else f" of {each.holder}"), each.mw))
        whose = "" if own else f" of {words.party(step, each.holder)}"
        title = f"{words.direction(right.direction)}, {right.horizon}{whose}\n{right.cai}"
        by_title.append((title, each.mw))
    records, export = [], []
    if holdings:
        export = listing.by_time(span, unit, by_id)
        for part, record in zip(
            span.split(unit), listing.by_time(span, unit, by_title), strict=True
        ):
            del record["From"]
            records.append({"Time": words.hours(part)} | record)
    note = "After transfers, resales and cuts. Once a gate has closed, what was nominated."
    title, empty = f"MW held on {words.day(day, day_of(step.at))}", "You hold nothing on this day."
    return Table(title, "hours", records, empty, note=note, export=export)


@router.get("/portal/rights")
def show(request: Request, site: Here, visitor: Member) -> Response:
    query = asked(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at) + DAY)
        blocks = [_rights(step, visitor.eic), _hours(step, visitor.eic, day)]
    links = [
        Link("Nominate this day", href("/portal/schedule", day=day)),
        Link("Position by month", href("/portal/position", year=day.year)),
    ]
    filters = [Field("day", "Day", "date")]
    return render(request, Page("Your rights", blocks, "", filters, query, links))
