"""The auction calendar as an iCalendar feed, for calendar programs to subscribe to."""

from typing import TYPE_CHECKING

from fastapi import APIRouter, Request, Response

from gateway.market.time import DAY, show
from gateway.office.common.step import Step
from gateway.office.views import auction_lists
from gateway.office.views.published import Public
from gateway.web import listing, words
from gateway.web.pages import asked, href
from gateway.web.site import Here

if TYPE_CHECKING:
    from icalendar import Event

router = APIRouter()
_MOST_AHEAD, _MOST_PAST, _KEPT = 2000, 500, 31 * DAY


@router.get("/calendar.ics")
def feed(request: Request, site: Here) -> Response:
    """An event for the time of bidding in each auction. It takes the calendar page's filters."""
    from icalendar import Calendar

    file = site.runner.config.file
    base = (file.http.public_url or str(request.base_url)).rstrip("/")
    calendar = Calendar()
    calendar.add("prodid", "-//Tieline//Auction calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"{file.office.name}: auctions")
    with site.reading() as step:
        _, chosen = listing.auction_filters(step, asked(request))
        past = auction_lists.calendar(step, chosen, range(_MOST_PAST), past=True)
        ahead = auction_lists.calendar(step, chosen, range(_MOST_AHEAD), past=False)
        for public in [*reversed(past), *ahead]:
            if public.auction.closes > step.at - _KEPT:
                calendar.add_component(_event(step, public, base))
    return Response(calendar.to_ical(), media_type="text/calendar")


def _event(step: Step, public: Public, base: str) -> "Event":
    """Its UID stays when the auction is postponed or cancelled, so that a calendar updates it."""
    from icalendar import Event

    auction = public.auction
    description = [auction.id, f"The gate closes at {show(auction.closes)}."]
    if auction.note:
        description.append(auction.note)
    event = Event()
    event.add("uid", f"{auction.id}@{step.settings.eic}")
    event.add("dtstamp", step.at)
    event.add("sequence", auction.revision)
    event.add("dtstart", auction.opens)
    event.add("dtend", auction.closes)
    event.add("summary", f"Auction: {words.auction(auction)}")
    event.add("description", "\n".join(description))
    event.add("url", base + href("/auctions", auction.id))
    event.add("status", "CANCELLED" if public.status == "cancelled" else "CONFIRMED")
    event.add("transp", "TRANSPARENT")
    return event
