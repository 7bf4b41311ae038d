"""What stands in for the HAR's main text: collateral, late payment, rights documents and names."""

from datetime import date
from fractions import Fraction

import pytest

from gateway.config import rulebooks
from gateway.market import collateral
from gateway.market.product import Product
from gateway.market.rulebook import Direction
from gateway.market.time import DeliveryPeriod
from tests.support import web
from tests.support.files import MARCH, A, B, C

HAR, _ = rulebooks.load(rulebooks.locate("at-ch-har"))


def lodge(office, party, *terms, now=None):
    office.do("party", "collateral", party, "--direction", "AT-CH", *terms, now=now)


def alerts(office):
    return office.do("alert", "list", "--json").out


@pytest.mark.parametrize(
    ("period", "next_month", "until"),
    [
        ("2027-03", None, date(2027, 4, 30)),
        ("2027-02", None, date(2027, 3, 30)),
        ("2027", None, date(2027, 3, 2)),
        ("2027", date(2027, 6, 1), date(2027, 7, 30)),
        ("2027-03-10", None, date(2027, 5, 9)),
        ("2027-W10", None, date(2027, 5, 13)),
    ],
)
def test_how_long_a_guarantee_must_run(period, next_month, until):
    period = DeliveryPeriod.parse(period)
    assert collateral.guarantee_needed_until(HAR.cover[0], period, next_month) == until


@pytest.mark.parametrize(
    ("period", "share"), [("2027", Fraction(1416, 8760)), ("2027-03", 1), ("2027-03-10", 1)]
)
def test_two_instalments_at_most_need_cover(period, share):
    product = Product(HAR, Direction("AT", "CH"), DeliveryPeriod.parse(period))
    assert collateral.secured_share(product) == share


@pytest.mark.article("at-ch-har", "main text: guarantees")
def test_a_guarantee_that_ends_too_early_does_not_count(offices):
    office = offices("at-ch-har", guarantee="0")
    office.open_auction()
    lodge(office, A, "--guarantee", 100000, "--expires", "2027-04-30")
    lodge(office, B, "--guarantee", 100000, "--expires", "2027-04-29")
    assert office.bid(A, MARCH, (10, 1)) == ["A01"]
    assert office.bid(B, MARCH, (10, 1)) == ["A01", "A10"]
    assert "only if it runs until 2027-04-30" in office.last.one("ACK").explanation
    office.close_auction()
    assert office.result(MARCH)[0] == [[10], [0]]


@pytest.mark.article("at-ch-har", "main text: credit limit", "main text: too little collateral")
def test_a_year_needs_cover_for_its_next_two_unpaid_instalments(offices):
    office = offices("at-ch-har", guarantee="16992")  # 10 MW x 1,416 h x 1.00, and 20 %
    office.do("party", "update", B, "--guarantee", "16991.99")
    office.open_auction("Y", "2027", 10)
    assert office.bid(A, "Y", (10, "1.00")) == ["A01"]
    assert office.bid(B, "Y", (10, "1.00")) == ["A01", "A10"]
    assert office.bid(C, "Y", (1, "0.50")) == ["A01"]
    office.close_auction("2027")
    assert office.result("Y") == ([[10], [0], [0]], ["1.00"])
    assert office.json("cover", A)[0]["uncovered"] == "0.00"
    office.pay_all()
    assert office.json("cover", A)[0]["free"] == "12.00"  # February and March have 1,415 hours

    office.news(A)
    office.do("party", "update", A, "--guarantee", "16000", now="2026-12-21T10:00")
    assert "980.00 EUR too low. Unless it is topped up before 2026-12-24 00:00" in office.told(A)
    office.run("2026-12-23T23:59")
    assert "party suspend" not in alerts(office)
    office.run("2026-12-24T00:00")
    assert "party suspend" in alerts(office)
    assert office.standings(A) == ["admitted"]
    lodge(office, A, "--deposit", 980)
    assert "covers your debts again" in office.told(A)
    assert "party suspend" not in alerts(office)


@pytest.mark.article("at-ch-har", "main text: credit limit")
def test_bids_in_another_open_auction_count_against_the_limit(offices):
    office = offices("at-ch-har", guarantee="17832")  # 20 MW x 743 h x 1.00, and 20 %
    office.open_auction()
    office.create("BACK", "2027-03", 100, "2027-02-08T12:00", "2027-02-16T12:00", "CH-AT")
    assert office.bid(A, "BACK", (10, "1.00")) == ["A01"]
    assert office.bid(A, MARCH, (10, "1.00"), (10, "0.60")) == ["A01", "A10"]
    assert "other open auctions" in office.last.one("ACK").explanation
    office.run("2027-02-16T12:00")
    assert (office.result(MARCH)[0], office.result("BACK")[0]) == ([[10], [0]], [[10]])


@pytest.mark.article("at-ch-har", "main text: default", "main text: interest")
def test_a_late_payer_gets_a_notice_and_three_working_days_and_owes_interest(offices):
    office = offices("at-ch-har")
    office.sell({A: 10, B: 80, C: 1}, "AT-CH", price="10.00", pay=False)
    bills = {each["party"]: each["id"] for each in office.json("invoice", "list")}
    office.news(B)
    office.run("2027-02-23T00:00")  # due on Monday the 22nd
    assert "not paid before 2027-02-26 00:00 CET, the collateral is drawn" in office.told(B)
    office.do("payment", "record", bills[C], "--date", "2027-02-22", now="2027-02-23T10:00")
    office.do("payment", "record", bills[A])
    office.refused("invoice", "enforce", bills[B], now="2027-02-25T23:00")
    office.do("payment", "record", bills[B])
    assert office.amounts(C, "interest") == []
    assert office.amounts(A, "interest") == ["100.00"]  # in place of 25.14 for one day
    assert office.amounts(B, "interest") == ["603.32"]  # 713,280 x 10.15 % x 3 / 360
    assert office.standings(B) == ["admitted"]


@pytest.mark.article(
    "at-ch-har", "main text: winners", "main text: rights document", "main text: disputes"
)
def test_winners_are_named_and_get_a_rights_document_for_each_day(offices):
    office = offices("at-ch-har")
    cai = office.sell({B: 10, A: 20}, "CH-AT")[A]
    with web.website(office) as address:
        page = web.Client(address).get("/auctions/CH-AT-2027-03")
    cells = page.tree.xpath("//tr[contains(., 'Trader')]")
    assert [row.text_content().split() for row in cells] == [["Trader", "A"], ["Trader", "B"]]

    office.run("2027-02-27T12:59")
    assert not office.news(A).tagged("CUA")
    office.run("2027-02-27T13:00")
    (series,) = office.news(A).one("CUA").series
    assert (series["marketAgreement.mRID"], series.mw) == (cai, [20] * 24)

    first, second = (each["id"] for each in office.json("invoice", "list"))
    office.do("invoice", "dispute", first, "--reason", "Wrong", now="2027-03-08T23:59")
    late = office.refused("invoice", "dispute", second, "--reason", "Wrong", now="2027-03-09T00:00")
    assert "was due before 2027-03-09 00:00" in late
