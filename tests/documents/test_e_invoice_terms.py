"""Rare invoices by EN 16931: mixed VAT, odd quantities, direct debits and missing details."""

from dataclasses import replace
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from gateway.documents import vat
from gateway.documents.einvoice import factur_x, syntaxes
from gateway.documents.messages import Bill, BillLine, BillVat, Document, Kind
from gateway.documents.sent_invoice import Facts, SentInvoice
from gateway.market.addresses import Address
from tests.support.bank import PARTY_IBAN
from tests.support.einvoices import EInvoice, inside
from tests.support.files import APG, A


def line(net, percent=0, kind="capacity", mwh=None):
    amounts = {"net": Decimal(net), "vat_percent": Decimal(percent), "mwh": mwh and Decimal(mwh)}
    return BillLine(kind=kind, description="A line", month=date(2027, 3, 1), **amounts)


def ubl(*lines, country="DE", **more):
    """The lines' VAT must come out in whole cents."""
    rates = []
    for percent in {each.vat_percent for each in lines}:
        base = sum(each.net for each in lines if each.vat_percent == percent)
        rates.append(BillVat(percent=percent, net=base, vat=base * percent / 100))
    net, tax = sum(each.net for each in rates), sum(each.vat for each in rates)
    bill = Bill(
        kind="invoice",
        payee=APG,
        payee_name="Grid",
        payee_vat_id="ATU12345675",
        customer_name="Trader",
        customer_vat_id="DE136695976",
        issued=date(2027, 3, 1),
        due=date(2027, 3, 8),
        net=net,
        vat=tax,
        gross=net + tax,
        open=net + tax,
        lines=lines,
        rates=tuple(rates),
    )
    created = datetime(2027, 3, 1, tzinfo=UTC)
    document = Document(
        kind=Kind.INVOICE, id="N-1", receiver=A, created=created, bill=replace(bill, **more)
    )
    facts = Facts(payee=Address(country="AT"), customer=Address(country=country))
    invoice = SentInvoice(document, facts)
    inside(factur_x.render(invoice))
    return EInvoice(syntaxes.ubl(invoice))


@pytest.mark.parametrize(
    ("lines", "treatment", "categories"),
    [
        ([line(100, 20), line(5, kind="interest")], None, ["S", "E"]),
        ([line(100), line(5, kind="interest")], "reverse-charge", ["AE", "E"]),
        ([line(100), line(5, kind="interest")], "outside-scope", ["O"]),
        ([line(100), line(-10, 20), line(5, kind="interest")], "outside-scope", ["E", "S"]),
        ([line(100, "7.5"), line(-100, 20), line(500, 21)], None, ["S", "S", "S"]),
        ([line(100)], None, ["Z"]),
        ([line(100, 20), line(-100, 20)], None, ["S"]),
    ],
)
def test_lines_of_several_kinds_get_categories_that_may_stand_together(
    lines, treatment, categories
):
    taxes = ubl(*lines, vat_note=vat.NOTES.get(treatment, "")).taxes
    assert [category for category, _, _ in taxes] == categories


def test_quantity_times_price_is_the_lines_amount():
    made = ubl(line(100, 20, mwh=3), line(-50, 20, mwh="0.125"), line(0, 20, mwh=5), line(10, 20))
    parts = (made.all(name) for name in ("InvoicedQuantity", "PriceAmount", "BaseQuantity"))
    amounts = [
        Decimal(n) * Decimal(price) / Decimal(per) for n, price, per in zip(*parts, strict=True)
    ]
    assert amounts == [100, -50, 0, 10]


def test_a_direct_debit_names_its_mandate():
    debit = {"mandate": "M-1", "creditor_id": "AT61ZZZ01234567890", "customer_iban": PARTY_IBAN}
    made = ubl(line(100, 20), **debit)
    assert (made["PaymentMeansCode"], made["PaymentMandate/ID"]) == ("59", "M-1")


@pytest.mark.parametrize(("country", "number"), [("GR", "EL094259216"), ("XK", "")])
def test_countries_with_codes_of_their_own(country, number):
    made = ubl(line(100, 20), country=country, customer_vat_id=number)
    assert made.all("IdentificationCode") == ["AT", {"GR": "GR", "XK": "1A"}[country]]
