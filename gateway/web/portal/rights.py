"""A party's rights: all that are not over, and one day by the hour."""

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.profile import resolution
from gateway.market.time import DAY, Interval, day_of
from gateway.office.views import portfolio
from gateway.web import listing
from gateway.web.access import Member
from gateway.web.blocks import Badge, Field, Link, Table
from gateway.web.pages import Page, asked, asked_day, href, render
from gateway.web.site import Here

router = APIRouter()


@router.get("/portal/rights")
def show(request: Request, site: Here, visitor: Member) -> Response:
    query, records = asked(request), []
    with site.reading() as step:
        day = Interval.of_day(asked_day(query, "day", day_of(step.at) + DAY))
        holdings = portfolio.to_nominate(step.db, visitor.eic, day)
        ahead = Interval(Interval.of_day(day_of(step.at)).start, step.at + 800 * DAY)
        for right in portfolio.rights_of(step.db, visitor.eic, ahead):
            span = Interval(max(right.start, ahead.start), right.end)
            held = portfolio.held(step.db, right, visitor.eic, span)
            first = portfolio.next_day(step, right, held)
            records.append(
                {
                    "CAI": Link(
                        right.cai,
                        href("/portal/rights", day=day_of(held.span.start if held else span.start)),
                    ),
                    "Direction": str(right.direction),
                    "Auction": Link(right.auction, href("/auctions", right.auction)),
                    "Highest MW": Exact(held.peak),
                    "MWh from today": Exact(held.mwh),
                    "State": Badge(portfolio.state(step, right, visitor.eic, first)),
                    "Why": " ".join(portfolio.obstacles(step, right, visitor.eic, first)),
                }
            )
    columns = [
        (each.right.cai + ("" if each.holder == visitor.eic else f" of {each.holder}"), each.mw)
        for each in holdings
    ]
    hours = listing.by_time(day, resolution(mw for _, mw in columns), columns) if columns else []
    note = "After transfers, resales and cuts. Once a gate has closed, what was nominated."
    state_note = "The state is that on the next day whose gate is still to come."
    empty = "You hold no rights. Win some, or have some transferred."
    blocks = [
        Table("Rights", "rights", records, empty, note=state_note),
        Table(
            f"MW held on {day.main_day}", "hours", hours, "You hold nothing on this day.", note=note
        ),
    ]
    links = [Link("Nominate this day", href("/portal/schedule", day=day.main_day))]
    return render(
        request, Page("Your rights", blocks, "", [Field("day", "Day", "date")], query, links)
    )
