"""A file's acknowledgement, and the archive of a party's own documents."""

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Kind
from gateway.office.common.step import Step
from gateway.office.views import messages, outbox
from gateway.office.views.types import Message, Outgoing, Verdict
from gateway.web import api
from gateway.web.access import Member, Visitor
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Facts, Field, Link, Table, choices
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, download, href, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/portal")
_HEADINGS = {
    Verdict.ACCEPTED: "Accepted",
    Verdict.PARTLY_ACCEPTED: "Accepted in part",
    Verdict.NOTED: "Noted",
    Verdict.PENDING: "Received, and being processed",
}


def message_row(message: Message, base: str) -> Record:
    return {
        "Message": Link(str(message.id), href(base, message.id)),
        "Verdict": Badge(message.verdict),
        "Received": message.received_at,
        "By": message.channel,
        "File": message.name,
        "Kind": message.kind,
        "Document": message.document,
        "Revision": message.revision,
    }


def sent(step: Step, party: str, rows: range, query: Form | None = None) -> Table:
    found = messages.of_party(step.db, party, query["kind"] if query else "", rows)
    records = [message_row(each, "/portal/messages") for each in found]
    return Table("Sent by you", "sent", records, "Your company has sent nothing of the kind.", rows)


def _document_row(outgoing: Outgoing) -> Record:
    file = Link(outgoing.name, href("/portal/documents", outgoing.number))
    return {"Written": outgoing.created_at, "Kind": outgoing.kind, "File": file}


@router.get("/messages")
def archive(request: Request, site: Here, visitor: Member) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        if query["box"] == "in":
            found = outbox.of_party(step.db, visitor.eic, query["kind"], rows)
            empty = "The office has sent you nothing of the kind."
            table = Table("Sent to you", "received", list(map(_document_row, found)), empty, rows)
        else:
            table = sent(step, visitor.eic, rows, query)
    filters = [
        Field("box", "Messages", options={"": "Sent by you", "in": "Sent to you"}),
        Field("kind", "Kind", options=choices(Kind, "All")),
    ]
    return render(request, Page("Messages", [table], "By every channel.", filters, query))


def _own(step: Step, visitor: Visitor, number: int) -> Message:
    found = messages.own_message(step.db, visitor.eic, number)
    if found is None:
        raise HTTPException(404, "Your company has sent no such message.")
    api.refuse_if_withheld(step.db, visitor.user, found)
    return found


def findings(message: Message) -> Table:
    records = [
        {"Code": f.code.value, "Series": f.series, "Line": f.line, "Text": f.text}
        for f in message.findings[:500]
    ]
    return Table("Faults and warnings", "faults", records, "None.")


@router.get("/messages/{number}")
def show(request: Request, site: Here, visitor: Member, number: Number) -> Response:
    with site.reading() as step:
        message = _own(step, visitor, number)
        replies = list(map(_document_row, outbox.replies_to_sender(step.db, message)))
    file = Link(message.name, href("/portal/messages", number, "file"))
    facts = message_row(message, "") | {"Message": number, "File": file, "Note": message.note}
    facts["By"] = f"{message.channel}, {message.origin}"
    blocks: list[Block] = [findings(message)] if message.findings else []
    blocks += [Facts("Acknowledgement", facts), Table("Replies", "replies", replies, "None.")]
    title = _HEADINGS.get(Verdict(message.verdict), "Rejected")
    page = Page(title, blocks, links=[Link("Next gates", "/portal")])
    page.refresh = message.verdict == Verdict.PENDING
    return render(request, page)


@router.get("/messages/{number}/file")
def sent_file(site: Here, visitor: Member, number: Number) -> Response:
    with site.reading() as step:
        message = _own(step, visitor, number)
        return download(message.name, messages.own_file(step.db, message))


@router.get("/documents/{number}")
def received_file(site: Here, visitor: Member, number: Number) -> Response:
    return api.get_document(site, visitor.user, number)
