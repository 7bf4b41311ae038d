"""What the nomination gates will make of a party's rights, as a table."""

from collections.abc import Sequence

from gateway.documents.sheets.export import Exact
from gateway.market.rulebook import Gate
from gateway.market.time import DAY, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.views import outlook as outlook_view
from gateway.office.views import portfolio, schedules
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
    still_open = [each for each in found if _is_open(step, each)]
    return sorted(still_open, key=lambda each: (each.closes, each.day))


def _is_open(step: Step, outlook: Outlook) -> bool:
    """After the gate, a correction cycle is open only for a schedule that needs correcting."""
    gate, direction = Gate.of(outlook.right.horizon), outlook.right.direction
    if outlook.state is State.DONE and gate is not Gate.INTRADAY:
        terms = step.rules_for(direction, outlook.day).nomination
        return terms.closes(gate, outlook.day, direction) > step.at
    return outlook.state is not State.CLOSED


def link(step: Step, eic: str, outlook: Outlook) -> Link:
    """To the schedule of a holding's day. Another party's holding names its holder."""
    title = words.title(outlook.right.direction, outlook.day, day_of(step.at))
    if outlook.holder != eic:
        title += f", for {words.party(step, outlook.holder)}"
    return Link(title, href("/portal/schedule", day=outlook.day), outlook.right.cai)


def label(step: Step, eic: str, outlook: Outlook) -> str:
    """The state in a word. Within a correction cycle, the party can still mend what differs."""
    if outlook.state in (State.MISMATCH, State.ONE_SIDED):
        holding = outlook.right.cai, outlook.holder
        if holding in schedules.to_correct(step, eic, outlook.day):
            return "sides differ"
    return str(outlook.state)


def row(step: Step, eic: str, outlook: Outlook) -> Record:
    is_open = outlook.state is not State.CLOSED
    return {
        "Delivery": link(step, eic, outlook),
        "May nominate MWh": Exact(outlook.allowed.mwh),
        "Will stand MWh": Exact(outlook.confirmed.mwh),
        "Schedule": Badge(label(step, eic, outlook)),
        "Gate": outlook.closes,
        "Time left": Countdown(outlook.closes) if is_open else None,
    }


def exported(step: Step, eic: str, outlooks: Sequence[Outlook]) -> list[Record]:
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
                    "MW": Exact(each.held.peak),
                    "May nominate MW": Exact(free.peak) if free else 0,
                    "Schedule": label(step, eic, each),
                    "Gate": each.closes,
                    "Time left": each.closes,
                }
            )
    return records
