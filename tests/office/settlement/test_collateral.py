"""Guarantees and deposits."""

import pytest

from tests.support.bank import (
    ACCOUNTS,
    alerts,
    balances,
    entry,
    load,
    papers,
    told,
    transfer,
    with_accounts,
)
from tests.support.files import ELES, A, B

LODGE = ("party", "collateral", A, "--direction", "SI-AT")
WITHDRAW = ("payment", "repay", A, "--direction", "SI-AT", "--deposit")


def daily(office, day, direction="SI-AT"):
    eve = f"2027-03-{day - 1:02}"
    office.create(f"D{day}", f"2027-03-{day:02}", 10, f"{eve}T08:00", f"{eve}T09:15", direction)
    office.run(f"{eve}T08:30")
    return f"D{day}"


@pytest.mark.article("at-si-2010", "11.2 b")
def test_only_the_deposit_of_six_o_clock_covers_a_bid(offices):
    office = with_accounts(offices("at-si-2010", guarantee="0"))
    office.do(*LODGE, "--deposit", "29.28", now="2027-03-09T06:00")
    top_up = entry("1000.00", "2027-03-09", transfer(f"Deposit {A}"))
    assert load(office, top_up, iban=ACCOUNTS[ELES], now="2027-03-09T06:01") == {"matched": 1}
    assert office.bid(A, daily(office, 10), (2, "1.00")) == ["A02", "A10"]
    assert office.bid(A, "D10", (1, "1.00")) == ["A01"]
    assert office.bid(A, daily(office, 11), (10, "1.00")) == ["A01"]


@pytest.mark.article("at-si-2010", "11.2 a", "11.2 c")
def test_daily_results_are_paid_from_the_deposit_at_once_and_invoiced_after_the_month(offices):
    office = offices("at-si-2010", guarantee="0")
    office.do(*LODGE, "--deposit", "1000", now="2027-03-01T10:00")
    office.do("party", "update", B, "--guarantee", "50000")
    for day in (10, 11):
        assert office.bid(A, daily(office, day), ([1] + [0] * 23, "0.07")) == ["A01"]
        assert office.bid(B, f"D{day}", ([10] + [0] * 23, "0.07")) == ["A01"]
        assert "may be needed" in office.refused(*WITHDRAW)
    office.run("2027-03-31T12:00")
    assert papers(office, "id") == []
    assert [office.json("cover", party)[1]["free"] for party in (A, B)] == ["999.82", "49998.46"]
    office.run("2027-04-01T00:00")
    assert papers(office, "party", "gross", "open", "due") == [
        (A, "0.17", "0.00", "2027-04-09"),  # VAT on the sum is a cent less than on each day
        (B, "1.54", "1.54", "2027-04-09"),
    ]
    assert "999.83 EUR of its deposit" in office.refused(*WITHDRAW, "--amount", "999.84")
    assert "by 2027-04-08, with the reference SI-RP-2027-00001" in office.do(*WITHDRAW).out
    office.pay_all()
    assert balances(office, ELES) == {"bank": "1.71", "congestion-income": "-1.40", "vat": "-0.31"}


@pytest.mark.article("at-si-2010", "11.1")
def test_apg_invoices_a_months_daily_auctions_together(offices):
    office = offices("at-si-2010")
    for day in (10, 11):
        assert office.bid(A, daily(office, day, "AT-SI"), (11, "1.00")) == ["A01"]
    office.run("2027-04-01T00:00")
    assert papers(office, "net", "due") == [("480.00", "2027-04-06")]
    bill = office.news(A).one("INV")
    assert (bill.texts("Details/Line/auction"), bill["Details/paymentMethod"]) == (
        ["D10", "D11"],
        "direct debit",
    )


def test_a_guarantee_counts_up_to_its_last_day_and_both_sides_are_warned(offices):
    office = offices("at-si-2010", guarantee="0")
    assert "needs a guarantee" in office.refused(
        *LODGE, "--expires", "2027-03-09", now="2027-01-04T10:00"
    )
    office.do(*LODGE, "--guarantee", "50000", "--expires", "2027-03-09")
    office.run("2027-02-07T00:00")
    assert told(office, A, "guarantee") == [
        "The guarantee of 50000.00 EUR with ELES ends on 2027-03-09."
    ]
    assert "ends on 2027-03-09" in alerts(office)
    assert office.bid(A, daily(office, 10), (1, "1.00")) == ["A01"]
    assert office.bid(A, daily(office, 11), (1, "1.00")) == ["A02", "A10"]
    assert "no longer counts" in alerts(office)
    office.do(*LODGE, "--expires", "2028-03-09")
    assert (office.bid(A, "D11", (1, "1.00")), alerts(office)) == (["A01"], "")
