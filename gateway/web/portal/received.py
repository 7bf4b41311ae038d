"""One document from the office, as a page or as its file, and the marks on what has been read."""

from contextlib import suppress

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.messages import Document, Kind
from gateway.office.common.step import Step
from gateway.office.parties import read_marks
from gateway.office.views import correspondence, money, own_bids
from gateway.office.views.types import Outgoing
from gateway.web import api, documents
from gateway.web.access import Member, Posted
from gateway.web.api import Number
from gateway.web.blocks import Link
from gateway.web.pages import Page, href, redirect, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/portal")


def _related(step: Step, outgoing: Outgoing, document: Document) -> list[Link]:
    """The page on which the party can act on a document, or see what has come of it."""
    eic, day = outgoing.party, document.interval.main_day if document.interval else None
    subject = document.notice.subject if document.notice else document.id
    if document.kind is Kind.ACKNOWLEDGEMENT and outgoing.message:
        return [Link("The file that it answers", href("/portal/messages", outgoing.message))]
    if money.is_invoice_of(step.db, eic, subject):
        return [Link("Invoice and PDF", href("/portal/invoices", subject, "page"))]
    if document.kind in (Kind.CONFIRMATION, Kind.ANOMALY):
        return [Link("Schedule of this day", href("/portal/schedule", day=day))]
    if document.kind in (Kind.SPECIFICATION, Kind.PUBLICATION):
        return [Link("Auction", href("/auctions", document.id))]
    if document.kind is Kind.ALLOCATION:
        auction = document.series[0].auction or ""
        if own_bids.result(step, eic, auction):
            return [Link("Result with its reasons", href("/portal/results", auction))]
    if document.kind is Kind.RIGHTS:
        if any(each.transferee for each in document.series):
            return [Link("Transfers", "/portal/trades")]
        return [Link("Your rights", href("/portal/rights", day=day))]
    return []


@router.get("/received/{number}")
def show(request: Request, site: Here, visitor: Member, number: Number) -> Response:
    with site.reading() as step:
        outgoing = correspondence.own_document(step.db, visitor.eic, number)
        if outgoing is None:
            raise HTTPException(404, "Your company has no such document.")
        api.refuse_if_withheld(step.db, visitor.user, outgoing)
        content = correspondence.content(step.db, outgoing)
        document = documents.readable(content)
        if document:
            page = Page(
                documents.headline(step, document).title,
                documents.blocks_of(step, document, window(request)),
                links=_related(step, outgoing, document),
            )
        else:
            page = Page("Document", documents.blocks(step, content), id=outgoing.name)
        is_unread = read_marks.unread_among(step.db, visitor.user, [outgoing])
    if is_unread:
        # A document can be read even while the office cannot write.
        with suppress(OSError), site.runner.database.writing(durable=False) as db:
            read_marks.mark(db, visitor.user, number, number)
    page.links = [*page.links, Link("XML", href("/portal/documents", number))]
    return render(request, page)


@router.get("/documents/{number}")
def received_file(site: Here, visitor: Member, number: Number) -> Response:
    return api.get_document(site, visitor.user, number)


@router.post("/notices/read")
def mark_as_read(site: Here, visitor: Member, form: Posted) -> Response:
    """The form names its last notice, so one that has come since stays unread."""
    numbers = form["first"], form["last"]
    if not all(text.isascii() and text.isdigit() and len(text) < 10 for text in numbers):
        raise HTTPException(400, "The form names no notices. Open it again.")
    with site.runner.database.writing(durable=False) as db:
        read_marks.mark(db, visitor.user, *map(int, numbers))
    return redirect("/portal")
