"""Copies of an invoice, from which its PDF and its e-invoices are made."""

from collections.abc import Sequence

from sqlalchemy import Connection

from gateway.config.office import Payee
from gateway.documents.sent_invoice import SentInvoice
from gateway.office.accounts import books
from gateway.office.settlement import sent_invoices
from gateway.office.views.lookup import present


def as_sent(db: Connection, name: str) -> SentInvoice:
    """The last copy that was sent under this name, which may be a pro forma invoice's."""
    return sent_invoices.known(db, books.known(present(db), name).party, name)


def for_e_invoice(db: Connection, name: str, payees: Sequence[Payee] = ()) -> SentInvoice:
    """The invoice with its gaps filled. For a paid pro forma invoice, that is the real one.

    `payees` are those of office.toml, which the office may not have adopted yet.
    """
    now = present(db)
    invoice = books.known(now, name)
    payee = next((each for each in payees if each.tso == invoice.book), None)
    sent = sent_invoices.known(db, invoice.party, invoice.number)
    return sent_invoices.completed(now, sent, payee)


def lacks(db: Connection, name: str) -> list[str]:
    """The details without which an invoice has gone out."""
    invoice = books.known(present(db), name)
    sent = sent_invoices.find(db, invoice.party, invoice.number)
    return [str(gap) for gap in sent.gaps] if sent else []
