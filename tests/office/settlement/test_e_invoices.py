"""Every kind of invoice and credit note by EN 16931, and the details that they need."""

import io
import shutil
from decimal import Decimal

import pytest
from pypdf import PdfReader

from tests.support import oracle
from tests.support.bank import ACCOUNTS, PARTY_IBAN, alerts, papers
from tests.support.cable import NL_TSO, Sale, between
from tests.support.einvoices import EInvoice, broken_rules, exported, inside
from tests.support.files import APG, ELES, A, B, C, D, order
from tests.support.office import Office

PAYEES = f"""
[[payee]]
tso = "{APG}"
name = "Example Grid AG"
street = "Musterstraße 1"
postcode = "1010"
town = "Wien"
vat_id = "ATU12345675"
iban = "{ACCOUNTS[APG]}"
creditor_id = "AT61ZZZ01234567890"

[[payee]]
tso = "{ELES}"
address = ["Example Omrežje", "Floor 2", "Vzorčna ulica 2", "1000 Ljubljana"]
vat_id = "SI12345679"
iban = "{ACCOUNTS[ELES]}"
"""
ADDRESS = ("--street", "Čopova <3> & Co", "--postcode", "1000", "--town", "Žilina")
SELLER, BUYER = "AccountingSupplierParty/Party", "AccountingCustomerParty/Party"


def configure(office, text):
    with office.config.open("a", encoding="utf-8") as config:
        config.write(text)


def complete(office):
    """A is in Austria, B in Germany, C in Switzerland and D in Slovenia."""
    configure(office, PAYEES)
    for party, *details in (
        (A, "--vat-id", "ATU99999993", "--iban", PARTY_IBAN),
        (B, "--vat-id", "DE136695976", "--vat", "reverse-charge"),
        (C, "--country", "CH", "--vat", "outside-scope"),
        (D, "--vat-id", "SI99999994"),
    ):
        office.do("party", "billing", party, *ADDRESS, *details)
    return office


def last(office, party):
    return exported(office, papers(office, "id", party=party)[-1])


def test_vat_at_home_reverse_charge_and_outside_the_eu_with_netted_credits(offices):
    office = complete(offices("at-si-2010"))
    office.sell({A: 10, B: 10, C: 10}, "AT-SI", "2027", "1.00")
    home, abroad, outside = (last(office, party) for party in (A, B, C))
    # 10 MW x (744 + 672) h x 1.00
    assert (home.type, home.taxes) == ("380", [("S", "14160.00", "2832.00")])
    assert (home.all("InvoicedQuantity"), home.all("PriceAmount")) == (
        ["7440", "6720"],
        ["1.00"] * 2,
    )
    assert home[f"{BUYER}/PostalAddress/StreetName"] == "Čopova <3> & Co"
    assert home[f"{SELLER}/PostalAddress/CityName"] == "Wien"
    assert abroad.taxes == [("AE", "14160.00", "0.00")]
    assert abroad[f"{BUYER}/PartyTaxScheme/CompanyID"] == "DE136695976"
    assert outside.taxes == [("O", "14160.00", "0.00")]
    assert outside[f"{SELLER}/PartyTaxScheme/CompanyID"] == "ATU12345675"

    # The check can fail.
    content = (office.home / "e.xml").read_bytes()
    assert any("BR-CO-10" in rule for rule in broken_rules(content.replace(b"7440.00", b"7440.01")))

    office.run("2027-01-01T00:00")
    office.pay_all()
    office.send(APG, order(15, "2027-01-10", direction="AT-SI"))
    office.do("party", "billing", B, "--vat", "standard")
    office.run("2027-02-01T00:00")
    # April's 7,200.00, less 5 MW x 24 h that were cut
    netted = last(office, A)
    assert netted.all("InvoiceLine/LineExtensionAmount") == ["7200.00", "-120.00"]
    assert netted.taxes == [("S", "7080.00", "1416.00")]
    # B's price now bears VAT, and the refund of one that bore none does not.
    assert last(office, B).taxes == [("S", "7200.00", "1440.00"), ("AE", "-120.00", "0.00")]

    lines = office.json("report", "vat", "--month", "2027-02")
    assert [(each["party"], each["vat_code"], each["net"], each["vat"]) for each in lines] == [
        (A, "S20", "7080.00", "1416.00"),
        (B, "S20", "7200.00", "1440.00"),
        (B, "AE", "-120.00", "0.00"),
        (C, "O", "7080.00", "0.00"),
    ]
    office.audit()


def test_a_correction_keeps_the_vat_reason_of_its_invoice_and_interest_bears_none(offices):
    office = complete(offices("at-si-2010"))
    office.sell({A: 1, B: 1}, "AT-SI", price="2.03", pay=False)
    office.do("party", "billing", B, "--vat", "standard")
    for name in papers(office, "id"):
        office.do("invoice", "dispute", name, "--reason", "Why")
        office.do("invoice", "decide", name, "--reason", "Agreed", "--credit", "100.02")
    note = last(office, A)
    # 20 % of 1,508.29 are 301.66, and of the 1,408.27 that remain 281.65.
    assert (note.type, note.taxes) == ("381", [("S", "100.02", "20.01")])
    assert note["InvoiceDocumentReference/ID"] == "AT-2027-00001"
    assert note["InvoiceDocumentReference/IssueDate"] == "2027-02-15"
    assert (note["PrepaidAmount"], note["PayableAmount"]) == ("120.03", "0.00")
    assert last(office, B).taxes == [("AE", "100.02", "0.00")]

    office.run("2027-02-24T10:00")
    office.do("payment", "record", "AT-2027-00001")
    office.do("payment", "record", "AT-2027-00002")
    office.run("2027-03-01T00:00")
    (amount,) = office.amounts(A, "interest")
    assert last(office, A).taxes == [("O", amount, "0.00")]


def test_pro_forma_invoices_and_credit_advices(offices):
    office = complete(offices("at-si-2010"))
    office.sell({A: 10, B: 10}, "SI-AT", price="1.00", pay=False)
    pro_forma = last(office, A)
    assert (pro_forma.type, pro_forma["PayeeFinancialAccount/ID"]) == ("325", ACCOUNTS[ELES])
    assert (
        pro_forma[f"{SELLER}/PostalAddress/AddressLine/Line"] == "Vzorčna ulica 2, 1000 Ljubljana"
    )
    office.pay_all()
    real = last(office, A)
    assert (real.type, real["PayableAmount"]) == ("380", "0.00")
    assert real["InvoiceDocumentReference/ID"] == "SI-PF-2027-00001"

    office.send(ELES, order(10, direction="SI-AT", sender=ELES))
    office.run("2027-04-01T00:00")
    # The rulebook puts no VAT on ELES's compensation, so none is reversed for B either.
    for advice in (last(office, A), last(office, B)):
        assert (advice.type, advice.taxes) == ("325", [("O", "-120.00", "0.00")])
        assert "This is no invoice" in advice["PaymentTerms/Note"]
    declared = sum(Decimal(each["vat"]) for each in office.json("report", "vat"))
    (booked,) = (e for e in office.json("report", "trial-balance") if e["account"] == "vat")
    assert declared == -Decimal(booked["closing"]) == Decimal("1634.60")  # 22 % of 7,430


def test_a_holder_that_has_agreed_to_self_billing_is_the_seller_of_what_it_gives_back(offices):
    office = complete(offices("at-ch-har"))
    assert "needs the party's VAT number" in office.refused("party", "billing", C, "--self-billing")
    office.do(
        "party", "billing", C, "--vat-id", "SI99999994", "--country", "SI", "--vat", "standard"
    )
    for party in (A, B, C):
        office.do("party", "billing", party, "--self-billing")
    office.sell({A: 1, B: 1, C: 1}, "AT-CH", price="1.00")
    office.run("2027-04-01T00:00")  # nothing was nominated, and all is paid for
    home, reversed_charge, abroad = (last(office, party) for party in (A, B, C))
    assert (home.type, home.taxes) == ("389", [("S", "743.00", "148.60")])
    assert home[f"{SELLER}/PartyTaxScheme/CompanyID"] == "ATU99999993"
    assert home[f"{BUYER}/PartyTaxScheme/CompanyID"] == "ATU12345675"
    assert home["PayeeFinancialAccount/ID"] == PARTY_IBAN
    assert (reversed_charge.type, reversed_charge.taxes) == ("389", [("AE", "743.00", "0.00")])
    assert abroad.type == "381"  # a Slovenian seller cannot charge the Austrian VAT that is booked


def test_each_party_is_sent_what_it_has_chosen(offices):
    office = offices("at-ch-har")
    assert "needs the party's --country" in office.refused(
        "party", "billing", A, "--invoices-as", "ubl"
    )
    complete(office)
    office.do("party", "billing", A, "--invoices-as", "ubl")
    office.do("party", "billing", B, "--invoices-as", "factur-x")
    office.sell({A: 1, B: 1, C: 1}, "AT-CH", price="1.00", pay=False)

    def sent(party):
        paths = office.home.glob(f"outbox/{party}/*_INV_*")
        return {path.name.partition(".")[2]: path.read_bytes() for path in paths}

    assert [sorted(sent(party)) for party in (A, B, C)] == [
        ["pdf", "ubl.xml", "xml"],
        ["pdf", "xml"],
        ["pdf", "xml"],
    ]
    assert EInvoice(sent(A)["ubl.xml"])["TaxInclusiveAmount"] == "891.60"
    assert not PdfReader(io.BytesIO(sent(C)["pdf"])).attachments
    hybrid = sent(B)["pdf"]
    assert inside(hybrid)["GrandTotalAmount"] == "743.00"
    pdf = PdfReader(io.BytesIO(hybrid))
    assert (pdf.xmp_metadata.pdfaid_part, pdf.xmp_metadata.pdfaid_conformance) == ("3", "B")
    assert pdf.root_object["/OutputIntents"][0]["/DestOutputProfile"].get_data()[36:40] == b"acsp"
    for font in pdf.pages[0]["/Resources"]["/Font"].values():
        assert "/FontFile2" in font["/FontDescriptor"]

    # A move changes no invoice that has gone out.
    office.do("party", "billing", B, "--town", "Bonn", "--street", "Neuer Weg 1")
    copy = office.home / "copy.pdf"
    office.do("invoice", "show", "AT-2027-00002", "--factur-x", copy)
    assert copy.read_bytes() == hybrid


def test_missing_details_are_named_beforehand_and_the_invoices_can_be_reissued(offices):
    office = offices("at-ch-2011")
    office.edit(office.config, "alert_on_missing_details = false", "")
    warnings = {each["check"]: each["detail"] for each in office.json("doctor")}  # exits with 0
    assert "no [[payee]] table" in warnings[f"payee {APG}"]
    assert "address and country" in warnings[f"billing of {A}"]
    office.run()
    assert alerts(office) == ""
    office.open_auction("APRIL", "2027-04")
    assert all(eic in alerts(office) for eic in (APG, A, B, C, D))

    office.do("party", "billing", B, "--country", "DE", "--invoices-as", "ubl")
    office.sell({A: 1, B: 1}, "AT-CH", "2027-05", "1.00", pay=False)
    name, file = "AT-2027-00001", office.home / "e.xml"
    assert "goes without its e-invoice" in alerts(office)
    assert "the payee's IBAN" in office.json("invoice", "show", name)["lacks"]
    refusal = office.refused("invoice", "show", name, "--ubl", file)
    assert "the payee's VAT number and the party's country" in refusal
    assert not file.exists()
    assert "already has today's details" in office.refused("invoice", "reissue", name)

    complete(office)
    office.do("payment", "record", name, "--amount", "92.80")
    assert exported(office, name).type == "380"
    office.news(A)
    ledger = office.json("report", "ledger"), office.json("report", "vat")[0]["vat"]
    reissued = office.do("invoice", "reissue", "--incomplete").out
    assert reissued == f"Reissued {name}.\nReissued AT-2027-00002.\n"
    again = office.news(A).one("INV")
    assert [again[f"Details/{key}"] for key in ("gross", "open", "payeeVatId")] == [
        "892.80",
        "800.00",
        "ATU12345675",
    ]
    assert (again["number"], exported(office, name).type) == (name, "384")
    assert last(office, B).taxes == [("S", "744.00", "148.80")]  # the VAT stays as it was booked
    first, _ = office.json("report", "vat")
    assert (office.json("report", "ledger"), first["vat"]) == ledger
    assert (alerts(office), office.json("invoice", "show", name)["lacks"]) == ("", [])
    assert "No document lacks" in office.do("invoice", "reissue", "--incomplete").out
    office.audit()


def test_the_ledger_has_names_vat_codes_and_the_accountants_own_numbers(offices):
    office = complete(offices("at-ch-2011"))
    configure(
        office,
        f"""
[[ledger]]
accounts = {{ receivable = 2000, vat = "3500", congestion-income = "4000" }}
vat_codes = {{ AE = "RC" }}
[[ledger]]
tso = "{APG}"
accounts = {{ vat = "3520" }}
parties = {{ "{A}" = "020001" }}
""",
    )
    office.sell({A: 1, B: 1}, "AT-CH", pay=False)
    keys = ("name", "vat_id", "vat_code", "debit_number", "credit_number")
    assert sorted(
        tuple(each[key] or "" for key in keys) for each in office.json("report", "ledger")
    ) == [
        ("Trader A", "ATU99999993", "", "", "4000"),
        ("Trader A", "ATU99999993", "S20", "020001", ""),
        ("Trader A", "ATU99999993", "S20", "020001", "3520"),
        ("Trader B", "DE136695976", "", "", "4000"),
        ("Trader B", "DE136695976", "RC", "2000", ""),
    ]
    numbers = {each["account"]: each["number"] for each in office.json("report", "trial-balance")}
    assert (numbers["receivable"], numbers["vat"]) == ("2000", "3520")
    office.edit(office.config, "congestion-income", "income")
    assert "'income', which is no account" in office.refused("report", "ledger")


@pytest.mark.parametrize("stored", ["0001", "0005-curtailed"])
def test_the_invoices_of_a_stored_office_become_e_invoices(tmp_path, stored):
    shutil.unpack_archive(oracle.ROOT / "tests/product/offices" / f"{stored}.tar.xz", tmp_path)
    office = Office(tmp_path)
    configure(office, PAYEES)
    for party in set(papers(office, "party")):
        office.do("party", "billing", party, *ADDRESS, "--country", "AT")
    names = papers(office, "id")
    assert {exported(office, name)[f"{BUYER}/PostalAddress/CityName"] for name in names} == {
        "Žilina"
    }
    assert office.do("invoice", "reissue", "--incomplete").out.count("Reissued") >= len(names)
    exported(office, names[0])
    office.audit()


def test_a_claim_for_the_loss_in_a_re_auction_is_no_supply_whose_vat_is_reversed(offices):
    office = complete(offices("at-si-2010"))
    office.sell({B: 10}, "SI-AT", price="2.00", pay=False)
    office.run("2027-03-05T00:00")
    office.create("DAY", "2027-03-10", 10, "2027-03-09T08:00", "2027-03-09T09:15", "SI-AT")
    assert office.bid(A, "DAY", (20, "0.50"), now="2027-03-09T08:30") == ["A01"]
    office.run("2027-04-01T00:00")
    assert last(office, B).taxes == [("O", "360.00", "0.00")]  # 10 MW x 24 h x (2.00 - 0.50)


def test_an_intraday_right_that_ends_before_midnight_is_supplied_on_its_day(offices):
    office, day = offices("cable-example"), "2027-03-28"
    office.do("party", "billing", A, *ADDRESS, "--country", "AT")
    times = f"{day}T12:15", f"{day}T14:00"
    sale = Sale(office, "NOON", "/".join(times), between(*times), "PT15M")
    sale.create(25, f"{day}T08:00", f"{day}T11:00", "--mtu", "15", "--reserve-price", "2.00")
    assert sale.bid(A, (10, "3.00")) == ["A01"]
    office.run("2027-04-02T12:00")
    # No command runs between this change and the export.
    configure(office, f'[[payee]]\ntso = "{NL_TSO}"\nvat_id = "NL123456782B01"\n')

    invoice = last(office, A)
    assert invoice[f"{SELLER}/PartyTaxScheme/CompanyID"] == "NL123456782B01"
    assert invoice.taxes == [("S", "35.00", "7.35")]  # 10 MW x 1.75 h x 2.00, and 21 %
    assert (invoice["InvoicePeriod/StartDate"], invoice["InvoicePeriod/EndDate"]) == (day, day)
    text = PdfReader(office.home / "e.pdf").pages[0].extract_text()
    assert day in text
    assert "2027-03-27" not in text
