"""The archive of messages, and the outbox."""

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Kind
from gateway.engine import redelivery
from gateway.errors import Refusal
from gateway.office.views import messages as message_views
from gateway.office.views import outbox as outbox_views
from gateway.office.views import parties
from gateway.office.views.types import Message, Outgoing, Verdict
from gateway.web import documents, forms, permissions
from gateway.web.access import Operator, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Buttons, Facts, Field, Link, Table, choices
from gateway.web.desk.cells import refused_as
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, download, href, redirect, render, window
from gateway.web.portal.message_lists import message_row
from gateway.web.portal.messages import findings
from gateway.web.site import Here

router = APIRouter(prefix="/desk")


def _party(names: dict[str, str], eic: str) -> Link:
    return Link(names.get(eic, eic), href("/desk/parties", eic), eic)


def _search_row(names: dict[str, str], message: Message) -> Record:
    row = message_row(message, "/desk/messages")
    sender = _party(names, message.party) if message.party else message.origin
    first = {"Message": row["Message"], "Sender": sender}
    return first | {name: row[name] for name in ("Verdict", "Received", "By", "File", "Document")}


@router.get("/messages")
def messages(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    day = query.take("day", forms.day) if query["day"] else None
    with site.reading() as step:
        found = message_views.search(
            step.db, rows, text=query["q"], verdict=query["verdict"], kind=query["kind"], day=day
        )
        names = parties.names(step.db)
    records = [_search_row(names, each) for each in found]
    filters = [
        Field("q", "Sender, file or document", "search"),
        Field("verdict", "Verdict", options=choices(Verdict, "All")),
        Field("kind", "Kind", options=choices(Kind, "All")),
        Field("day", "Received on", "date"),
    ]
    table = Table("Received", "messages", records, "No message fits. Try fewer conditions.", rows)
    return render(request, Page("Messages", [table], "", filters, query))


def _outgoing_row(names: dict[str, str], each: Outgoing) -> Record:
    actions = {"resend": "Resend"} if each.delivered_at else {"retry": "Retry", "skip": "Skip"}
    return {
        "Document": Link(str(each.id), href("/desk/outbox", each.id, "page")),
        "To": _party(names, each.party),
        "Kind": each.kind,
        "Written": each.created_at,
        "State": Badge(each.state),
        "Tries": each.attempts,
        "Route or error": each.error or each.route,
        "": Buttons(href("/desk/outbox", each.id), actions),
    }


@router.get("/messages/{number}")
def message(request: Request, site: Here, visitor: Operator, number: Number) -> Response:
    with site.reading() as step:
        found = message_views.numbered(step.db, number)
        if found is None:
            raise HTTPException(404, "There is no such message.")
        sealed = message_views.sealed_by(step.db, found)
        note = message_views.note_of(step.db, found)
        names = parties.names(step.db)
        replies = [_outgoing_row(names, each) for each in outbox_views.caused_by(step.db, number)]
        content: list[Block] = []
        may_read = permissions.may_open(visitor.user, href("/desk/messages", number, "file"))
        if found.kind and may_read and not sealed:
            _, file = message_views.file_for_operator(step.db, number)
            content = documents.blocks(step, file, window(request))
    facts = message_row(found, "") | {
        "Message": None,
        "Sender": found.party and _party(names, found.party),
        "Origin": found.origin,
    }
    facts |= {"Note": note, "Codes": list(dict.fromkeys(f.code for f in found.findings))}
    blocks: list[Block] = [Facts("Receipt", facts)]
    blocks += [findings(found)] if found.findings and not sealed else []
    blocks += content
    blocks.append(Table("What it caused", "replies", replies, "Nothing was sent for it."))
    lead = ""
    if sealed:
        lead = f"It may hold a bid, and is sealed until the gate of {', '.join(sealed[:5])}."
    links = [] if sealed else [Link("Download", href("/desk/messages", number, "file"))]
    return render(request, Page(f"Message {number}", blocks, lead, links=links))


@router.get("/messages/{number}/file")
def message_file(site: Here, number: Number) -> Response:
    with site.reading() as step, refused_as(403):
        return download(*message_views.file_for_operator(step.db, number))


@router.get("/outbox")
def outbox(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        found = outbox_views.search(step.db, rows, show=query["show"], party=query["party"].upper())
        names = parties.names(step.db)
    by_name = {"": "All"} | dict(sorted(names.items(), key=lambda each: each[1]))
    options = {"": "Stuck", "waiting": "Undelivered", "all": "All"}
    filters = [Field("show", "Documents", options=options), Field("party", "To", options=by_name)]
    empty = "No such document." if query["show"] else "No delivery is stuck."
    note = "A document that is delivered cannot be recalled." if found else ""
    records = [_outgoing_row(names, each) for each in found]
    table = Table("Documents", "outbox", records, empty, rows, note=note)
    return render(request, Page("Outbox", [table], "", filters, query))


@router.get("/outbox/{number}")
def outgoing_file(site: Here, number: Number) -> Response:
    with site.reading() as step, refused_as(403):
        return download(*outbox_views.file_for_operator(step.db, number))


@router.get("/outbox/{number}/page")
def outgoing_page(request: Request, site: Here, number: Number) -> Response:
    back = [Link("Outbox", href("/desk/outbox", show="all"))]
    with site.reading() as step:
        with refused_as(404):
            found = outbox_views.numbered(step.db, number)
        try:
            name, content = outbox_views.file_for_operator(step.db, found.id)
        except Refusal as sealed:
            return render(request, Page(f"Document {number}", [], str(sealed), links=back))
        document = documents.readable(content)
        title = documents.headline(step, document).title if document else name
        blocks = documents.blocks(step, content, window(request))
    links = [Link("XML", href("/desk/outbox", number))]
    return render(request, Page(title, blocks, links=links))


@router.post("/outbox/{number}")
def steer(site: Here, form: Posted, number: Number) -> Response:
    if form["do"] not in redelivery.ACTIONS:
        raise HTTPException(404, "There is no such action.")
    with refused_as(409), site.runner.database.writing() as db:
        redelivery.ACTIONS[form["do"]](db, number, None)
    site.wake()
    return redirect("/desk/outbox?done=saved")
