"""An invoice in the business terms of EN 16931, such as BT-1 for its number.

The library `factur-x` writes both syntaxes, UBL and CII, from these terms. Every amount is given as
text, so that none passes through a float.
"""

from decimal import Decimal
from typing import Any

from gateway.documents import invoice_words, vat
from gateway.documents.messages import BillLine
from gateway.documents.sent_invoice import SentInvoice
from gateway.errors import Refusal
from gateway.market.addresses import Address
from gateway.market.profile import ZERO, plain

Terms = dict[str, Any]

# Kinds of document, from UNTDID 1001
_PRO_FORMA, _INVOICE, _CREDIT_NOTE, _CORRECTED, _SELF_BILLED = "325", "380", "381", "384", "389"
# Means of payment, from UNTDID 4461
_NOT_DEFINED, _TRANSFER, _SEPA_DEBIT = "1", "30", "59"
_COUNTRY_CODES = {"XK": "1A"}  # the norm has a code of its own for Kosovo


def of(invoice: SentInvoice) -> Terms:
    """The invoice's terms. Refuses if it lacks a detail that the norm demands."""
    _refuse_gaps(invoice)
    bill = invoice.bill
    kind = _type_code(invoice)
    # Tieline writes what the TSO owes as negative. On these two kinds, it is positive.
    sign = -1 if kind in (_CREDIT_NOTE, _SELF_BILLED) else 1
    groups = invoice.vat_groups
    group_of = {line: group for group in groups for line in group.lines}
    terms: Terms = {
        "BT-1": invoice.document.id,
        "BT-2": bill.issued,
        "BT-3": kind,
        "BT-5": "EUR",
        "BT-9": bill.due,
        "BT-10": invoice.document.receiver,
        "BT-20": invoice_words.how_to_pay(invoice.document, invoice.facts),
        "BG-1": [{"BT-22": note} for note in invoice_words.notes(bill, invoice.facts)],
        "BG-3": _earlier_invoices(invoice),
        "BG-23": [_breakdown(group, sign) for group in groups],
        "BG-25": [
            _line(number, line, group_of[line], sign) for number, line in enumerate(bill.lines, 1)
        ],
        "BT-106": _amount(bill.net, sign),
        "BT-109": _amount(bill.net, sign),
        "BT-110": _amount(bill.vat, sign),
        "BT-112": _amount(bill.gross, sign),
        "BT-113": _amount(bill.settled, sign),
        "BT-115": _amount(bill.open, sign),
    }
    if bill.delivery:
        days = bill.delivery.days()
        terms["BT-73"], terms["BT-74"] = days[0], days[-1]
    terms["BT-72"] = terms.get("BT-74", bill.issued)  # a supply is complete when its period ends
    terms |= _seller_and_buyer(invoice) | _payment(invoice)
    if groups[0].category == vat.NOT_SUBJECT:
        _move_vat_numbers(terms)
    return terms


def _refuse_gaps(invoice: SentInvoice) -> None:
    gaps = [gap for gap in invoice.gaps if gap.breaks_the_norm]
    if not gaps:
        return
    remedies = {
        "payee": f"Complete the [[payee]] table of {invoice.bill.payee} in office.toml.",
        "party": f"Use `gateway party billing {invoice.document.receiver}`.",
    }
    raise Refusal(
        f"{invoice.document.id} cannot be an e-invoice without {' and '.join(map(str, gaps))}. "
        + " ".join(dict.fromkeys(remedies[gap.whose] for gap in gaps))
    )


def _type_code(invoice: SentInvoice) -> str:
    """A credit advice is no tax document, as the holder writes that. So it counts as pro forma."""
    if invoice.facts.self_billed:
        return _SELF_BILLED
    if invoice.bill.kind in ("pro-forma", "credit-advice"):
        return _PRO_FORMA
    if invoice.bill.kind == "credit-note":
        return _CREDIT_NOTE
    return _CORRECTED if invoice.facts.reissued else _INVOICE


def _amount(amount: Decimal | None, sign: int) -> str:
    return f"{amount * sign if amount else ZERO:.2f}"


def _earlier_invoices(invoice: SentInvoice) -> list[Terms]:
    earlier: list[Terms] = []
    if invoice.bill.refers_to:
        earlier.append({"BT-25": invoice.bill.refers_to, "BT-26": invoice.facts.referred_issued})
    if invoice.facts.reissued:
        earlier.append({"BT-25": invoice.document.id, "BT-26": invoice.bill.issued})
    return earlier


def _seller_and_buyer(invoice: SentInvoice) -> Terms:
    bill, facts = invoice.bill, invoice.facts
    tso = _company(bill.payee_name, bill.payee, bill.payee_vat_id, facts.payee)
    party = _company(
        bill.customer_name, invoice.document.receiver, bill.customer_vat_id, facts.customer
    )
    return {"BG-4": party, "BG-7": tso} if facts.self_billed else {"BG-4": tso, "BG-7": party}


def _company(name: str, eic: str, vat_id: str, address: Address) -> Terms:
    """The norm has three lines for an address, so the third takes all further ones."""
    lines = [address.street] if address.street else list(address.lines)
    return {
        "name": name,
        "identifiers": {None: eic},
        "vat_identifier": vat_id,
        "addr_l1": "".join(lines[:1]),
        "addr_l2": "".join(lines[1:2]),
        "addr_l3": ", ".join(lines[2:]),
        "postcode": address.postcode,
        "city": address.town,
        "country_code": _COUNTRY_CODES.get(address.country, address.country),
    }


def _move_vat_numbers(terms: Terms) -> None:
    """An invoice that is not subject to VAT may have no VAT identifiers (BR-O-02).

    The seller's number goes in as its tax registration, and the buyer's as a note.
    """
    terms["BG-4"]["tax_identifier"] = terms["BG-4"].pop("vat_identifier")
    if number := terms["BG-7"].pop("vat_identifier"):
        terms["BG-1"].append({"BT-22": f"The buyer's VAT number is {number}."})


def _payment(invoice: SentInvoice) -> Terms:
    bill = invoice.bill
    terms = {"BT-81": _NOT_DEFINED, "BT-83": invoice.document.id}
    if (bill.gross or ZERO) < 0:
        if bill.customer_iban:
            terms |= {"BT-81": _TRANSFER, "BT-84": bill.customer_iban}
    elif bill.mandate:
        terms["BT-81"] = _SEPA_DEBIT
        terms |= {"BT-89": bill.mandate, "BT-90": bill.creditor_id, "BT-91": bill.customer_iban}
    elif bill.payee_iban:
        terms |= {"BT-81": _TRANSFER, "BT-84": bill.payee_iban, "BT-86": bill.payee_bic}
    return terms


def _rate(group: vat.Group) -> str | None:
    return None if group.category == vat.NOT_SUBJECT else plain(group.percent)


def _breakdown(group: vat.Group, sign: int) -> Terms:
    return {
        "BT-116": _amount(group.net, sign),
        "BT-117": _amount(group.vat, sign),
        "BT-118": group.category,
        "BT-119": _rate(group),
        "BT-120": group.reason,
        "BT-121": group.reason_code,
    }


def _line(number: int, line: BillLine, group: vat.Group, sign: int) -> Terms:
    """A price may not be negative (BR-27), so a netted credit has a negative quantity.

    Where no price per MWh gives the amount exactly, the price is that of all the line's MWh.
    """
    net = (line.net or ZERO) * sign
    quantity = abs(line.mwh) if line.mwh else Decimal(1)
    price, price_is_for = round(abs(net) / quantity, 2), Decimal(1)
    if price * quantity != abs(net):
        price, price_is_for = abs(net), quantity
    return {
        "BT-126": str(number),
        "BT-129": plain(-quantity if net < 0 else quantity),
        "BT-130": "MWH" if line.mwh else "C62",  # C62 is "one"
        "BT-131": _amount(line.net, sign),
        "BT-146": f"{price:.2f}",
        "BT-149": plain(price_is_for),
        "BT-151": group.category,
        "BT-152": _rate(group),
        "BT-153": line.description,
        "BT-154": invoice_words.source(line, with_month=True),
    }
