"""The reports that state VAT codes: the ledger's entries, and the VAT of each invoice."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sqlalchemy import Connection

from gateway.documents.messages import Kind
from gateway.documents.sent_invoice import SentInvoice
from gateway.market.profile import plain
from gateway.market.time import add_months, at
from gateway.office.settlement import sent_invoices
from gateway.office.views import parties
from gateway.office.views.reports import Report, Row, Scope, vat_ids
from gateway.store.ledger import BOOKINGS, Booking
from gateway.store.outbox import OUTBOX, Outgoing

_OF_A_BOOKING = (
    *("id", "booked", "value_day", "book", "debit", "credit", "amount", "kind", "party"),
    *("invoice", "auction", "cai", "article", "text"),
)


def _sent(db: Connection, scope: Scope) -> Iterator[tuple[Outgoing, SentInvoice]]:
    """The invoices and credit notes that were sent in the month."""
    where = []
    if scope.month:
        where.append(OUTBOX.c.created_at >= at(scope.month))
        where.append(OUTBOX.c.created_at < at(add_months(scope.month, 1)))
    for outgoing in OUTBOX.all(db, *where, kind=Kind.INVOICE):
        sent = sent_invoices.of(db, outgoing)
        if scope.payee in (None, sent.bill.payee):
            yield outgoing, sent


@dataclass
class _Codes:
    """An invoice's VAT codes: that of each line by its right and text, and those with VAT."""

    of_line: dict[tuple[str | None, str], str] = field(default_factory=dict)
    taxed: list[str] = field(default_factory=list)

    def of(self, booking: Booking) -> list[str]:
        if booking.kind == "vat":
            return self.taxed
        code = self.of_line.get((booking.cai, booking.text))
        return [code] if code and booking.kind == "invoiced" else []


def _codes_by_invoice(db: Connection, scope: Scope) -> dict[tuple[int, str | None], _Codes]:
    """By the journal entry that sent an invoice, and by the id under which that booked it."""
    found: dict[tuple[int, str | None], _Codes] = {}
    for outgoing, sent in _sent(db, scope):
        codes = _Codes()
        for group in sent.vat_groups:
            codes.of_line |= {(line.cai, line.description): group.code for line in group.lines}
            if group.vat:
                codes.taxed.append(group.code)
        found[outgoing.step, sent.document.id] = codes
        if sent.bill.kind == "invoice":  # one that follows a pro forma invoice keeps that one's id
            found.setdefault((outgoing.step, sent.bill.refers_to), codes)
    return found


def entries(db: Connection, scope: Scope) -> Report:
    """Every booking of the ledger. Those that put a line or VAT on an invoice have a VAT code."""
    since = [BOOKINGS.c.booked >= scope.month] if scope.month else []
    bookings = BOOKINGS.all(db, *scope.up_to_its_end(db), *since)
    names, numbers, chart = parties.names(db), vat_ids(db), scope.chart
    by_invoice = _codes_by_invoice(db, scope)
    rows: list[Row] = []
    for each in bookings:
        codes = by_invoice.get((each.step, each.invoice), _Codes()).of(each)
        rows.append(
            (
                *(getattr(each, name) for name in _OF_A_BOOKING),
                names.get(each.party or ""),
                numbers.get(each.party or ""),
                " ".join(chart.vat_code(each.book, code) for code in codes) or None,
                chart.number(each.book, each.debit, each.party),
                chart.number(each.book, each.credit, each.party),
            )
        )
    columns = ("payee" if name == "book" else name for name in _OF_A_BOOKING)
    return Report((*columns, "name", "vat_id", "vat_code", "debit_number", "credit_number"), rows)


def by_invoice(db: Connection, scope: Scope) -> Report:
    """The net amount and the VAT of each document and VAT code, for the VAT return.

    A pro forma invoice counts once its real invoice is issued, and a reissued one counts once.
    """
    scope.check_payee(db)
    numbers = vat_ids(db)
    rows_by_number: dict[str, list[Row]] = {}
    for _, sent in _sent(db, scope):
        bill, party = sent.bill, sent.document.receiver
        assert bill.issued is not None
        if bill.kind == "pro-forma" or (scope.month and bill.issued < scope.month):
            continue
        head = (bill.payee, sent.document.id, bill.kind, bill.issued, party, bill.customer_name)
        whose = (bill.customer_vat_id or numbers.get(party), sent.facts.customer.country or None)
        rows_by_number[sent.document.id] = [
            (
                *head,
                *whose,
                scope.chart.vat_code(bill.payee, group.code),
                plain(group.percent),
                group.net,
                group.vat,
            )
            for group in sent.vat_groups
        ]
    columns = ("payee", "invoice", "kind", "issued", "party", "name", "vat_id", "country")
    return Report(
        (*columns, "vat_code", "percent", "net", "vat"),
        [row for rows in rows_by_number.values() for row in rows],
    )
