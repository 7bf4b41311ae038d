"""A file's receipt, and the archive of a party's own documents."""

from dataclasses import replace

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Document, Kind
from gateway.office.common.step import Step
from gateway.office.views import correspondence, messages, outbox, outlook
from gateway.office.views.correspondence import Filter
from gateway.office.views.types import Message, Outgoing, Verdict
from gateway.web import api, documents, forms, words
from gateway.web.access import Member, Visitor
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Entry, Facts, Field, Link, Table
from gateway.web.documents.headlines import KINDS
from gateway.web.forms import Form
from gateway.web.pages import (
    Page,
    asked,
    asked_choice,
    download,
    href,
    render,
    wants_csv,
    window,
)
from gateway.web.portal import message_lists, needs
from gateway.web.site import Here

_BOXES = {"": "Sent by you", "in": "Sent to you", "unread": "Unread notices"}
router = APIRouter(prefix="/portal")
_HEADINGS = {
    Verdict.ACCEPTED: "Accepted",
    Verdict.PARTLY_ACCEPTED: "Accepted in part",
    Verdict.NOTED: "Noted",
    Verdict.PENDING: "Received, and being processed",
}


def _filters(query: Form) -> tuple[list[Field], Filter]:
    kinds = {str(kind): name for kind, name in sorted(KINDS.items(), key=lambda each: each[1])}
    verdicts = {str(each): str(each) for each in Verdict if each is not Verdict.UNKNOWN_SENDER}
    fields = [
        Field("box", "Messages", options=_BOXES),
        Field("kind", "Kind", options={"": "All"} | kinds),
        Field("delivery", "Delivery starts on", "date"),
        Field("day", "Sent on", "date"),
        Field("q", "Id or file name"),
    ]
    days = {name: query.take(name, forms.day) for name in ("day", "delivery") if query[name]}
    chosen = Filter(query["kind"], days.get("day"), days.get("delivery"), query["q"])
    if query["box"] not in ("in", "unread"):
        fields.append(Field("verdict", "Verdict", options={"": "All"} | verdicts))
        chosen = replace(chosen, verdict=asked_choice(query, "verdict", verdicts) or "")
    return fields, chosen


def _mark_all(newest: Outgoing) -> Entry:
    fields = [Field("first", kind="hidden"), Field("last", kind="hidden")]
    form = Form({"first": "1", "last": str(newest.number)})
    return Entry("", "/portal/notices/read", fields, form, "Mark all as read")


@router.get("/messages")
def archive(request: Request, site: Here, visitor: Member) -> Response:
    query, rows, as_csv = asked(request), window(request), wants_csv(request)
    filters, chosen = _filters(query)
    further: list[Block] = []
    with site.reading() as step:
        if query["box"] == "unread":
            notices = message_lists.unread(step, visitor, rows, chosen)
            table = message_lists.unread_table(step, visitor, notices)
            if notices and chosen == Filter() and not rows.start:
                further.append(_mark_all(notices[0]))
        elif query["box"] == "in":
            received = correspondence.received(step.db, visitor.user, chosen, rows)
            table = message_lists.received(step, visitor, received, as_csv=as_csv)
        else:
            sent = correspondence.sent(step.db, visitor.eic, chosen, rows)
            table = message_lists.sent(step, visitor, sent, as_csv=as_csv)
    table.window = rows
    others = [Link(name, href("/portal/messages", box=box)) for box, name in _BOXES.items()]
    table.links = [link for link in others if link.text != table.title]
    return render(request, Page("Messages", [table, *further], "By every channel.", filters, query))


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


def _findings_in_words(step: Step, message: Message) -> Table:
    table = findings(message)
    records = [{**each, "Text": words.sentence(step, each["Text"])} for each in table.records]
    return replace(table, records=records, export=table.records)


def _outlook(step: Step, eic: str, message: Message, document: Document) -> list[Block]:
    """An accepted schedule may still come to nothing at its gate, and its receipt must say so."""
    counts = message.verdict in (Verdict.ACCEPTED, Verdict.PARTLY_ACCEPTED)
    if not (counts and document.kind is Kind.SCHEDULE and document.interval):
        return []
    named = {each.cai for each in document.series}
    found = [
        each
        for each in outlook.of_party(step, eic, document.interval.main_day)
        if each.right.cai in named or None in named
    ]
    items = [needs.of_outlook(step, eic, each) for each in found]
    return [needs.Needs("Your schedule as it stands now", items, "")] if items else []


@router.get("/messages/{number}")
def show(request: Request, site: Here, visitor: Member, number: Number) -> Response:
    with site.reading() as step:
        message = _own(step, visitor, number)
        content = correspondence.content(step.db, message)
        # A file that the office has turned away unread is not read for a page either.
        document = documents.readable(content) if message.kind else None
        blocks: list[Block] = []
        if message.findings:
            blocks.append(_findings_in_words(step, message))
        lead = words.sentence(step, message.note or "")
        if document:
            said = documents.headline(step, document)
            lead = f"{said.title}. {said.gist} {lead}".strip()
            blocks += _outlook(step, visitor.eic, message, document)
            blocks += documents.blocks_of(step, document, window(request))
            blocks[-1].half = True
        elif message.kind:
            blocks += documents.blocks(step, content)
        replies = message_lists.received(step, visitor, outbox.replies_to_sender(step.db, message))
    facts = {
        "Message": number,
        "Verdict": Badge(message.verdict),
        "Received": message.received_at,
        "By": f"{message.channel}, {message.origin}",
        "File": Link(message.name, href("/portal/messages", number, "file")),
    }
    blocks.append(Facts("Receipt", facts, half=document is not None))
    blocks.append(replace(replies, title="Replies", key="replies", empty="None."))
    links = [
        Link("What needs you now", "/portal"),
        Link("XML" if document else "File", href("/portal/messages", number, "file")),
    ]
    page = Page(_HEADINGS.get(Verdict(message.verdict), "Rejected"), blocks, lead, links=links)
    page.refresh = message.verdict == Verdict.PENDING
    return render(request, page)


@router.get("/messages/{number}/file")
def sent_file(site: Here, visitor: Member, number: Number) -> Response:
    with site.reading() as step:
        message = _own(step, visitor, number)
        return download(message.name, messages.own_file(step.db, message))
