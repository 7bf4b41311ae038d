"""An invoice's amount, VAT, number and due date."""

import pytest

from tests.support.articles import under
from tests.support.bank import balances, papers
from tests.support.files import APG, ELES, MARCH, RTE, RWE, A, B, bid, lot, order, series


def test_an_invoice_has_vat_and_is_due_after_five_working_days(office):
    office.create(MARCH, "2027-05", 7, "2027-03-01T12:00", "2027-03-24T12:00", now="2027-03-02")
    office.send(A, bid(A, lot("B1", 9, "0.33", period="2027-05"), period="2027-05"))
    office.run("2027-04-20T09:00")  # however late the gate is run
    (invoice,) = office.json("invoice", "list")
    # 7 MW x 744 h x 0.33 = 1718.64, and 20 % of it 343.728; 29 March is Easter Monday.
    expected = {"party": A, "net": "1718.64", "gross": "2062.37", "open": "2062.37"}
    assert invoice.items() >= (expected | {"due": "2027-04-02"}).items()
    sent = office.news(A).one("INV")
    assert [sent[path] for path in ("number", "Details/gross", "Details/due")] == [
        invoice["id"],
        "2062.37",
        "2027-04-02",
    ]
    (line,) = office.json("statement", A)
    assert (line["kind"], line["auction"], line["net"]) == ("capacity", MARCH, "1718.64")


def test_the_vat_rate_is_that_of_the_day_and_numbers_have_no_gaps(office):
    with office.config.open("a") as config:
        config.write('[[vat]]\ncountry = "AT"\nsince = 2027-03-01\npercent = 7.5\n')
    office.award({A: 1, B: 1}, "2027-03", "1.00")
    office.award({A: 1}, "2027-04", "1.00")
    assert [(each["id"], each["vat"]) for each in office.json("invoice", "list")] == [
        ("AT-2027-00001", "148.60"),
        ("AT-2027-00002", "148.60"),
        ("AT-2027-00003", "54.00"),
    ]


@pytest.mark.parametrize(
    ("name", "direction", "tso", "other_tso", "gross"),
    [
        # 10 MW x 743 h x 2.00 = 14,860, with the VAT of the TSO's country
        under("at-si-2010", "AT-SI", APG, ELES, "17832.00", shows=["0.5"]),
        under("at-si-2010", "SI-AT", ELES, APG, "18129.20", shows=["0.5"]),
        # 10 MW x 2.00 for the month
        under("fr-de", "DE-FR", RWE, RTE, "23.80", shows=["0.6", "6.01"]),
        under("fr-de", "FR-DE", RTE, RWE, "24.00", shows=["0.6"]),
    ],
)
def test_the_exporting_tso_collects(offices, name, direction, tso, other_tso, gross):
    office = offices(name, any_size=True)
    office.sell({A: 10}, direction, pay=False)
    invoice = office.news(A).one("INV")
    assert (invoice["Details/payee"], invoice["Details/gross"]) == (tso, gross)
    office.pay_all()
    assert (balances(office, tso)["bank"], balances(office, other_tso)) == (gross, {})


@pytest.mark.article("cz-sk-2005", "6", "8")
def test_under_cz_sk_the_price_is_due_in_five_days_and_the_right_counts_once_paid(offices):
    office = offices("cz-sk-2005")
    line = series(
        "S",
        office.sell({A: 10}, "CZ-SK", "2027-01", pay=False)[A],
        10,
        "2027-01-10",
        direction="CZ-SK",
    )
    assert papers(office, "issued", "due", "net") == [("2026-12-18", "2026-12-23", "20.00")]
    assert office.nominate(A, line, day="2027-01-10") == ["A02", "A27"]
    office.pay_all()
    assert office.nominate(A, line, day="2027-01-10") == ["A01"]


@pytest.mark.article("fr-de", "6.03")
def test_under_fr_de_a_credit_is_not_taken_off_the_next_invoice(offices):
    office = offices("fr-de", any_size=True)
    office.sell({A: 10}, "DE-FR", "2027-03", "743.00")
    office.send(RWE, order(5, direction="DE-FR", sender=RWE))  # 5 MW x 24 h x 1.00 x 110 %
    office.run("2027-04-01T00:00")
    office.sell({A: 10}, "DE-FR", "2027-05", "100.00", pay=False)
    assert papers(office, "kind", "net")[1:] == [("credit-note", "-132.00"), ("invoice", "1000.00")]
