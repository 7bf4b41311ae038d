"""Invoices, payments and statements."""

from tests.support.files import MARCH, A, B, bid, lot, schedule, series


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


def test_a_right_is_usable_only_once_its_invoice_is_settled(office):
    nomination = schedule(A, series("S1", office.award({A: 10}, pay=False)[A], 10))
    (invoice,) = office.json("invoice", "list")
    assert invoice["gross"] == "17832.00"
    office.do("payment", "record", invoice["id"], "--amount", "17831.99")
    assert office.json("invoice", "list")[0]["open"] == "0.01"
    assert office.news(A) == []
    refusal = office.send(A, nomination).one("ACK")
    assert refusal.codes == ["A02", "A27"]
    assert "invoice is paid" in refusal.explanation

    for amount in ("0.02", "0"):
        assert "0.01 EUR is open" in office.refused(
            "payment", "record", invoice["id"], "--amount", amount
        )
    assert office.call("payment", "record", invoice["id"], "--amount", "0.001").code == 2
    assert "no invoice" in office.refused("payment", "record", "AT-1")
    office.do("payment", "record", invoice["id"])
    assert "already paid" in office.refused("payment", "record", invoice["id"])
    assert office.news(A).tags == ["RGT"]
    assert office.send(A, nomination).codes == ["A01"]
    assert office.amounts(A, "capacity") == ["14860.00"]


def test_at_price_zero_there_is_no_invoice_and_the_right_is_usable(office, auction):
    office.send(A, bid(A, lot("B1", 100, "9.99")))
    office.close_auction()
    assert office.news(A).tags == ["PUB", "RES", "RGT"]
    assert office.json("invoice", "list") == office.json("statement", A) == []


def test_a_command_first_runs_the_deadlines_that_are_due(office, auction):
    office.send(A, bid(A, lot("B1", 101, "1.00")))
    office.do("payment", "record", "AT-2027-00001", now="2027-02-16T09:00")
    assert office.news(A).tags == ["INV", "PUB", "RES", "RGT"]
