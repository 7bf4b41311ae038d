"""A day's NTC values, offers and flows, with the forms that enter an NTC."""

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets.export import Exact
from gateway.market.profile import resolution
from gateway.market.time import DAY, Interval, day_of
from gateway.office.views import capacity
from gateway.office.views.capacity import Column
from gateway.web import listing, words
from gateway.web.access import Operator
from gateway.web.blocks import Field, Table
from gateway.web.desk.forms.capacity import NTC, NTC_SHEET
from gateway.web.desk.steps import panels
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_day
from gateway.web.site import Here

router = APIRouter(prefix="/desk/capacity")


def _stretches(day: Interval, columns: dict[str, Column]) -> list[Record]:
    """A row for each stretch of the day in which no column changes."""
    rows: list[tuple[Interval, Record]] = []
    profiles = [profile for column in columns.values() for profile in column]
    for part in day.split(resolution(profiles)) if columns else ():
        values = {
            name: Exact(mw.within(part).peak) if known.within(part) else None
            for name, (mw, known) in columns.items()
        }
        start = rows.pop()[0].start if rows and rows[-1][1] == values else part.start
        rows.append((Interval(start, part.end), values))
    return [{"Time": words.hours(part)} | values for part, values in rows]


@router.get("")
def show(request: Request, site: Here, visitor: Operator) -> Response:
    query = asked(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at) + DAY)
        span = Interval.of_day(day)
        blocks = panels.panel(step, visitor.user, "On a TSO's word", (NTC, NTC_SHEET))
        for key, direction in listing.directions(step).items():
            records = _stretches(span, capacity.day_columns(step, direction, span))
            empty = "No TSO has given an NTC for this day."
            blocks.append(Table(f"{words.direction(direction)}, in MW", key, records, empty))
    lead = f"{words.day(day)}. An auction's offer is entered on that auction's page."
    return panels.show(
        request, Page("Capacity", blocks, lead, [Field("day", "Day", "date")], query)
    )
