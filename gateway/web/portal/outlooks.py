"""What the nomination gates will make of a party's rights, as a table."""

from collections.abc import Sequence

from gateway.documents.sheets.export import Exact
from gateway.market.rulebook import Gate
from gateway.market.time import DAY, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.views import outlook as outlook_view
from gateway.office.views import portfolio
from gateway.office.views.outlook import Outlook, State
from gateway.web import words
from gateway.web.blocks import Badge, Countdown, Link
from gateway.web.listing import Record
from gateway.web.pages import href

DAYS_AHEAD = 3


def ahead(step: Step, eic: str) -> list[Outlook]:
    """The holdings of today and the next days whose gate is still open, the next gate first."""
    days = (day_of(step.at) + DAY * n for n in range(DAYS_AHEAD + 1))
    found = [each for day in days for each in outlook_view.of_party(step, eic, day)]
    still_open = [each for each in found if each.state is not State.CLOSED]
    return sorted(still_open, key=lambda each: (each.closes, each.day))


def link(step: Step, eic: str, outlook: Outlook) -> Link:
    """To the schedule of a holding's day. Another party's holding names its holder."""
    title = words.title(outlook.right.direction, outlook.day, day_of(step.at))
    if outlook.holder != eic:
        title += f", for {words.party(step, outlook.holder)}"
    return Link(title, href("/portal/schedule", day=outlook.day), outlook.right.cai)


def row(step: Step, eic: str, outlook: Outlook) -> Record:
    is_open = outlook.state is not State.CLOSED
    return {
        "Delivery": link(step, eic, outlook),
        "May nominate MWh": Exact(outlook.allowed.mwh),
        "Will stand MWh": Exact(outlook.confirmed.mwh),
        "Schedule": Badge(str(outlook.state)),
        "Gate": outlook.closes,
        "Time left": Countdown(outlook.closes) if is_open else None,
    }


def exported(step: Step, outlooks: Sequence[Outlook]) -> list[Record]:
    """The rows of the CSV file. It has the long-term and daily gates only."""
    records = []
    for each in outlooks:
        right = each.right
        if each.held and Gate.of(right.horizon) is not Gate.INTRADAY:
            free = portfolio.may_nominate(step, right.cai, each.holder, Interval.of_day(each.day))
            records.append(
                {
                    "Delivery": each.day,
                    "Direction": str(right.direction),
                    "CAI": right.cai,
                    "MW": int(each.held.peak),
                    "May nominate MW": int(free.peak) if free else 0,
                    "Schedule": str(each.state),
                    "Gate": each.closes,
                    "Time left": each.closes,
                }
            )
    return records
