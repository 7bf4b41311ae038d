"""The desk's first page: the day's gates, who has not nominated, and what needs attention."""

from collections.abc import Mapping
from datetime import date

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.market.time import DAY, Interval, day_of
from gateway.office.common.alerts import close
from gateway.office.common.step import Step
from gateway.office.views import alerts, deadlines, messages, outbox, parties, portfolio, schedules
from gateway.office.views.types import Deadline
from gateway.web import listing
from gateway.web.access import Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Buttons, Countdown, Field, Figures, Link, Table
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_day, href, redirect, render
from gateway.web.site import Here

router = APIRouter(prefix="/desk")
_SHOWN_ONLY_IF_FAILING = (
    "bank in",
    "clock",
    "certificates",
    "health",
    "pruning",
    "signed heads",
    "alert mail",
    "job mail",
)
# For each job of the service: the topic of its alerts, and the channel whose files it brings
_JOBS = {
    "folder in": ("inbox", "folder"),
    "mail in": ("mailbox", "mail"),
    "SFTP in": ("collection", "sftp-client"),
    "ECP in": ("", "ecp"),
    "SFTP server": ("", "sftp"),
    "mail and SFTP out": ("delivery", ""),
}


def _event(deadline: Deadline) -> Record:
    subject = deadline.subject
    return {
        "Time": listing.clock(deadline.due),
        "Border": deadline.border,
        "Event": deadline.event.replace("-", " ").replace("long term", "long-term"),
        "For": Link(subject, href("/desk/auctions", subject))
        if deadlines.is_of_auction(deadline)
        else subject,
        "Time left": Badge("done") if deadline.done else Countdown(deadline.due),
    }


def _not_nominated(step: Step, day: date) -> list[Record]:
    span = Interval.of_day(day)
    return [
        {
            "Party": Link(
                parties.name_of(step.db, each.nominator), href("/desk/parties", each.nominator)
            ),
            "Direction": str(each.holding.right.direction),
            "CAI": each.holding.right.cai,
            "MW": int(each.holding.mw.peak),
            "Right": Badge(portfolio.state(step, each.holding.right, each.holding.holder, span)),
            "Missing in": each.zones,
            "Time left": Countdown(each.closes),
        }
        for each in schedules.missing(step, day)
    ]


def _channels(step: Step, jobs: Mapping[str, bool]) -> list[Record]:
    """Each job's state. A job can run while its other side fails, which an alert then says."""
    last_received = messages.last_received(step.db)
    topics = alerts.open_topics(step.db)
    records = []
    for name, failing in jobs.items():
        if name in _SHOWN_ONLY_IF_FAILING and not failing:
            continue
        topic, channel = _JOBS.get(name, ("", ""))
        state = "failing" if failing or topic in topics else "working"
        records.append(
            {"Job": name, "State": Badge(state), "Last file": last_received.get(channel)}
        )
    return records


@router.get("")
def today(request: Request, site: Here) -> Response:
    query = asked(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at))
        timeline = [_event(deadline) for deadline in deadlines.on_day(step.db, day)]
        missing = _not_nominated(step, day + DAY)
        open_alerts = alerts.newest_open(step.db)
        counts = {
            "Alerts": (len(open_alerts), "#alerts"),
            "Not nominated": (len(missing), "#missing"),
            "Stuck deliveries": (outbox.count_stuck(step.db), "/desk/outbox"),
            "Unknown senders": (
                messages.count_unknown_senders(step.db, step.at - 7 * DAY),
                "/desk/messages?verdict=unknown-sender",
            ),
            "Waiting messages": (messages.count_pending(step.db), "/desk/messages?verdict=pending"),
        }
        channels = _channels(step, site.jobs())
    alert_rows = [
        {
            "Since": each.at,
            "Alert": each.text,
            "": Buttons(href("/desk/alerts", each.id), {"close": "Close"}),
        }
        for each in open_alerts[:50]
    ]
    figures = {
        name: (Link(str(n), to), "in 7 days" if name == "Unknown senders" else "")
        for name, (n, to) in counts.items()
    }
    blocks = [
        Figures("", figures),
        Table("Alerts", "alerts", alert_rows, "Nothing needs you."),
        Table(f"Gates on {day}", "gates", timeline, "Nothing is due on this day."),
        Table(
            f"Not nominated for {day + DAY}",
            "missing",
            missing,
            "No schedule is missing at a gate that is still open.",
        ),
        Table("Channels", "channels", channels, "", note="As this process sees them."),
    ]
    return render(request, Page("Today", blocks, "", [Field("day", "Day", "date")], query))


@router.post("/alerts/{number}")
def close_alert(site: Here, _: Posted, number: Number) -> Response:
    try:
        with site.runner.database.writing() as db:
            close(db, number)
    except Refusal:
        raise HTTPException(404, "There is no such alert.") from None
    return redirect("/desk?done=saved")
