"""The files that go out beside an invoice's XML, in the form that its party has chosen.

They are made only at delivery, so that no gate waits for them and no replay needs them.
"""

import logging
from collections.abc import Callable

from gateway.documents.messages import Kind
from gateway.documents.sent_invoice import SentInvoice
from gateway.engine.loop import Engine
from gateway.errors import Refusal, without_values
from gateway.office.accounts import books
from gateway.office.settlement import sent_invoices
from gateway.office.views.lookup import present
from gateway.store import alerts
from gateway.store.outbox import Outgoing

log = logging.getLogger(__name__)


def beside(engine: Engine, outgoing: Outgoing) -> dict[str, bytes]:
    """The files by their names. For one that cannot be made, the operator gets an alert."""
    if outgoing.kind != Kind.INVOICE:
        return {}
    with engine.database.reading() as db:
        step = present(db)
        sent = sent_invoices.of(db, outgoing)
        form = books.details(step, outgoing.party).invoices_as
        complete = sent if form == "pdf" else sent_invoices.completed(step, sent)

    def made(what: str, make: Callable[[SentInvoice], bytes], invoice: SentInvoice) -> bytes:
        try:
            return make(invoice)
        except Refusal as refusal:
            cause = f". {refusal} Then run `gateway invoice reissue {sent.document.id}`."
        except Exception as error:
            log.error("A %s failed: %s", what, without_values(error))
            cause = "; see the log."
        text = f"Document {outgoing.id} for {outgoing.party} goes without its {what}{cause}"
        now = engine.clock.now()
        with engine.database.writing() as db:
            alerts.alert(db, now, f"{what.lower()} {sent.document.id}", text)
        return b""

    stem = outgoing.name.removesuffix(".xml")
    hybrid = made("e-invoice", _factur_x, complete) if form == "factur-x" else b""
    files = {f"{stem}.pdf": hybrid or made("PDF", _pdf, complete)}
    if form == "ubl":
        files[f"{stem}.ubl.xml"] = made("e-invoice", _ubl, complete)
    return {name: content for name, content in files.items() if content}


def _pdf(invoice: SentInvoice) -> bytes:
    from gateway.documents import pdf

    return pdf.render(invoice.document, invoice.facts)


def _ubl(invoice: SentInvoice) -> bytes:
    from gateway.documents.einvoice import syntaxes

    return syntaxes.ubl(invoice)


def _factur_x(invoice: SentInvoice) -> bytes:
    from gateway.documents.einvoice import factur_x

    return factur_x.render(invoice)
