"""The document of an invoice or a credit note."""

from collections.abc import Sequence
from decimal import Decimal

from gateway.documents.messages import Bill, BillLine, BillVat, Document, Kind
from gateway.engine.step import Label
from gateway.market import money
from gateway.market.profile import ZERO
from gateway.market.time import DeliveryPeriod, Horizon, Interval, day_of
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.store import invoices
from gateway.store.invoices import CHARGES, Charge, Invoice, Paper
from gateway.store.parties import PARTIES

_SERIES = {
    Paper.PRO_FORMA: "-PF",
    Paper.CREDIT_NOTE: "-CN",
    Paper.CREDIT_ADVICE: "-CA",
    Paper.REPAYMENT: "-RP",
}
_VAT_NOTES = {
    "reverse-charge": "Reverse charge: the customer accounts for the VAT "
    "(Directive 2006/112/EC, article 196).",
    "outside-scope": "No VAT is charged: the place of supply is outside the issuer's country.",
}


def next_number(step: Step, zone: str, kind: Paper) -> str:
    """The next number of a kind of document, such as `AT-CN-2011-00003` for a credit note."""
    return invoices.next_number(step.db, f"{zone}{_SERIES.get(kind, '')}-{day_of(step.at).year}")


def corrected(step: Step, lines: Sequence[Charge]) -> str | None:
    """The invoice that these lines correct, if they do."""
    number = lines[0].corrects
    return None if number is None else CHARGES.one(step.db, id=number).invoice


def vat_by_rate(step: Step, lines: Sequence[Charge]) -> list[BillVat]:
    """The VAT on these lines, rounded once for each rate.

    A correction takes off just so much that the VAT of what remains of its invoice is right.
    """
    before = _lines_before_correction(step, lines)
    rates = []
    for percent in sorted({line.vat_percent or ZERO for line in lines}, reverse=True):
        base = sum((line.net for line in before if line.vat_percent == percent), ZERO)
        net = sum((line.net for line in lines if line.vat_percent == percent), ZERO)
        vat = money.percent_of(base + net, percent) - money.percent_of(base, percent)
        rates.append(BillVat(percent=percent, net=net, vat=vat))
    return rates


def _lines_before_correction(step: Step, lines: Sequence[Charge]) -> list[Charge]:
    """The lines of the invoice that these lines correct, with its earlier corrections."""
    name = corrected(step, lines)
    if not name:
        return []
    original = CHARGES.all(step.db, invoice=name)
    corrects_it = CHARGES.c.corrects.in_([line.id for line in original])
    is_earlier = CHARGES.c.id < lines[0].id
    return original + CHARGES.all(step.db, corrects_it, is_earlier, party=lines[0].party)


def _delivery(step: Step, lines: Sequence[Charge]) -> Interval:
    spans = []
    for line in lines:
        period = step.auction(line.auction).period
        month = DeliveryPeriod(Horizon.MONTHLY, line.month)
        spans.append((month if period.horizon.long_term else period).interval)
    return Interval(min(span.start for span in spans), max(span.end for span in spans))


def send(step: Step, invoice: Invoice, refers_to: str = "", description: str = "") -> None:
    """Send an invoice or a credit note to its party.

    The header sums up the leading lines: those for capacity, or all where there are none. The
    credits that were netted follow them.
    """
    every = CHARGES.all(step.db, invoice=invoice.id)
    leading = _leading_lines(invoice, every)
    lines = [*leading, *(line for line in every if line not in leading)]
    collector = books.rules_of(step, invoice).collector(invoice.direction)
    payee = books.payee(step, invoice.book)
    customer = books.details(step, invoice.party)
    rates = vat_by_rate(step, lines)
    left = invoices.open_amount(step.db, invoice)
    exemption = books.vat_exemption(step, invoice.party, collector.zone)
    creditor_id = mandate = ""
    if invoice.by_debit and payee.creditor_id and customer.mandate:
        creditor_id = payee.creditor_id
        mandate = customer.mandate
    more = f", and {len(lines) - 1} more lines" if len(lines) > 1 else ""
    bill = Bill(
        kind=invoice.kind,
        refers_to=refers_to,
        payee=invoice.book,
        payee_name=payee.name or collector.tso_name,
        payee_address=payee.postal.printed(),
        payee_vat_id=payee.vat_id or "",
        payee_iban=payee.iban or "",
        payee_bic=payee.bic or "",
        creditor_id=creditor_id,
        customer_name=PARTIES.one(step.db, eic=invoice.party).name,
        customer_address=customer.postal.printed(),
        customer_vat_id=customer.vat_id or "",
        customer_iban=customer.iban or "",
        mandate=mandate,
        issued=day_of(step.at),
        due=max(invoice.due, day_of(step.at)),
        method="direct debit" if invoice.by_debit else "bank transfer",
        auction=invoice.auction or "",
        cai=invoice.cai or "",
        delivery=_delivery(step, leading),
        description=f"{description or lines[0].text + more} ({invoice.article})",
        mwh=sum((line.mwh or Decimal(0) for line in leading), ZERO),
        net=invoice.net,
        vat_percent=rates[0].percent,
        vat=invoice.vat,
        vat_note=_VAT_NOTES[exemption] if exemption and not invoice.vat else "",
        gross=invoice.gross,
        settled=invoice.gross - left,
        open=left,
        lines=tuple(map(_line, lines)),
        rates=tuple(rates),
    )
    tag = "INV" if invoice.kind in (Paper.INVOICE, Paper.PRO_FORMA) else "CRN"
    assert bill.delivery is not None
    document = Document(kind=Kind.INVOICE, id=invoice.number, bill=bill)
    step.send(invoice.party, document, Label(day_of(bill.delivery.start), "AUC", tag))


def _leading_lines(invoice: Invoice, lines: list[Charge]) -> list[Charge]:
    if invoice.horizon:
        leading = [line for line in lines if line.kind == "capacity"]
    else:
        leading = [line for line in lines if line.kind != "capacity"]
    return leading or lines


def _line(charge: Charge) -> BillLine:
    return BillLine(
        kind=charge.kind,
        auction=charge.auction,
        cai=charge.cai,
        month=charge.month,
        description=charge.text,
        article=charge.article,
        mwh=charge.mwh,
        net=charge.net,
        vat_percent=charge.vat_percent,
    )
