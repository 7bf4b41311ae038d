"""An invoice's amount, VAT, number and due date."""

from tests.support.files import MARCH, A, B, bid, lot


def test_an_invoice_has_vat_and_is_due_after_five_working_days(office):
    office.create(MARCH, "2027-05", 7, "2027-03-01T12:00", "2027-03-24T12:00", now="2027-03-02")
    office.send(A, bid(A, lot("B1", 9, "0.33", period="2027-05"), period="2027-05"))
    office.run("2027-04-20T09:00")  # however late the gate is run
    (invoice,) = office.json("invoice", "list")
    # 7 MW x 744 h x 0.33 = 1718.64, and 20 % of it 343.728; 29 March is Easter Monday.
    expected = {"party": A, "net": "1718.64", "gross": "2062.37", "open": "2062.37"}
    assert invoice.items() >= (expected | {"due": "2027-04-01"}).items()
    sent = office.news(A).one("INV")
    assert [sent[path] for path in ("number", "Details/gross", "Details/due")] == [
        invoice["id"],
        "2062.37",
        "2027-04-01",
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
