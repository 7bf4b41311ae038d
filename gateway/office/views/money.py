"""Invoices and statements."""

from sqlalchemy import Connection

from gateway.market.money import euro
from gateway.office.views.lookup import Record, find, known_party
from gateway.store.ledger import BOOKINGS, INVOICES, Account, Invoice, open_amount


def _invoice_summary(db: Connection, invoice: Invoice) -> Record:
    return {
        "id": invoice.id,
        "party": invoice.party,
        "auction": invoice.auction,
        "issued": invoice.issued.isoformat(),
        "due": invoice.due.isoformat(),
        "net": euro(invoice.net),
        "vat": euro(invoice.vat),
        "gross": euro(invoice.gross),
        "open": euro(open_amount(db, invoice)),
    }


def invoices(db: Connection) -> list[Record]:
    return [_invoice_summary(db, each) for each in INVOICES.all(db)]


def invoice(db: Connection, name: str) -> Record:
    return _invoice_summary(db, find(db, INVOICES, "invoice", "invoice list", id=name))


def statement(db: Connection, eic: str) -> list[Record]:
    """Every amount before VAT that the party owes or is owed, whether paid or not."""
    return [
        {
            "at": booking.at,
            "kind": booking.kind,
            "auction": booking.auction,
            "net": euro(-booking.effect_on(Account.INCOME)),
            "invoice": booking.invoice,
            "text": booking.text,
            "article": booking.article,
            "cai": booking.cai,
        }
        for booking in BOOKINGS.all(db, party=known_party(db, eic).eic)
        if Account.INCOME in (booking.debit, booking.credit)
    ]
