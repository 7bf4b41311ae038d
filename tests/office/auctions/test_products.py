"""Any delivery period, market time unit and reserve price, from the auction to the statement."""

from decimal import Decimal

import pytest

from tests.support import files
from tests.support.cable import NL_TSO, Sale, between
from tests.support.files import A, B, C

LONG_DAY = between("2027-10-31", "2027-11-01")  # 25 hours


def resolution(reply):
    return reply.series[0]["Period/resolution"]


@pytest.mark.both_databases
def test_each_long_term_period_is_sold_billed_and_listed(offices):
    office = offices("cable-example", traders=(A,))
    table = [  # the period, its first day and the day after it, its hours, and how it is named
        ("2028/2029", "2028-01-01", "2030-01-01", 17544, "P2Y", "multi-year", "A10"),
        ("2027-04-01/2027-09-30", "2027-04-01", "2027-10-01", 4392, "P6M", "seasonal", "A09"),
        ("2027-Q4", "2027-10-01", "2028-01-01", 2209, "P3M", "quarterly", "A08"),
        ("2027-W12", "2027-03-22", "2027-03-29", 167, "P7D", "weekly", "A02"),
        ("2027-04-03/2027-04-04", "2027-04-03", "2027-04-05", 48, "P2D", "weekend", "A06"),
        ("2027-03-30/2027-04-02", "2027-03-30", "2027-04-03", 96, "P4D", "custom", "A06"),
    ]
    sales = []
    for period, first, end, _, step, horizon, _ in table:
        sale = Sale(office, horizon, period, between(first, end), step)
        sale.create(10, "2027-03-01T12:00", "2027-03-02T12:00")
        assert sale.bid(A, (10, "2.00"), (10, "1.00")) == ["A02", "A59"]  # more than the offer
        assert sale.bid(A, (6, "2.00"), (4, "1.00")) == ["A01"]
        sales.append(sale)
    assert sales[2].bid(A, ([5] * 3, "2.00"), resolution="P1M", revision=2) == ["A02", "A41"]
    assert "one point at resolution P3M" in office.last.one("ACK").explanation

    office.run("2027-03-02T12:00")
    results = {each.series[0]["auction.mRID"]: each for each in office.news(A).tagged("RES")}
    rights = {each["auction"]: each for each in office.json("rights", A)}
    for _, _, _, hours, step, horizon, contract in table:
        assert resolution(results[horizon]) == step
        assert results[horizon].series[0]["marketAgreement.type"] == contract
        assert rights[horizon]["held_mwh"] == str(10 * hours)
    assert {each["id"]: each["horizon"] for each in office.json("auction", "list")} == {
        sale.name: sale.name for sale in sales
    }


def test_a_quarter_is_transferred_resold_into_a_week_and_cut(offices):
    office = offices("cable-example")
    quarter = Sale(office, "Q2", "2027-Q2", between("2027-04-01", "2027-07-01"), "P3M")
    quarter.create(50, "2027-03-01T12:00", "2027-03-02T12:00", "--reserve-price", "1.50")
    assert "reserve price is 1.50" in (office.run(), office.specification(A, "Q2"))[1].explanation
    assert quarter.bid(A, (40, "3.00")) == ["A01"]
    assert quarter.bid(B, (30, "1.49")) == ["A01"]
    office.run("2027-03-02T12:00")
    assert office.result("Q2") == ([[40], [0]], ["1.50"])
    assert "below the reserve price of 1.50" in office.news(B).one("RES").series[0].explanation
    assert [each["why"] for each in office.json("explain", "Q2")["merit_order"]] == [
        "served",
        "reserve-price",
    ]
    (invoice,) = office.json("invoice", "list")  # 40 MW x 2,184 h x 1.50, at once
    assert (invoice["net"], invoice["gross"]) == ("131040.00", "158558.40")
    office.pay_all()

    cai = quarter.cai(A)
    span = between("2027-04-26", "2027-05-03")
    week = Sale(office, "W17", "2027-W17", span, "P7D")
    week.create(5, "2027-04-10T12:00", "2027-04-12T12:00", now="2027-04-01T12:00")
    across = between("2027-06-28", "2027-07-05")
    Sale(office, "W26", "2027-W26", across, "P7D").create(
        5, "2027-06-10T12:00", "2027-06-11T12:00", now="2027-04-01T12:00"
    )

    def resell(auction, period):
        share = files.share(A, cai, 10, period, auction=auction, direction="GB-NL")
        return office.send(A, files.rights(A, "A19", share, name=auction))

    assert "a longer period that includes 2027-W26" in resell("W26", across).one("ACK").explanation
    assert resell("W17", span).codes == ["A01"]
    share = files.share(A, cai, 10, "2027-04-28", to=C, direction="GB-NL")
    assert office.send(A, files.rights(A, "A21", share)).codes == ["A01"]
    assert office.send(C, files.rights(C, "A20", share)).codes == ["A01"]

    assert week.bid(B, (15, "4.00"), now="2027-04-10T12:00") == ["A01"]
    assert week.bid(C, (1, "0.50")) == ["A01"]
    office.run("2027-04-12T12:00")
    assert office.amounts(A, "resale") == ["-6720.00"]  # 10 MW x 168 h x 4.00
    assert office.amounts(B, "capacity") == ["10080.00"]

    # A has 20 MW, C 10 MW and B 15 MW. The rulebook is changed to cut weeks before quarters.
    office.edit(office.rulebook, '"weekly", "monthly"', '"weekly"], ["monthly"')
    order = files.order(35, "2027-04-28", direction="GB-NL", sender=NL_TSO)
    assert office.send(NL_TSO, order).codes == ["A01"]
    assert office.held(A, cai, "2027-04-28") == [20] * 24
    assert office.held(B, week.cai(B), "2027-04-28") == [5] * 24
    assert office.amounts(B, "curtailment") == ["-960.00"]  # 10 MW x 24 h x 4.00


def test_a_calendar_names_its_auctions_and_instalments_follow_the_days(offices, tmp_path):
    office = offices("cable-example", traders=(A,))
    office.edit(office.rulebook, 'invoiced = "at-once"', 'invoiced = "instalments"')
    calendar = tmp_path / "calendar.csv"
    periods = ("2027-Q2", "2027-W17", "2027-04-03/2027-04-04", "2027-10/2028-03", "2028/2030")
    rows = "".join(f"GB-NL,{period},10,2027-03-01,2027-03-02,2.00\n" for period in periods)
    calendar.write_text(f"direction,period,offered,opens,closes,reserve_price\n{rows}")
    office.do("calendar", "load", calendar, now="2027-03-01T12:00")
    assert {each["id"] for each in office.json("auction", "list")} == {
        "GB-NL-Q-BASE-------270401-01",
        "GB-NL-W-BASE-------270426-01",
        "GB-NL-E-BASE-------270403-01",
        "GB-NL-S-BASE-------271001-01",
        "GB-NL-L-BASE-------280101-01",
    }
    span = between("2027-04-26", "2027-05-03")
    week = Sale(office, "GB-NL-W-BASE-------270426-01", "2027-W17", span, "P7D")
    assert week.bid(A, (10, "3.00")) == ["A01"]
    office.run("2027-03-02T12:00")
    office.pay_all()
    office.run("2027-04-01T12:00")
    # Five days of April and two of May, at 10 MW x 24 h x 2.00
    assert [each["net"] for each in office.json("invoice", "list")] == ["2400.00", "960.00"]


def test_the_monthly_cap_counts_a_third_of_a_quarter(offices):
    office = offices("cable-example", traders=(A,))
    office.edit(
        office.rulebook, "[payment]\n", '[curtailment.monthly_cap]\narticle = ""\n[payment]\n'
    )
    quarter = Sale(office, "Q1", "2027-Q1", between("2027-01-01", "2027-04-01"), "P3M")
    quarter.create(3, "2026-12-28T12:00", "2026-12-29T12:00", "--reserve-price", "1.00")
    assert quarter.bid(A, (3, "1.00")) == ["A01"]
    office.run("2026-12-29T12:00")
    office.pay_all()
    office.run("2027-02-01T00:00")
    # January's 3 MW x 744 h are claimed in full, and a third of 3 MW x 2,159 h is the cap.
    assert office.amounts(A, "unnominated").count("73.00") == 1  # 2,232 less 2,159


def test_money_follows_the_quarter_hours_of_the_longest_day(offices):
    office = offices("cable-example")
    span = between("2027-10-30", "2027-11-01")
    weekend = Sale(office, "WE", "2027-10-30/2027-10-31", span, "P2D")
    weekend.create(20, "2027-10-20T12:00", "2027-10-21T12:00", "--reserve-price", "1.00")
    assert weekend.bid(A, (20, "2.00")) == ["A01"]
    office.run("2027-10-21T12:00")
    office.pay_all()
    share = files.share(A, weekend.cai(A), 8, "2027-10-31", direction="GB-NL")
    assert office.send(A, files.rights(A, "A19", share)).codes == ["A01"]

    day = Sale(office, "D", "2027-10-31", LONG_DAY, "PT15M")
    day.create(30, "2027-10-30T08:30", "2027-10-30T09:30", "--mtu", "15")
    assert day.bid(B, (30, "4.00"), resolution="PT60M") == ["A02", "A41"]
    assert "each quarter hour at resolution PT15M" in office.last.one("ACK").explanation
    per_mw = day.document(B, (30, "4.00")).replace(">MWH<", ">MAW<")
    assert office.send(B, per_mw).codes == ["A02", "A59"]
    assert day.bid(B, ([30] * 96, "4.00")) == ["A02", "A49"]
    assert day.bid(B, ([30] * 3 + [0] * 96 + [10], "4.01")) == ["A01"]
    assert day.bid(C, ([5] * 3 + [0] * 97, "1.00")) == ["A01"]
    office.run("2027-10-30T09:30")

    news = office.news(B)
    assert resolution(news.one("RES")) == resolution(news.one("PUB")) == "PT15M"
    assert news.one("RES").series[0].mw == [30] * 3 + [0] * 96 + [10]
    assert news.one("RGT").series[0].mw == [30] * 3 + [0] * 96 + [10]
    assert office.amounts(B, "capacity") == ["90.23"]  # 30 MW x 0.75 h x 4.01 = 90.225
    assert office.amounts(A, "resale") == ["-24.06"]  # 8 MW x 0.75 h x 4.01
    # The 12 MW that A kept: the 30th has no daily auction, and the 31st has three priced quarters.
    assert office.amounts(A, "unnominated") == ["-480.00", "-36.09"]

    def nominate(values, step):
        line = files.series("S", day.cai(B), values, "2027-10-31", 1, "GB-NL", step)
        return office.nominate(B, line, day="2027-10-31")

    assert nominate([30] + [0] * 24, "PT60M") == ["A02", "A27"]
    assert nominate([30] * 3 + [0] * 97, "PT15M") == ["A01"]
    office.run("2027-10-30T14:30")
    assert office.netted(NL_TSO).net("GB-NL") == [30] * 3 + [0] * 97
    cut = ("--from", "2027-10-31T00:30", "--to", "2027-10-31T01:00", "--limit", "10")
    office.do("curtail", "--direction", "GB-NL", *cut, "--cause", "security")
    assert office.amounts(B, "curtailment") == ["-20.05"]  # 20 MW x 0.25 h x 4.01


def test_cover_counts_a_quarter_of_an_hour(offices):
    office = offices("cable-example", guarantee="121")  # 100.00 EUR with 21 % VAT
    day = Sale(office, "D", "2027-03-28", between("2027-03-28", "2027-03-29"), "PT15M")
    day.create(99, "2027-03-27T08:30", "2027-03-27T09:30", "--mtu", "15", "--reserve-price", "2")
    first = [40] + [0] * 91
    assert day.bid(A, (first, "10.00"), (50, "1.99")) == ["A01"]  # the second can cost nothing
    assert day.bid(B, (first, "10.01")) == ["A01", "A10"]
    office.run("2027-03-27T09:30")
    assert office.result("D") == ([first, [0] * 92, [0] * 92], ["2.00"] * 92)
    assert [Decimal(each) for each in office.amounts(A, "capacity")] == [20]


@pytest.mark.parametrize(
    ("rulebook", "direction", "refusals"),
    [
        (
            "at-si-2010",
            "AT-SI",
            [
                (["2027-Q2"], "has no quarterly auctions"),
                (["2027-04-03/2027-04-04"], "has no weekend auctions"),
                (["2027-04-03T16:00/2027-04-04T00:00"], "first come, first served"),
                (["2027-04-03", "--mtu", "15"], "units of 60 minutes, not 15"),
                (["2027-04", "--reserve-price", "1"], "has no reserve prices"),
            ],
        ),
        (
            "cable-example",
            "GB-NL",
            [
                (["2027-Q2", "--mtu", "15"], "is for daily and intraday auctions"),
                (["2027-04-03T16:15/2027-04-03T18:00", "--mtu", "30"], "on a full half hour"),
                (["2027-04-03", "--mtu", "15", "--offered", "1,2"], "has 96 quarter hours"),
                (["2027-04-03T16:00/2027-04-03T18:00", "--closes", "2027-04-03T15:45"], "no time"),
            ],
        ),
    ],
)
def test_what_the_rulebook_does_not_sell_is_refused(offices, rulebook, direction, refusals):
    office = offices(rulebook, traders=())
    usual = ["--direction", direction, "--offered", "5"]
    usual += ["--opens", "2027-03-01T12:00", "--closes", "2027-03-02T12:00"]
    for terms, reason in refusals:
        call = ("auction", "create", "X", *usual, "--period", *terms)
        assert reason in office.refused(*call, now="2027-03-01T12:00")
