"""Only what exists is sold: the TSOs' limits, less the rights already sold, cap each offer."""

import pytest

from tests.support.articles import under
from tests.support.files import (
    APG,
    DAY,
    RWE,
    TSOS,
    A,
    B,
    C,
    D,
    capacity,
    daily,
    order,
    rights,
    series,
    share,
)

WHY = ("--reason", "A mistake")
EVE = "2027-03-09T"


def limit(office, direction, mw, period=DAY, **header):
    tso = TSOS[direction[:2]]
    document = order(mw, period, cause="A97", direction=direction, sender=tso, **header)
    assert office.send(tso, document).codes == ["A01"]


def reductions(office, auction):
    return [each["mw"] for each in office.json("auction", "show", auction)["reductions"]]


@pytest.mark.article("fr-de", "1.04")
def test_a_month_that_is_limited_to_nothing_is_neither_billed_nor_compensated(offices):
    office = offices("fr-de", any_size=True)
    office.run("2027-02-01")
    office.send(RWE, order(0, "2027-03", direction="DE-FR", sender=RWE))
    office.open_auction("M", direction="DE-FR")
    assert "only 0 MW remain" in office.specification(A, "M").explanation
    assert "leave nothing of M" in office.json("alert", "list")[0]["text"]
    for party in (A, B):
        assert office.bid(party, "M", (50, 100000)) == ["A01"]
    office.close_auction()
    assert "Payable: 0.00" in office.news(A).one("RES").explanation
    assert [office.json(*view) for view in (["statement", A], ["rights"])] == [[], []]
    office.do("auction", "cancel", "M", *WHY)
    assert office.json("alert", "list") == []


@pytest.mark.parametrize(
    ("name", "direction", "net"),
    [
        # 20 MW x 743 h, less 14 MW x 24 h, are 14524 MWh.
        under("at-ch-2011", "AT-CH", "29048.00", shows=["10.2"]),
        ("at-si-2010", "AT-SI", "29048.00"),
        ("at-ch-har", "CH-AT", "29048.00"),
        ("fr-de", "DE-FR", "39.10"),  # 2 for each MW and month, on 14524 / 743 MW
        ("cz-sk-2005", "SK-CZ", "39.10"),
    ],
)
def test_a_later_sale_gets_only_what_the_holders_leave(offices, name, direction, net):
    office = offices(name, any_size=True)
    for auction, gate in (("FIRST", "2027-02-14"), ("SECOND", "2027-02-15")):
        office.create(auction, "2027-03", 30, "2027-02-01", gate, direction, "2027-02-01")
    limit(office, direction, 40)
    office.bid(A, "FIRST", (30, 1))
    for party, lot in ((B, (20, 2)), (C, (10, 2)), (D, (1, 1))):
        office.bid(party, "SECOND", lot)
    assert reductions(office, "SECOND") == []

    office.run("2027-02-14")
    assert "only 10 MW remain" in office.specification(D, "SECOND").explanation
    office.run("2027-02-15")
    news = office.news(B)
    assert "only 10 MW remain" in news.one("RES").explanation
    assert "only 10 MW remain" in news.tagged("PUB")[-1].series[0].explanation
    holdings = {A: "FIRST", B: "SECOND", C: "SECOND"}
    held = [office.held(party, office.cai(party, sold))[0] for party, sold in holdings.items()]
    assert held == [30, 6, 3]
    assert (office.amounts(B, "capacity"), office.amounts(B, "curtailment")) == ([net], [])
    (row,) = office.json("explain", "SECOND", "--party", B)["maintenance"]
    assert (row["reduced_atc"], row["awarded"], row["held"]) == ("10", "20", "6")
    office.do("audit", "verify")
    office.do("auction", "cancel", "SECOND", *WHY)


def test_reductions_follow_an_order_and_a_cancellation_up_to_the_clearing(office):
    office.award({A: 30})
    times = "2027-02-16", "2027-02-18"
    office.create("M", "2027-03", 30, *times, "AT-CH", times[0], "--results", "2027-02-19")
    office.bid(B, "M", (30, 1))
    limit(office, "AT-CH", 40)
    assert reductions(office, "M") == ["10"]
    limit(office, "AT-CH", 60, revision=2)
    assert "remain" not in office.specification(B, "M").explanation
    limit(office, "AT-CH", 35, revision=3)
    office.do("auction", "cancel", "AT-CH-2027-03-A", *WHY)
    assert reductions(office, "M") == []
    office.run("2027-02-18T12:00")  # the gate has closed, and the results are held
    limit(office, "AT-CH", 12, revision=4)
    office.run("2027-02-19")
    assert office.held(B, office.cai(B, "M")) == [12] * 24
    assert office.news(B).tagged("CUR") == []


def test_maintenance_is_billed_under_at_ch_2011_and_a_reduction_is_not(office):
    repair = "2027-03-11T00:00/2027-03-12T00:00=5"
    office.open_auction("M", "2027-03", 20, "AT-CH", "--maintenance", repair)
    limit(office, "AT-CH", 15)
    office.bid(A, "M", (21, 1))
    office.close_auction()
    cai = office.cai(A, "M")
    assert (office.held(A, cai)[0], office.held(A, cai, "2027-03-11")[0]) == (15, 5)
    assert office.amounts(A, "capacity") == ["14740.00"]  # 20 MW x 743 h, less 5 MW x 24 h
    office.send(APG, order(10, name="FURTHER"))
    assert office.amounts(A, "curtailment") == ["-120.00"]  # these 5 MW were billed


def test_a_peak_product_is_reduced_in_its_own_hours(offices):
    office = offices("at-si-2010")
    office.open_auction("P", "2027-03", 20, "AT-SI", "--product", "peak")
    limit(office, "AT-SI", 5)
    assert office.json("auction", "show", "P")["reductions"] == [
        {"start": "2027-03-10T07:00:00Z", "end": "2027-03-10T19:00:00Z", "mw": "5"}
    ]


def test_the_ntc_is_a_limit_only_where_the_rulebook_says_so(office):
    office.send(APG, capacity(APG, {"AT-CH": 10}), "2027-02-01")
    office.open_auction("BEFORE", offered=30)
    office.edit(office.rulebook, "[bidding]\n", "[bidding]\nntc_is_a_limit = true\n")
    office.open_auction("AFTER", offered=30)
    assert (reductions(office, "BEFORE"), reductions(office, "AFTER")) == ([], ["10"])
    office.send(APG, capacity(APG, {"AT-CH": 25}, revision=2))
    assert reductions(office, "AFTER") == ["25"]


@pytest.mark.article("fr-de", "1.04")
def test_an_early_daily_auction_takes_nothing_from_a_monthly_holder(offices):
    office = offices("fr-de", any_size=True)
    cai = office.sell({A: 60}, "DE-FR")[A]
    office.open_auction("D", DAY, 50, "DE-FR")
    office.bid(B, "D", (50, 3))
    limit(office, "DE-FR", {1: 70, 2: 500})
    assert office.specification(B, "D").mw == [10] + [50] * 23
    limit(office, "DE-FR", {1: 80, 2: 500}, revision=2)
    office.close_auction(DAY)
    assert office.held(B, office.cai(B, "D")) == [20] + [50] * 23
    assert office.held(A, cai) == [60] * 24


def test_a_fixed_daily_offer_rises_with_its_limit_but_not_with_the_ntc(office):
    cai = office.award({A: 30})[A]
    office.send(APG, capacity(APG, {"AT-CH": 100}))
    office.nominate(A, series("S", cai, 30))
    limit(office, "AT-CH", 50)
    office.run(f"{EVE}08:00")
    assert office.specification(B, daily("AT-CH")).mw == [20] * 24
    office.send(APG, capacity(APG, {"AT-CH": 200}, revision=2))
    limit(office, "AT-CH", 500, revision=2)
    assert office.specification(B, daily("AT-CH")).mw == [70] * 24


def test_resold_mw_that_do_not_exist_earn_only_their_compensation(offices):
    office = offices("at-ch-2011", any_size=True)
    cais = office.sell({A: 30, B: 20}, "AT-CH", "2027")
    office.create("M", "2027-03", 10, "2027-02-08T12:00", "2027-02-15T12:00")
    resold = rights(A, "A19", share(A, cais[A], 30, "2027-03", None, "M"))
    assert office.send(A, resold).codes == ["A01"]
    office.send(APG, order(30))
    office.create("OTHER", "2027-03", 5, "2027-02-01", "2027-02-05", now="2027-02-01")
    office.run()
    assert reductions(office, "OTHER") == ["0"]  # the resold MW are not free for another auction
    office.bid(C, "M", (41, 100), now="2027-02-08T12:00")
    office.close_auction()
    held = [office.held(A, cais[A]), office.held(B, cais[B]), office.held(C, office.cai(C, "M"))]
    assert held == [[0] * 24, [20] * 24, [10] * 24]
    assert office.amounts(A, "resale") == ["-2181000.00"]  # (30 x 743 - 20 x 24) MWh at 100
    assert office.amounts(A, "curtailment") == ["-960.00"]  # 20 x 24 MWh at 2
    office.do("audit", "verify")
