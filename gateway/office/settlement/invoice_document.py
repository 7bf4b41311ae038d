"""The document of an invoice or a credit note."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from gateway.documents.messages import Bill, BillLine, BillVat, Document, Kind
from gateway.documents.sent_invoice import Facts, SentInvoice
from gateway.documents.vat import NOTES
from gateway.engine.step import Label
from gateway.market import billing, money
from gateway.market.addresses import Address
from gateway.market.profile import ZERO
from gateway.market.rulebook import Area
from gateway.market.time import DeliveryPeriod, Horizon, Interval, day_of
from gateway.office.accounts import books
from gateway.office.accounts.charges import CAPACITY, CREDITS, FORFEITURE
from gateway.office.common.step import Step
from gateway.office.settlement import sent_invoices
from gateway.store import invoices
from gateway.store.invoices import CHARGES, INVOICES, Charge, Invoice, Paper
from gateway.store.parties import PARTIES

_SERIES = {
    Paper.PRO_FORMA: "-PF",
    Paper.CREDIT_NOTE: "-CN",
    Paper.CREDIT_ADVICE: "-CA",
    Paper.REPAYMENT: "-RP",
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
        spans.append(month.interval.overlap(period.interval) or month.interval)
    return Interval(min(span.start for span in spans), max(span.end for span in spans))


def send(step: Step, invoice: Invoice, refers_to: str = "", description: str = "") -> None:
    """Send an invoice or a credit note to its party.

    The header sums up the leading lines: those for capacity, or all where there are none. The
    credits that were netted follow them.
    """
    every = CHARGES.all(step.db, invoice=invoice.id)
    leading = _leading_lines(invoice, every)
    lines = [*leading, *(line for line in every if line not in leading)]
    rates = vat_by_rate(step, lines)
    left = invoices.open_amount(step.db, invoice)
    more = f", and {len(lines) - 1} more lines" if len(lines) > 1 else ""
    bill = Bill(
        kind=invoice.kind,
        refers_to=refers_to,
        payee=invoice.book,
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
        vat_note=_vat_note(step, invoice, lines),
        gross=invoice.gross,
        settled=invoice.gross - left,
        open=left,
        lines=tuple(map(_line, lines)),
        rates=tuple(rates),
    )
    document = Document(kind=Kind.INVOICE, id=invoice.number, bill=bill)
    referred = INVOICES.first(step.db, number=refers_to) if refers_to else None
    facts = Facts(
        payee=Address(),
        customer=Address(),
        referred_issued=_day_of_issue(step, referred) if referred else None,
        untaxed=tuple(sorted({line.kind for line in lines if _is_untaxed(step, line)})),
        self_billed=_is_self_billed(step, invoice, lines),
    )
    queue(step, invoice, with_present_details(step, invoice, SentInvoice(document, facts)))


def queue(step: Step, invoice: Invoice, paper: SentInvoice) -> None:
    """Put an invoice's document into the outbox, and keep what its e-invoice needs besides."""
    tag = "INV" if invoice.kind in (Paper.INVOICE, Paper.PRO_FORMA) else "CRN"
    assert paper.bill.delivery is not None
    step.send(invoice.party, paper.document, Label(day_of(paper.bill.delivery.start), "AUC", tag))
    sent_invoices.keep_facts(step.db, step.sent[-1], paper.facts)


def with_present_details(step: Step, invoice: Invoice, paper: SentInvoice) -> SentInvoice:
    """The document with today's names, addresses, VAT numbers and accounts."""
    payee = books.payee(step, invoice.book)
    customer = books.details(step, invoice.party)
    creditor_id = mandate = ""
    if invoice.by_debit and payee.creditor_id and customer.mandate:
        creditor_id = payee.creditor_id
        mandate = customer.mandate
    facts = replace(
        paper.facts,
        payee=sent_invoices.payee_address(step, invoice, payee),
        customer=customer.postal,
    )
    bill = replace(
        paper.bill,
        payee_name=payee.name or _collector(step, invoice).tso_name,
        payee_address=facts.payee.printed(),
        payee_vat_id=payee.vat_id or "",
        payee_iban=payee.iban or "",
        payee_bic=payee.bic or "",
        creditor_id=creditor_id,
        customer_name=PARTIES.one(step.db, eic=invoice.party).name,
        customer_address=facts.customer.printed(),
        customer_vat_id=customer.vat_id or "",
        customer_iban=customer.iban or "",
        mandate=mandate,
    )
    return SentInvoice(replace(paper.document, bill=bill), facts)


def _collector(step: Step, invoice: Invoice) -> Area:
    return books.rules_of(step, invoice).collector(invoice.direction)


def _day_of_issue(step: Step, invoice: Invoice) -> date | None:
    """An invoice that has followed a pro forma one bears a later date than that."""
    if invoice.number == invoice.id:
        return invoice.issued
    sent = sent_invoices.find(step.db, invoice.party, invoice.number)
    return sent.bill.issued if sent else None


def _is_untaxed(step: Step, line: Charge) -> bool:
    """Whether a line bears no VAT, whoever the party is.

    Claims such as interest or a re-auction's loss are damages, and no price of a supply. For
    credits, the rulebook decides.
    """
    if line.corrects is not None:
        return _is_untaxed(step, CHARGES.one(step.db, id=line.corrects))
    if line.kind not in CREDITS:
        return line.kind not in (CAPACITY, FORFEITURE)
    terms = billing.credits_for(books.rules_of(step, line), line.direction, line.horizon)
    return line.kind in terms.without_vat


def _vat_note(step: Step, invoice: Invoice, lines: Sequence[Charge]) -> str:
    """Why this party is charged no VAT on lines that would otherwise bear it.

    A correction has the reason of its invoice, whatever the party's treatment is by now. A refund
    that bears no VAT because the price bore none has the reason of the right's last invoice.
    """
    exempt = [line for line in lines if not line.vat_percent and not _is_untaxed(step, line)]
    if not exempt:
        return ""
    exemption = books.vat_exemption(step, invoice.party, _collector(step, invoice).zone)
    name = corrected(step, lines)
    if exemption and not name:
        return NOTES[exemption]
    number = INVOICES.one(step.db, id=name).number if name else None
    rights = {line.cai for line in exempt}
    for sent in sent_invoices.of_party(step.db, invoice.party):
        of_the_right = any(line.cai in rights for line in sent.bill.lines)
        if sent.bill.vat_note and (sent.document.id == number if number else of_the_right):
            return sent.bill.vat_note
    return NOTES[exemption] if exemption else ""


def _is_self_billed(step: Step, invoice: Invoice, lines: Sequence[Charge]) -> bool:
    """Whether the TSO writes the holder's invoice for its credits, as the two have agreed.

    The holder is then the supplier. The VAT that the office books is that of its supply only if
    the holder is in the TSO's country, or if the charge is reversed.
    """
    holder = books.details(step, invoice.party)
    only_credits = all(line.kind in CREDITS and line.corrects is None for line in lines)
    if not (holder.self_billing and only_credits and invoice.gross < 0):
        return False
    supplies = [line for line in lines if not _is_untaxed(step, line)]
    if not supplies:
        return False
    if holder.postal.country == _collector(step, invoice).zone:
        return all(line.vat_percent for line in supplies)
    return holder.vat == "reverse-charge" and not invoice.vat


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
