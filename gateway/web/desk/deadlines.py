"""The deadlines ahead, those that fail, and what waits after an outage or a jump of the clock."""

from fastapi import APIRouter, Request, Response

from gateway.engine import failures
from gateway.office.common.step import Step
from gateway.office.views import deadlines, outages, timetable
from gateway.office.views.timetable import Event
from gateway.office.views.types import User
from gateway.web import words
from gateway.web.access import Operator, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Buttons, Countdown, Entry, Field, Link, Table
from gateway.web.desk.cells import auction_link, refused_as
from gateway.web.desk.forms import operation
from gateway.web.desk.steps import panels, wording
from gateway.web.desk.steps.panels import Notice
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, href, redirect
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/deadlines")
_AHEAD = 40
_CLOCK_FIELDS = (
    Field("reason", "Reason", hint="The journal keeps it."),
    Field("sure", "The clock is right. Every gate up to its time then closes", "checkbox"),
)


def event_row(step: Step, event: Event) -> Record:
    """What falls due, for what, and how it stands."""
    deadline, subject = event.deadline, event.deadline.subject
    name = deadline.event.replace("-", " ").replace("long term", "long-term")
    what: object = words.sentence(step, subject)
    if event.auction:
        what = auction_link(subject)
    elif event.hour:
        what = words.span(event.hour)
    return {
        "Border": deadline.border,
        "Event": f"{name} of {event.only_for}" if event.only_for else name,
        "For": what,
        "Time left": Countdown(event.due) if event.state == "ahead" else Badge(event.state),
    }


def _failing(step: Step, user: User) -> list[Block]:
    records = []
    for failure in failures.current(step.db):
        deadline = failure.deadline
        row = event_row(step, timetable.described(step, deadline))
        set_aside = Link("Set aside", operation.SET_ASIDE.form_page(deadline.id))
        records.append(
            {"Due": deadline.due, "Event": row["Event"], "For": row["For"]}
            | {"Tries": failure.tries, "Cause": wording.for_the_desk(failure.cause.splitlines()[0])}
            | {"": Buttons(href("/desk/deadlines", deadline.id), {"retry": "Try again"})}
            | {" ": set_aside if panels.may_use(user, operation.SET_ASIDE) else None}
        )
    note = "What depends on one waits. If it runs, it has no undo, like any deadline."
    return [Table("Failing", "failing", records, "No deadline fails.", note=note * bool(records))]


def _after_outages(site: Site, step: Step, user: User) -> list[Block]:
    jump = site.runner.clock.jump()
    gap = site.runner.outages.gap(step.db, jump.reads if jump else step.at)
    missed = outages.latest(step.db, gap)
    auctions = [
        {
            "Auction": auction_link(each["auction"]),
            "Gate": each["gate"],
            "State": Badge("waits for you" if each["state"] == "waits" else each["state"]),
        }
        for each in missed["auctions"]
    ]
    gates = [
        {"Due": e["due"], "Border": e["border"], "Event": e["event"], "State": Badge(e["state"])}
        for e in missed["nomination_gates"][-100:]
    ]
    times = [{"From": each["since"], "Until": each["until"]} for each in missed["outages"]]
    blocks: list[Block] = [Table("Outages", "outages", times, "No outage has missed a gate.")]
    blocks += [Table("Auctions that were hit", "auctions", auctions, "")] if auctions else []
    if any(each["state"] == "waits" for each in missed["auctions"]):
        blocks += panels.panel(step, user, "Go on", [operation.RESUME], unfolded=operation.RESUME)
    return blocks + ([Table("Nomination gates that were hit", "gates", gates, "")] if gates else [])


def _page(request: Request, site: Site, user: User, clock_form: Form) -> Response:
    blocks: list[Block] = []
    jump = site.runner.clock.jump()
    if jump:
        blocks.append(Notice(wording.for_the_desk(f"{jump}."), "bad"))
    if (jump and jump.is_ahead) or clock_form.failed:
        note = "This has no undo, because time stamps never go backwards."
        address = "/desk/deadlines/clock"
        blocks.append(
            Entry("Confirm the clock", address, _CLOCK_FIELDS, clock_form, "Confirm", note=note)
        )
    with site.reading() as step:
        blocks += [*_failing(step, user), *_after_outages(site, step, user)]
        ahead = [
            {"Due": each.due} | event_row(step, timetable.described(step, each))
            for each in deadlines.next_due(step.db, _AHEAD)
        ]
    blocks.append(Table("The next deadlines", "ahead", ahead, "None is planned."))
    return panels.show(request, Page("Deadlines", blocks))


@router.get("")
def show(request: Request, site: Here, visitor: Operator) -> Response:
    return _page(request, site, visitor.user, Form())


@router.post("/clock")
def confirm_clock(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    with form.trying({"A reason": "reason"}):
        reason = form.take("reason", str)
        if not form["sure"]:
            form.mark("sure", "tick this to go on")
        form.check()
        site.runner.outages.confirm_clock(reason, visitor.user.login)
        site.wake()
        return redirect("/desk/deadlines?done=saved")
    return _page(request, site, visitor.user, form)


@router.post("/{number}")
def retry(site: Here, _: Posted, number: Number) -> Response:
    """The page then shows whether the deadline still fails."""
    with site.reading() as step, refused_as(409):
        deadline = failures.named(step.db, number).deadline
    site.runner.work(read_mail=True)
    site.runner.engine.turns.retry(deadline)
    site.runner.work()
    site.wake()
    return redirect("/desk/deadlines")
