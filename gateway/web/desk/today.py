"""The desk's first page: the day's gates, who has not nominated, and what needs attention."""

import re
from collections.abc import Mapping
from datetime import date

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.engine import failures
from gateway.errors import Refusal
from gateway.market.time import DAY, Interval, day_of
from gateway.office.admission import newcomers
from gateway.office.common.alerts import close
from gateway.office.common.step import Step
from gateway.office.views import (
    alerts,
    desk_lists,
    messages,
    outbox,
    parties,
    portfolio,
    schedules,
    timetable,
)
from gateway.office.views.types import User
from gateway.service import desk_steps
from gateway.web import listing, permissions, words
from gateway.web.access import Operator, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Buttons, Countdown, Field, Figures, Link, Links, Table
from gateway.web.desk.deadlines import event_row
from gateway.web.desk.steps import wording
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_day, href, redirect, render
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk")
# The jobs that move files: what each does, the topic of its alerts, and the channel that it reads.
# Any other job is listed only while it fails.
_CHANNEL_JOBS = {
    "folder in": ("Reads the inbox folders", "inbox", "folder"),
    "folder out": ("Writes to the outbox folders", "", ""),
    "SFTP server": ("Lets parties log in to their folders", "", "sftp"),
    "SFTP in": ("Collects from the parties' own servers", "collection", "sftp-client"),
    "mail in": ("Reads the mailbox", "mailbox", "mail"),
    "ECP in": ("Reads the ECP endpoint", "", "ecp"),
    "mail and SFTP out": ("Delivers by mail, by ECP and to the parties' servers", "delivery", ""),
    "bank in": ("Reads the bank's folder", "", ""),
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


def _jobs_in_use(site: Site, step: Step) -> dict[str, bool]:
    """Whether each job fails. Two jobs always run, but are off while they have nowhere to go."""
    jobs, settings = dict(site.jobs()), site.runner.config.file
    collects, delivers = desk_lists.uses_partners_servers(step.db)
    used = {"SFTP in": collects, "mail and SFTP out": delivers or settings.smtp or settings.ecp}
    return {name: fails for name, fails in jobs.items() if fails or used.get(name, True)}


def _channels(step: Step, jobs: Mapping[str, bool]) -> list[Record]:
    """Each job's state. A job can run while its other side fails, which an alert then says."""
    last_received = messages.last_received(step.db)
    topics = alerts.open_topics(step.db)
    records = []
    for name in dict.fromkeys([*_CHANNEL_JOBS, *(name for name in jobs if jobs[name])]):
        does, topic, channel = _CHANNEL_JOBS.get(name, ("", "", ""))
        state = "working" if name in jobs else "off"
        if jobs.get(name) or topic in topics:
            state = "failing"
        last = last_received.get(channel)
        records.append(
            {"Job": name, "State": Badge(state), "Last file": last, "What it does": does}
        )
    return records


def _to_decide(step: Step, user: User) -> list[Link]:
    """What waits for an operator's decision, each with the page on which it is made."""
    db = step.db
    applications = newcomers.listed(db, range(100), waiting=True)
    counted = (
        (len(failures.current(db)), "failing deadline", "/desk/deadlines"),
        (len(desk_lists.auctions_waiting(step)), "auction without a result", "/desk/deadlines"),
        (len(desk_steps.waiting(db)), "step to approve", "/desk/steps"),
        (len(applications), "new application", "/desk/applications"),
        (desk_lists.count_applicants(db), "applicant to admit", "/desk/parties?q=applied"),
        (desk_lists.count_bank_lines_waiting(db), "payment to assign", "/desk/bank"),
    )
    links = [Link(_counted(number, thing), to) for number, thing, to in counted if number]
    for contest in desk_lists.unanswered_contests(db):
        text = f"A contest to answer {words.soon(contest.answer_due, step.at)}"
        links.append(Link(text, href("/desk/auctions", contest.auction), contest.auction))
    return [link for link in links if permissions.may_open(user, link.href)]


def _counted(number: int, thing: str) -> str:
    """The noun is the word before "to" or "without", or else the last: "2 steps to approve"."""
    return words.count(number, thing, re.sub("( to .*| without .*|$)", r"s\1", thing, count=1))


@router.get("")
def today(request: Request, site: Here, visitor: Operator) -> Response:
    query = asked(request)
    with site.reading() as step:
        day = asked_day(query, "day", day_of(step.at))
        timeline = [
            {"Time": listing.clock(each.due)} | event_row(step, each)
            for each in timetable.on_day(step, day)
        ]
        to_decide = _to_decide(step, visitor.user)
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
        channels = _channels(step, _jobs_in_use(site, step))
    alert_rows = [
        {
            "Since": each.at,
            "Alert": wording.for_the_desk(each.text),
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
        *([Links("To decide", to_decide)] if to_decide else []),
        Table("Alerts", "alerts", alert_rows, "No alert is open."),
        Table(f"Gates on {words.day(day)}", "gates", timeline, "Nothing is due on this day."),
        Table(
            f"Not nominated for {words.day(day + DAY)}",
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
