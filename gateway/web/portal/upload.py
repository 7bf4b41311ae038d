"""Uploading a file. A document is received at once, and a sheet is shown for review first."""

from base64 import b64decode, b64encode
from dataclasses import replace

from fastapi import APIRouter, Request, Response

from gateway.documents import conversion
from gateway.documents.messages import Document, Kind
from gateway.documents.sheets import entries
from gateway.documents.sheets.cells import Cell
from gateway.documents.sheets.drafting import Drafter
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.views import bidding, messages, own_bids, schedule_series, schedules
from gateway.office.views.known import KnownInOffice
from gateway.web.access import Member, Posted
from gateway.web.blocks import Entry, Field, Link, Text
from gateway.web.forms import Form
from gateway.web.pages import Page, href, redirect, render
from gateway.web.portal import review, sending
from gateway.web.site import Here

router = APIRouter(prefix="/portal/upload")
_LARGEST_SHEET = 500_000  # its review carries it in a field, and a field holds 1 MB


def _page(request: Request, form: Form) -> Response:
    hint = "A sheet as xlsx or CSV. Or CIM, ESS or ECAN XML, plain or as gzip or zip."
    field = Field("file", "File", "file", hint=hint)
    parts = [
        ("A sheet", "You see what it would change. It counts from when you confirm that."),
        ("XML", "It takes the same path as by SFTP or mail, and counts from when the upload ends."),
    ]
    blocks = [
        Entry("Send a file", "/portal/upload", [field], form, "Upload", half=True),
        Text("What happens", parts, half=True, links=[Link("Sheets to fill in", "/downloads")]),
    ]
    return render(request, Page("Upload", blocks))


@router.get("")
def show(request: Request) -> Response:
    return _page(request, Form())


@router.post("")
def upload(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    if form["do"] == "edit":
        return redirect("/portal/upload")
    if form.file and form.file[0]:
        name, content = form.file
        if not _is_sheet(name, content):
            first, *others = site.submit(visitor.user, "web", name, content)
            return redirect("/portal/messages" if others else href("/portal/messages", first.id))
        form.values = {"do": "review-send", "name": name, "sheet": b64encode(content).decode()}
    elif not (form["sheet"] and form["do"] == "reviewed-send"):
        form.mark("file", "choose a file")
        return _page(request, form)
    with form.trying():
        with site.reading() as step:
            document, notes = _read(step, visitor.eic, form)
        return review.submit(request, site, visitor, form, document, notes=notes)
    return _page(request, form)


def _is_sheet(name: str, content: bytes) -> bool:
    """Any other file is received and answered, even if it is unreadable: it may be a bid."""
    endings = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
    named_so = name.lower().endswith(endings) or content.startswith(b"PK\x03\x04")
    return named_so and conversion.is_sheet(content)


def _read(step: Step, eic: str, form: Form) -> tuple[Document, tuple[str, ...]]:
    """The sheet's document as the next revision, and a warning for each part that is not read."""
    name = form["name"]
    try:
        content = b64decode(form["sheet"])
    except ValueError:
        raise Refusal("The review has lost its sheet. Upload it again.") from None
    if len(content) > _LARGEST_SHEET:
        raise Refusal(f"{name} is larger than 500 kB. Save the one worksheet by itself.")
    sheet = entries.read(name, content, {}, None)
    for _, row in sheet.rows:
        for field in ("sender", "subject"):
            if row.get(field, "").upper() not in ("", eic):
                raise Refusal(f"{name} names {row[field]} as its {field}, but you are {eic}.")
        row["sender"] = Cell(eic)
    document = Drafter(sheet, KnownInOffice(step.db)).document(step.at)
    if document.receiver != step.own_eic and not (
        document.kind is Kind.SCHEDULE and step.is_tso(document.receiver)
    ):
        raise Refusal(f"{name} is addressed to {document.receiver}. The office is {step.own_eic}.")
    if not any(row.get("document") for _, row in sheet.rows):
        document = replace(document, id=_standing_id(step, eic, document) or document.id)
    following = messages.next_revision(step.db, eic, document.kind, document.receiver, document.id)
    form.values.setdefault("revision", str(max(following, document.revision or 1)))
    revision = sending.revision_in(form)
    if document.kind is Kind.SCHEDULE:
        series = tuple(replace(each, version=revision) for each in document.series)
        document = replace(document, series=series)
    notes = tuple(f"In {name}, {part} is not read." for part in sheet.unread)
    return replace(document, revision=revision), notes


def _standing_id(step: Step, eic: str, document: Document) -> str | None:
    """A sheet without an id replaces what the page for its auction or its day shows."""
    if document.kind is Kind.SCHEDULE:
        assert document.interval is not None, "a sheet names its day"
        by_cai = any(each.cai for each in document.series)
        for sent, series in schedules.of_party(step.db, eic, document.interval.main_day):
            same = sent.receiver == document.receiver and any(e.cai for e in series) == by_cai
            if same and not schedule_series.is_default(step, sent):
                return sent.document
        return None
    auction, *more = {each.auction or "" for each in document.series}
    defaults = bidding.default_documents(step.db, eic)
    for bid in [] if more else own_bids.in_auction(step.db, eic, auction):
        elsewhere = own_bids.bids_elsewhere(step.db, eic, bid.document, auction)
        if bid.document not in defaults and not elsewhere:
            return bid.document
    return None
