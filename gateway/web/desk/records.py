"""The archive of messages, and the outbox."""

from collections.abc import Iterator
from contextlib import contextmanager

from fastapi import APIRouter, HTTPException, Request, Response
from sqlalchemy import or_

from gateway.documents.messages import Kind
from gateway.engine import redelivery
from gateway.errors import Refusal
from gateway.market.time import Interval
from gateway.office.auctions import sealing
from gateway.office.views import records as views
from gateway.store.messages import MESSAGES, Verdict
from gateway.store.outbox import OUTBOX, STUCK, Outgoing
from gateway.store.rows import Where
from gateway.web import forms
from gateway.web.access import Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Buttons, Facts, Field, Link, Table, choices
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, download, href, redirect, render, window
from gateway.web.portal.messages import findings, message_row
from gateway.web.site import Here

router = APIRouter(prefix="/desk")


@contextmanager
def _refused_as(status: int) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise HTTPException(status, str(refusal)) from None


def _conditions(query: Form) -> Iterator[Where]:
    """Only what the list shows is searched, so no search can probe a sealed bid."""
    c = MESSAGES.c
    if text := query["q"]:
        yield or_(
            *(
                each.icontains(text, autoescape=True)
                for each in (c.name, c.document, c.party, c.origin)
            )
        )
    yield from (c[name] == query[name] for name in ("verdict", "kind") if query[name])
    if query["day"] and (day := query.take("day", forms.day)):
        span = Interval.of_day(day)
        yield from (
            c.verdict.in_(list(Verdict)),
            c.received_at >= span.start,
            c.received_at < span.end,
        )


@router.get("/messages")
def messages(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        found = MESSAGES.page(
            step.db, *_conditions(query), order=(MESSAGES.c.id.desc(),), window=rows
        )
    records = []
    for each in found:
        first, *rest = message_row(each, "/desk/messages").items()
        records.append(dict([first, ("Sender", each.party or each.origin), *rest[:-3], rest[-2]]))
    filters = [
        Field("q", "Sender, file or document", "search"),
        Field("verdict", "Verdict", options=choices(Verdict, "All")),
        Field("kind", "Kind", options=choices(Kind, "All")),
        Field("day", "Received on", "date"),
    ]
    table = Table("Received", "messages", records, "No message fits. Try fewer conditions.", rows)
    return render(request, Page("Messages", [table], "", filters, query))


def _outgoing_row(each: Outgoing) -> Record:
    actions = {"resend": "Resend"} if each.delivered_at else {"retry": "Retry", "skip": "Skip"}
    return {
        "Document": Link(str(each.id), href("/desk/outbox", each.id)),
        "To": Link(each.party, href("/desk/parties", each.party)),
        "Kind": each.kind,
        "Written": each.created_at,
        "State": Badge(each.state),
        "Tries": each.attempts,
        "Route or error": each.error or each.route,
        "": Buttons(href("/desk/outbox", each.id), actions),
    }


@router.get("/messages/{number}")
def message(request: Request, site: Here, number: Number) -> Response:
    with site.reading() as step:
        found = MESSAGES.first(step.db, id=number)
        if found is None:
            raise HTTPException(404, "There is no such message.")
        sealed, note = sealing.sealed_by(step.db, found), sealing.note_of(step.db, found)
        replies = list(map(_outgoing_row, OUTBOX.all(step.db, message=number)))
    facts = message_row(found, "") | {
        "Message": None,
        "Sender": found.party,
        "Origin": found.origin,
    }
    facts |= {"Note": note, "Codes": list(dict.fromkeys(f.code for f in found.findings))}
    blocks: list[Block] = [Facts("Receipt", facts)]
    blocks += [findings(found)] if found.findings and not sealed else []
    blocks.append(Table("What it caused", "replies", replies, "Nothing was sent for it."))
    lead = f"It may hold a bid, and is sealed until the gate of {', '.join(sealed[:5])}." * bool(
        sealed
    )
    links = [] if sealed else [Link("Download", href("/desk/messages", number, "file"))]
    return render(request, Page(f"Message {number}", blocks, lead, links=links))


@router.get("/messages/{number}/file")
def message_file(site: Here, number: Number) -> Response:
    with site.reading() as step, _refused_as(403):
        content = views.message_content(step.db, number)
        return download(MESSAGES.one(step.db, id=number).name, content)


@router.get("/outbox")
def outbox(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    shown: dict[str, list[Where]] = {"all": [], "waiting": [OUTBOX.c.delivered_at.is_(None)]}
    where = shown.get(query["show"], [*STUCK])
    where += [OUTBOX.c.party == query["party"].upper()] if query["party"] else []
    with site.reading() as step:
        found = OUTBOX.page(step.db, *where, order=(OUTBOX.c.id.desc(),), window=rows)
    options = {"": "Stuck", "waiting": "Undelivered", "all": "All"}
    filters = [Field("show", "Documents", options=options), Field("party", "To the EIC")]
    empty = "No such document." if query["show"] else "No delivery is stuck."
    table = Table("Documents", "outbox", list(map(_outgoing_row, found)), empty, rows)
    return render(request, Page("Outbox", [table], "", filters, query))


@router.get("/outbox/{number}")
def outgoing_file(site: Here, number: Number) -> Response:
    with site.reading() as step, _refused_as(403):
        content = views.outgoing_content(step.db, number)
        return download(OUTBOX.one(step.db, id=number).name, content)


@router.post("/outbox/{number}")
def steer(site: Here, form: Posted, number: Number) -> Response:
    if form["do"] not in redelivery.ACTIONS:
        raise HTTPException(404, "There is no such action.")
    with _refused_as(409), site.runner.database.writing() as db:
        redelivery.ACTIONS[form["do"]](db, number, None)
    site.wake()
    return redirect("/desk/outbox?done=saved")
