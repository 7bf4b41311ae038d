"""One of a party's invoices: as a page, and as PDF, UBL and Factur-X."""

from datetime import date
from decimal import Decimal

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents import invoice_words
from gateway.documents.sent_invoice import SentInvoice
from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.office.views import attention, invoice_copies, money
from gateway.web.access import Member
from gateway.web.blocks import Block, Figures, Link, Table, Text
from gateway.web.documents import invoice as invoice_page
from gateway.web.listing import Record
from gateway.web.pages import Page, download, href, render
from gateway.web.portal.money import invoice_pdf, state_of
from gateway.web.site import Here

router = APIRouter(prefix="/portal/invoices")


def _require_own(step: Step, eic: str, name: str) -> None:
    if not money.is_invoice_of(step.db, eic, name):
        raise HTTPException(404, "Your company has no invoice of that number.")


def _e_invoice(step: Step, name: str) -> SentInvoice:
    """Refuses, naming the details, if the invoice lacks some that the norm demands."""
    from gateway.documents.einvoice import terms

    complete = invoice_copies.for_e_invoice(step.db, name)
    terms.of(complete)
    return complete


def _own_e_invoice(step: Step, eic: str, name: str) -> SentInvoice:
    _require_own(step, eic, name)
    try:
        return _e_invoice(step, name)
    except Refusal:
        raise HTTPException(409, _why_no_e_invoice(step, name)) from None


def _why_no_e_invoice(step: Step, name: str) -> str:
    try:
        gaps = invoice_copies.for_e_invoice(step.db, name).gaps
    except Refusal:
        return "The office has sent no document of this number."
    lacking = ", ".join(str(gap) for gap in gaps if gap.breaks_the_norm)
    return f"There is no UBL or Factur-X until the office has entered {lacking}. Please ask it."


@router.get("/{name}")
def pdf(site: Here, visitor: Member, name: str) -> Response:
    with site.reading() as step:
        _require_own(step, visitor.eic, name)
        return invoice_pdf(step, name)


@router.get("/{name}/ubl")
def ubl(site: Here, visitor: Member, name: str) -> Response:
    from gateway.documents.einvoice import syntaxes

    with site.reading() as step:
        invoice = _own_e_invoice(step, visitor.eic, name)
    return download(f"{invoice.document.id}.ubl.xml", syntaxes.ubl(invoice), "application/xml")


@router.get("/{name}/factur-x")
def hybrid_pdf(site: Here, visitor: Member, name: str) -> Response:
    from gateway.documents.einvoice import factur_x

    with site.reading() as step:
        invoice = _own_e_invoice(step, visitor.eic, name)
    content = factur_x.render(invoice)
    return download(f"{invoice.document.id}.factur-x.pdf", content, "application/pdf")


def _history(record: Record) -> list[Block]:
    """What has happened to an invoice since its issue."""
    settled = [
        {
            "Day": date.fromisoformat(each["day"]),
            "What": each["text"],
            "EUR": Decimal(each["amount"]),
        }
        for each in record["settled"]
    ]
    disputes = [
        {
            "Received": each["received"],
            "Reason": each["reason"],
            "Answer": each["answer"] or "None yet.",
            "Credited EUR": Decimal(each["credited"]),
        }
        for each in record["disputes"]
    ]
    tables = (Table("Payments and set-offs", "", settled, ""), Table("Disputes", "", disputes, ""))
    return [table for table in tables if table.records]


@router.get("/{name}/page")
def show(request: Request, site: Here, visitor: Member, name: str) -> Response:
    with site.reading() as step:
        _require_own(step, visitor.eic, name)
        record = money.invoice(step.db, name)
        number, debts = record["number"], attention.debts(step, visitor.eic)
        today = {
            "State": (state_of(record, debts), ""),
            "Open now": (Decimal(record["open"]), "EUR"),
        }
        try:
            sent = invoice_copies.as_sent(step.db, number)
        except Refusal:
            return render(request, Page(number, [Figures("", today), *_history(record)]))
        figures, *stated = invoice_page.blocks(sent.document, sent.facts)
        assert isinstance(figures, Figures)
        blocks = [Figures("", {**figures.figures, **today}), *_history(record), *stated]
        links = [Link("PDF", href("/portal/invoices", number))]
        try:
            _e_invoice(step, number)
            links.append(Link("UBL", href("/portal/invoices", number, "ubl")))
            links.append(Link("Factur-X", href("/portal/invoices", number, "factur-x")))
        except Refusal:
            blocks.append(Text("E-invoice", [("", _why_no_e_invoice(step, number))]))
    return render(
        request, Page(invoice_words.title(sent.document, sent.facts), blocks, links=links)
    )
