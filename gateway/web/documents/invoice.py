"""An invoice or a credit note as a page."""

from dataclasses import replace

from gateway.documents import invoice_words, sent_invoice
from gateway.documents.messages import Bill, Document
from gateway.documents.sheets.export import Exact
from gateway.errors import Refusal
from gateway.market.addresses import Address
from gateway.office.common.step import Step
from gateway.office.views import invoice_copies
from gateway.web import words
from gateway.web.blocks import Block, Facts, Figures, Named, Table, Text


def facts_of(step: Step, document: Document) -> sent_invoice.Facts:
    """What the office knows of an invoice beyond its XML, if the office has issued it."""
    unknown = sent_invoice.Facts(payee=Address(), customer=Address())
    try:
        last = invoice_copies.as_sent(step.db, document.id)
    except Refusal:
        return unknown
    if document.bill == last.bill:
        return last.facts
    is_earlier_copy = document.bill is not None and document.bill.lines == last.bill.lines
    return replace(last.facts, reissued=None) if is_earlier_copy else unknown


def blocks(document: Document, facts: sent_invoice.Facts) -> list[Block]:
    """What the invoice said when it was issued. It knows nothing of later payments."""
    bill = document.bill
    assert bill is not None
    figures = {"Net": (bill.net, "EUR"), "VAT": (bill.vat, "EUR"), "Total": (bill.gross, "EUR")}
    notes = [invoice_words.how_to_pay(document, facts), *invoice_words.notes(bill, facts)]
    said = [("", text) for text in (*notes, bill.vat_note) if text]
    return [
        Figures("", figures),
        _lines(bill),
        Text("Payment, as the invoice states it", said, half=True),
        Facts("Details", _details(bill), half=True),
    ]


def _lines(bill: Bill) -> Table:
    records = [
        {
            "For": Named(line.description, invoice_words.source(line)),
            "Month": line.month and f"{line.month:%B %Y}",
            "MWh": None if line.mwh is None else Exact(line.mwh),
            "Net EUR": line.net,
            "VAT %": None if line.vat_percent is None else Exact(line.vat_percent),
        }
        for line in bill.lines
    ]
    return Table("Lines", "", records, bill.description)


def _details(bill: Bill) -> dict[str, object]:
    return {
        "Issued": bill.issued,
        "Due": bill.due,
        "Delivery": bill.delivery and words.span(bill.delivery),
        "Refers to": bill.refers_to,
        "Settled when issued, EUR": bill.settled or None,
        "TSO": Named(bill.payee_name, bill.payee),
        "Its address": bill.payee_address,
        "Its VAT number": bill.payee_vat_id,
        "Customer": bill.customer_name,
        "Customer's address": bill.customer_address,
        "Customer's VAT number": bill.customer_vat_id,
    }
