"""Invoices as documents, their VAT, and disputes about them."""

import io

import pytest
from pypdf import PdfReader

from tests.support.bank import PARTY_IBAN, alerts, balances, papers, standing, told, with_accounts
from tests.support.files import APG, RWE, A, B, C, order

NAME = "Société Žilinská Müller & Łódź <b>"


def pages(path):
    return [page.extract_text() for page in PdfReader(io.BytesIO(path.read_bytes())).pages]


def test_an_invoice_goes_out_as_xml_and_as_a_pdf_with_all_that_an_accountant_needs(offices):
    office = with_accounts(offices("at-ch-2011"))
    office.do("party", "update", A, "--name", NAME)
    office.do("party", "billing", A, "--address", "Čopova ulica 3", "--address", "1000 Ljubljana")
    office.sell({A: 10}, "AT-CH", price="2.75", pay=False)
    (xml,) = office.home.glob(f"outbox/{A}/*_INV_*.xml")
    (text,) = pages(xml.with_suffix(".pdf"))
    for words in (
        *("Invoice AT-2027-00001", NAME, "Čopova ulica 3", "Musterstraße 1", "VAT no. ATU12345675"),
        *("2027-02-15", "2027-02-23", "2027-03-01 to 2027-03-31", "7,430", "10 MW at 2.75 EUR/MWh"),
        *(
            "VAT at 20 % on 20,432.50",
            "4,086.50",
            "24,519.00",
            "AT04 9999 9000 0000 0001",
            "Page 1 of 1",
        ),
    ):
        assert words in text
    copy = office.home / "copy.pdf"
    office.do("invoice", "show", "AT-2027-00001", "--pdf", copy)
    assert copy.read_bytes() == xml.with_suffix(".pdf").read_bytes()


def test_a_long_invoice_repeats_its_heading_on_every_page(offices):
    office = with_accounts(offices("at-ch-har"))
    office.do("party", "billing", A, "--iban", PARTY_IBAN)
    office.sell({A: 10}, "AT-CH", price="1.00")
    office.run("2027-04-01T00:00")
    (path,) = office.home.glob(f"outbox/{A}/*_CRN_*.pdf")
    first, *_, last = every = pages(path)
    assert all("Net, EUR" in page and "Credit note AT-CN-2027-00001" in page for page in every)
    assert f"Page 1 of {len(every)}" in first
    assert "pays 8,916.00 EUR to the account AT74 9999" in last
    assert "".join(every).count("not nominated") == 31


def test_vat_goes_by_the_party_and_by_the_day_of_issue(offices):
    office = offices("at-si-2010")
    office.config.write_text(
        office.config.read_text() + '[[vat]]\ncountry = "AT"\nsince = 2027-01-01\npercent = 21\n'
    )
    office.do("party", "billing", A, "--vat-id", "DE 136 695 976", "--vat", "reverse-charge")
    office.do("party", "billing", B, "--vat-id", "ATU12345675", "--vat", "reverse-charge")
    office.do("party", "billing", C, "--country", "ch", "--vat", "outside-scope")
    office.sell({A: 1, B: 1, C: 1}, "AT-SI", "2027", "1.00")
    bills = [office.news(party).one("INV") for party in (A, B, C)]
    assert [bill["Details/vat"] for bill in bills] == ["0.00", "283.20", "0.00"]  # B is at home
    assert bills[0]["Details/customerVatId"] == "DE136695976"
    assert [(bill["Details/vatNote"] or "")[:14] for bill in bills] == [
        "Reverse charge",
        "",
        "No VAT is char",
    ]
    office.run("2027-01-01T00:00")
    assert papers(office, "net", "vat", party=B)[1] == ("743.00", "156.03")


def test_running_the_month_end_twice_changes_nothing(offices):
    office = offices("at-ch-har")
    office.sell({A: 10}, "AT-CH", "2027", "1.00")
    office.do("invoice", "run", now="2027-01-01T08:00")
    office.pay_all()
    office.run("2027-02-01T00:00")
    before = office.json("report", "ledger"), office.json("outbox", "list")
    assert office.do("invoice", "run").out == "Everything due is invoiced.\n"
    assert (office.json("report", "ledger"), office.json("outbox", "list")) == before
    assert len(papers(office, "id")) == 3


def test_a_cancelled_year_takes_back_its_instalments(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "AT-SI", "2027", "1.00")
    office.do("auction", "cancel", "AT-SI-2027", "--reason", "A fault")
    office.run("2027-02-01T00:00")
    assert papers(office, "id", "open") == [
        ("AT-2026-00001", "0.00"),
        ("AT-CN-2026-00001", "-16992.00"),
    ]
    office.pay_all()
    assert balances(office) == {}


@pytest.mark.article("at-si-2010", "11.2 f")
def test_a_dispute_with_eles_has_five_working_days_and_suspends_nothing(offices):
    office = offices("at-si-2010")
    cais = office.sell({A: 10, B: 10}, "SI-AT", pay=False)
    dispute = ("invoice", "dispute", "--reason", "Too much", "--obvious-error")
    assert "remains due" in office.do(*dispute, "SI-PF-2027-00001", now="2027-02-22T23:59").out
    assert "before 2027-02-23 00:00 CET" in office.refused(
        *dispute, "SI-PF-2027-00002", now="2027-02-23T00:00"
    )
    assert "already disputed" in office.refused(*dispute, "SI-PF-2027-00001")
    office.run("2027-03-02T00:00")
    assert office.held(A, cais[A]) == [0] * 24


@pytest.mark.article("fr-de", "6.02")
def test_under_fr_de_an_obvious_error_suspends_the_payment_until_it_is_decided(offices):
    office = offices("fr-de", any_size=True, guarantee="0")
    office.sell({A: 10}, "DE-FR", price="100.00", pay=False)
    name = "DE-2027-00001"
    office.do(
        "invoice", "dispute", name, "--reason", "One MW", "--obvious-error", now="2027-02-26T10:00"
    )
    office.run("2027-03-16T10:00")
    assert (standing(office, A), office.amounts(A, "interest")) == ("admitted", [])
    assert "disputes DE-2027-00001: One MW" in alerts(office)
    assert "at most 1000.00" in office.refused(
        "invoice", "decide", name, "--credit", "1000.01", "--reason", "x"
    )
    office.do("invoice", "decide", name, "--credit", "100", "--reason", "Agreed")
    assert "upheld for 100.00 EUR" in told(office, A, "dispute")[-1]
    assert papers(office, "net", "open", "due")[0] == (
        "1000.00",
        "1071.00",
        "2027-03-19",
    )  # its three days
    assert office.amounts(A, "correction") == ["-100.00"]
    office.pay_all()
    assert balances(office, RWE) == {
        "bank": "1071.00",
        "congestion-income": "-900.00",
        "vat": "-171.00",
    }

    late = ("invoice", "dispute", name, "--reason", "More")
    assert "before 2027-03-18 00:00 CET" in office.refused(*late, now="2027-03-18T00:00")
    office.do(*late, "--hidden-error")
    office.do("invoice", "decide", name, "--reject", "--reason", "It is right")
    assert [each["credited"] for each in office.json("invoice", "show", name)["disputes"]] == [
        "100.00",
        "0.00",
    ]


def test_corrections_never_credit_more_than_the_invoice_nor_leave_a_cent(offices):
    office = offices("at-ch-2011")
    office.sell({A: 1}, "AT-CH", price="2.03", pay=False)
    dispute, decide = (
        ("invoice", verb, "AT-2027-00001", "--reason", "Why") for verb in ("dispute", "decide")
    )
    office.do(*dispute)
    office.do(*decide, "--credit", "100.02")
    office.do(*dispute)
    office.do("auction", "cancel", "AT-CH-2027-03", "--reason", "A fault")
    assert "at most 0.00" in office.refused(*decide, "--credit", "1")
    assert (set(papers(office, "open")), balances(office)) == ({"0.00"}, {})


def test_a_pro_forma_that_is_credited_in_full_frees_its_right(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "SI-AT", pay=False)
    office.do("invoice", "dispute", "SI-PF-2027-00001", "--reason", "Why")
    office.do("invoice", "decide", "SI-PF-2027-00001", "--reason", "Agreed", "--credit", "14860")
    assert office.json("rights", A, "--day", "2027-03-10")[0]["usable"]


def test_a_refund_for_a_cut_bears_the_vat_of_the_price(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "AT-SI", price="1.00")
    office.do("party", "billing", A, "--vat-id", "DE136695976", "--vat", "reverse-charge")
    office.send(APG, order(5, direction="AT-SI"))
    office.run("2027-04-01T00:00")
    assert papers(office, "net", "vat")[1] == ("-120.00", "-24.00")
