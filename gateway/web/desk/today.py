"""The desk's first page: the day's gates, who has not nominated, and what needs attention."""

from collections.abc import Iterator, Mapping
from datetime import date

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import func, select

from gateway.market.rulebook import Gate
from gateway.market.time import DAY, Interval, day_of
from gateway.office.auctions.deadlines import AuctionEvent
from gateway.office.common.step import Step
from gateway.office.parties.standing import nominator
from gateway.office.schedules import gates, reminders
from gateway.store.alerts import ALERTS
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.messages import MESSAGES, Verdict
from gateway.store.outbox import OUTBOX, STUCK
from gateway.store.parties import PARTIES
from gateway.web import listing
from gateway.web.access import Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Buttons, Countdown, Field, Figures, Link, Table
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_day, href, redirect, render
from gateway.web.site import Here

router = APIRouter(prefix="/desk")
_OF_AUCTIONS = tuple(AuctionEvent)
_RECENT = 2000


def _event(deadline: Deadline) -> Record:
    subject = deadline.subject
    return {
        "Time": listing.clock(deadline.due),
        "Border": deadline.border,
        "Event": deadline.event.replace("-", " ").replace("long term", "long-term"),
        "For": Link(subject, href("/desk/auctions", subject))
        if deadline.event in _OF_AUCTIONS
        else subject,
        "Time left": Badge("done") if deadline.done else Countdown(deadline.due),
    }


def _not_nominated(step: Step, day: date) -> Iterator[Record]:
    for direction in listing.directions(step).values():
        for gate in gates.EVENTS:
            if gates.closed(step, direction.border, day, gate, direction):
                continue
            sides: dict[tuple[str, str], Record] = {}
            for holding, zone, closes in reminders.missing(step, day, direction, Gate(gate)):
                eic = nominator(step.db, holding.holder, direction.border, zone, day)
                record = sides.setdefault(
                    (eic, holding.right.cai),
                    {
                        "Party": Link(
                            PARTIES.one(step.db, eic=eic).name, href("/desk/parties", eic)
                        ),
                        "Direction": str(direction),
                        "CAI": holding.right.cai,
                        "MW": int(holding.mw.peak),
                        "Missing in": [],
                        "Time left": Countdown(closes),
                    },
                )
                record["Missing in"].append(zone)
            yield from sides.values()


def _channels(step: Step, jobs: Mapping[str, bool]) -> list[Record]:
    """A job can run while its other side fails, which an alert then says."""
    recent = MESSAGES.c.id > MESSAGES.next(step.db) - _RECENT
    query = (
        select(MESSAGES.c.channel, func.max(MESSAGES.c.id))
        .where(recent)
        .group_by(MESSAGES.c.channel)
    )
    last = {
        name: MESSAGES.one(step.db, id=n).received_at for name, n in step.db.execute(query).all()
    }
    topics = {alert.topic.split()[0].rstrip(":") for alert in ALERTS.all(step.db, open=True)}
    about = {
        "folder in": ("inbox", "folder"),
        "mail in": ("mailbox", "mail"),
        "SFTP in": ("collection", "sftp-client"),
        "mail and SFTP out": ("delivery", ""),
    }
    return [
        {
            "Job": name,
            "State": Badge("failing" if failing or topic in topics else "working"),
            "Last file": last.get(channel),
        }
        for name, failing in jobs.items()
        for topic, channel in [about.get(name, ("", "sftp" if name == "SFTP server" else ""))]
        if name not in ("clock", "certificates") or failing
    ]


@router.get("")
def today(request: Request, site: Here) -> Response:
    query = asked(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at))
        span, due = Interval.of_day(day), DEADLINES.c.due
        on_the_day = (DEADLINES.c.done.in_((False, True)), due >= span.start, due < span.end)
        timeline = list(map(_event, DEADLINES.all(step.db, *on_the_day, order=(due,))))
        missing = list(_not_nominated(step, day + DAY))
        open_alerts = ALERTS.all(step.db, open=True, order=(ALERTS.c.id.desc(),))
        counts = {
            "Alerts": (len(open_alerts), "#alerts"),
            "Not nominated": (len(missing), "#missing"),
            "Stuck deliveries": (OUTBOX.count(step.db, *STUCK), "/desk/outbox"),
            "Unknown senders": (
                MESSAGES.count(
                    step.db,
                    MESSAGES.c.received_at > step.at - 7 * DAY,
                    verdict=Verdict.UNKNOWN_SENDER,
                ),
                "/desk/messages?verdict=unknown-sender",
            ),
            "Waiting messages": (
                MESSAGES.count(step.db, verdict=Verdict.PENDING),
                "/desk/messages?verdict=pending",
            ),
        }
        channels = _channels(step, site.jobs())
    alerts = [
        {
            "Since": each.at,
            "Alert": each.text,
            "": Buttons(href("/desk/alerts", each.id), {"close": "Close"}),
        }
        for each in open_alerts[:50]
    ]
    figures = {
        name: (Link(str(n), to), "in 7 days" * ("sender" in name))
        for name, (n, to) in counts.items()
    }
    blocks = [
        Figures("", figures),
        Table("Alerts", "alerts", alerts, "Nothing needs you."),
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
    with site.runner.database.writing() as db:
        found = ALERTS.first(db, id=number)
        if found is None:
            raise HTTPException(404, "There is no such alert.")
        ALERTS.change(db, found, open=False)
    return redirect("/desk?done=saved")
