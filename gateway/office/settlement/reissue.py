"""Sending an invoice again with corrected details. Its number, lines and VAT stay the same."""

from dataclasses import replace

from gateway.documents.sent_invoice import SentInvoice
from gateway.errors import Refusal
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import invoice_document, sent_invoices
from gateway.office.settlement.commands import ReissueInvoices
from gateway.store import alerts, invoices
from gateway.store.invoices import INVOICES, Invoice


def reissue(step: Step, command: ReissueInvoices) -> dict[str, list[str]]:
    """Returns the number of each document that was reissued, with what it still lacks."""
    if command.invoice is None:
        return _all_that_can_be_completed(step)
    invoice = books.known(step, command.invoice)
    if invoice.void:
        raise Refusal(f"{invoice.id} is void, and is not sent again.")
    sent = sent_invoices.known(step.db, invoice.party, invoice.number)
    corrected = invoice_document.with_present_details(step, invoice, sent)
    if corrected == sent:
        raise Refusal(
            f"{invoice.number} already has today's details. Change them with `gateway party "
            "billing` or in [[payee]] first, or send the same file with `gateway outbox resend`."
        )
    return {invoice.number: _send(step, invoice, corrected)}


def _all_that_can_be_completed(step: Step) -> dict[str, list[str]]:
    """Reissue each document that lacks a detail which the office has by now."""
    standing = {each.number: each for each in INVOICES.all(step.db, void=False)}
    reissued = {}
    for party in sorted({each.party for each in standing.values()}):
        for sent in reversed(list(sent_invoices.of_party(step.db, party))):
            invoice = standing.get(sent.document.id)
            if invoice is None or not sent.gaps:
                continue
            corrected = invoice_document.with_present_details(step, invoice, sent)
            if set(corrected.gaps) < set(sent.gaps):
                reissued[invoice.number] = _send(step, invoice, corrected)
    return reissued


def _send(step: Step, invoice: Invoice, corrected: SentInvoice) -> list[str]:
    """The new copy says what is open today, so that nobody pays it twice."""
    left = invoices.open_amount(step.db, invoice)
    bill = replace(corrected.bill, settled=invoice.gross - left, open=left)
    if left:
        bill = replace(bill, due=invoice.due)
    facts = replace(corrected.facts, reissued=day_of(step.at))
    again = SentInvoice(replace(corrected.document, bill=bill), facts)
    invoice_document.queue(step, invoice, again)
    alerts.resolve(step.db, f"e-invoice {invoice.number}")
    return [str(gap) for gap in again.gaps]
