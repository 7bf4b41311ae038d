"""Invoices as they were sent, read back from the outbox."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from pydantic import TypeAdapter
from sqlalchemy import Connection

from gateway.config.office import Payee
from gateway.documents.messages import Bill, BillLine, BillVat, Kind
from gateway.documents.read import read
from gateway.documents.sent_invoice import Facts, SentInvoice
from gateway.errors import Refusal
from gateway.market.addresses import Address, known_country
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.store import blobs, invoices
from gateway.store.invoice_facts import INVOICE_FACTS, InvoiceFacts
from gateway.store.invoices import Invoice
from gateway.store.outbox import OUTBOX, Outgoing


@cache
def _json() -> TypeAdapter[Facts]:
    return TypeAdapter(Facts)


def keep_facts(db: Connection, outgoing: Outgoing, facts: Facts) -> None:
    """Store what the XML of an invoice that is being sent has no element for."""
    if same_xml := INVOICE_FACTS.first(db, document=outgoing.sha):
        INVOICE_FACTS.remove(db, same_xml)
    INVOICE_FACTS.add(db, InvoiceFacts(outgoing.sha, _json().dump_json(facts).decode()))


def of(db: Connection, outgoing: Outgoing) -> SentInvoice:
    """The invoice in an outgoing document, whichever version of Tieline has sent it."""
    document = read(blobs.get(db, outgoing.sha)).document
    assert document is not None
    assert document.bill is not None
    bill = document.bill
    if stored := INVOICE_FACTS.first(db, document=outgoing.sha):
        return SentInvoice(document, _json().validate_json(stored.facts))
    facts = Facts(
        payee=_from_text(bill.payee_address, bill.payee_vat_id),
        customer=_from_text(bill.customer_address, bill.customer_vat_id),
    )
    return SentInvoice(replace(document, bill=bill if bill.lines else _with_a_line(bill)), facts)


def _from_text(address: str, vat_id: str) -> Address:
    return Address(lines=tuple(address.splitlines()), country=known_country(vat_id[:2]))


def _with_a_line(bill: Bill) -> Bill:
    """The earliest invoices have only a header, which stands for their one line."""
    line = BillLine(
        kind="capacity",
        auction=bill.auction,
        cai=bill.cai,
        month=day_of(bill.delivery.start).replace(day=1) if bill.delivery else None,
        description=bill.description,
        mwh=bill.mwh,
        net=bill.net,
        vat_percent=bill.vat_percent,
    )
    return replace(
        bill,
        kind="credit-note" if (bill.gross or ZERO) < 0 else "invoice",
        lines=(line,),
        rates=(BillVat(percent=bill.vat_percent, net=bill.net, vat=bill.vat),),
        settled=ZERO,
        open=bill.gross,
    )


def of_party(db: Connection, party: str) -> Iterator[SentInvoice]:
    """The last copy of each of a party's invoices, the newest first."""
    seen = set()
    for outgoing in reversed(OUTBOX.all(db, party=party, kind=Kind.INVOICE)):
        sent = of(db, outgoing)
        if sent.document.id not in seen:
            seen.add(sent.document.id)
            yield sent


def find(db: Connection, party: str, number: str) -> SentInvoice | None:
    return next((sent for sent in of_party(db, party) if sent.document.id == number), None)


def known(db: Connection, party: str, number: str) -> SentInvoice:
    sent = find(db, party, number)
    if sent is None:
        raise Refusal(
            f"{number} was not sent as an invoice or a credit note. "
            f"See `gateway outbox list --party {party}`."
        )
    return sent


def payee_address(step: Step, invoice: Invoice, payee: Payee) -> Address:
    """The collecting TSO's present address. Unless it names a country, that is its zone."""
    address = payee.postal
    zone = books.rules_of(step, invoice).collector(invoice.direction).zone
    return replace(address, country=address.country or known_country(zone))


def completed(step: Step, sent: SentInvoice, payee: Payee | None = None) -> SentInvoice:
    """The invoice with its gaps filled from today's details. Nothing that it said is changed.

    A `payee` takes the place of the one in the adopted settings.
    """
    invoice = invoices.named(step.db, sent.document.id)
    if invoice is None:
        return sent
    bill = sent.bill
    payee = payee or books.payee(step, invoice.book)
    customer = books.details(step, invoice.party)
    facts = replace(
        sent.facts,
        payee=_fuller(sent.facts.payee, payee_address(step, invoice, payee)),
        customer=_fuller(sent.facts.customer, customer.postal),
    )
    if not bill.payee_iban:
        bill = replace(bill, payee_iban=payee.iban or "", payee_bic=payee.bic or "")
    bill = replace(
        bill,
        payee_address=bill.payee_address or facts.payee.printed(),
        payee_vat_id=bill.payee_vat_id or payee.vat_id or "",
        customer_address=bill.customer_address or facts.customer.printed(),
        customer_vat_id=bill.customer_vat_id or customer.vat_id or "",
    )
    return SentInvoice(replace(sent.document, bill=bill), facts)


def _fuller(then: Address, now: Address) -> Address:
    """Today's address if the invoice had none or the same one. Otherwise the invoice's own."""
    if then.printed() in ("", now.printed()):
        return replace(now, country=now.country or then.country)
    return replace(then, country=then.country or now.country)
