"""Bids that need a guarantee or a deposit."""

import pytest

from tests.support.files import DAY, ELES, MARCH, A, B, C, E


@pytest.mark.article("at-si-2010", "4.2 b")
def test_at_si_long_term_needs_the_minimum_guarantee(offices):
    office = offices("at-si-2010", options=())
    office.open_auction("M", direction="AT-SI")
    office.open_auction("OTHER", direction="SI-AT")
    assert office.bid(A, "M", (1, 1)) == ["A01"]  # --admitted vouches for it
    office.do("party", "update", B, "--guarantee", "49999.99")
    assert office.bid(B, "M", (1, 1)) == ["A02", "A10"]
    assert office.bid(B, "OTHER", (1, 1)) == ["A01"]
    lodge = ("party", "collateral", B, "--direction")
    assert "at least 50000.00" in office.refused(*lodge, "AT-SI", "--guarantee", 100)
    office.do(*lodge, "SI-AT", "--guarantee", 50000)
    assert office.bid(B, "M", (1, 1)) == ["A02", "A10"]
    office.do(*lodge, "AT-SI", "--guarantee", 50000)
    assert office.bid(B, "M", (1, 1)) == ["A01"]


@pytest.mark.article("at-si-2010", "4.2 a", "11.2 b")
def test_each_si_at_daily_bid_is_covered_with_vat_across_open_auctions(offices):
    office = offices("at-si-2010", guarantee="58560")  # 48000 and 22 %
    for name, day, gate in (("D1", DAY, "09:15"), ("D2", "2027-03-11", "09:16")):
        office.create(
            name, day, 100, "2027-03-09T06:00", f"2027-03-09T{gate}", "SI-AT", "2027-03-09T06:00"
        )
    assert office.bid(A, "D1", (100, 15), (100, "5.01"), (100, 4)) == [
        "A03",
        "A10",
    ]  # 36000, 12024, 9600
    assert office.last.one("ACK").texts("Rejected_TimeSeries/mRID") == ["B2"]
    assert office.bid(A, "D2", (100, "1.01")) == ["A02", "A10"]
    assert office.bid(A, "D2", (100, 1)) == ["A01"]
    assert office.bid(A, "D1", (100, 10), revision=2) == ["A01"]  # a revision frees its own
    assert office.bid(A, "D2", (100, 10), revision=2) == ["A01"]
    office.bid(B, "D1", (1, 10))
    office.run("2027-03-09T09:15")  # it now owes 24000 and VAT
    assert office.bid(A, "D2", (1, "0.01"), name="MORE") == ["A02", "A10"]
    office.do("party", "collateral", A, "--direction", "SI-AT", "--guarantee", "50000")
    assert office.bid(A, "D2", (1, "0.01"), name="MORE") == ["A01"]
    office.do("party", "add", E, "--name", "No cover", "--admitted")
    assert office.bid(E, "D2", (1, "0.01")) == ["A02", "A10"]
    assert office.json("party", "show", ELES)["borders"] == []


@pytest.mark.article("at-ch-har", "main text: credit limit")
def test_the_har_warns_on_receipt_and_drops_the_lowest_bids_at_the_gate(offices):
    office = offices("at-ch-har", guarantee="89160")  # 100 x 743 h, and 20 %
    office.open_auction(offered=60)
    # At 5, 2 and 1.70 it could owe 50, 100 and 102 for each hour.
    for party in (A, B):
        assert office.bid(party, MARCH, (10, 5), (40, 2), (10, "1.70")) == ["A01", "A10"]
    assert "90943.20" in office.last.one("ACK").explanation
    assert office.bid(C, MARCH, (10, 5), (40, 2)) == ["A01"]
    office.do("party", "update", B, "--guarantee", "44580")
    office.do("party", "update", C, "--guarantee", "44579.99")
    office.close_auction()
    assert office.result(MARCH) == ([[10], [40], [0], [10], [0], [0], [0], [0]], ["0.00"])
    reasons = [line["why"] for line in office.json("explain", MARCH, "--party", A)["merit_order"]]
    assert [why for why in reasons if why] == ["served", "served", "credit-limit"]


def test_a_refusal_for_cover_stays_sealed_with_the_bids_that_it_sums_up(offices):
    office = offices("at-si-2010", guarantee="100000")
    office.create("M", "2027-04", 50, "2027-03-08", "2027-03-15", "SI-AT", "2027-03-08")
    office.create("D", DAY, 100, "2027-03-08", "2027-03-09", "SI-AT")
    office.bid(A, "M", (17, "3.11"))
    assert office.bid(A, "D", (100, 20)) == ["A02", "A10"]
    assert office.bid(B, "D", (1, 1), now="2027-03-09") == ["A02", "A57"]
    assert [office.json("message", "show", number)["sealed_by"] for number in (2, 3)] == [["M"], []]


def test_what_is_lodged_with_one_tso_covers_its_borders_once(offices):
    office = offices("at-si-2010", "at-ch-har", options=())
    office.do("party", "collateral", A, "--direction", "AT-SI", "--guarantee", 50000)
    office.create("HAR", "2027-03", 10, "2027-02-08", "2027-02-16", "AT-CH")
    office.sell({A: 10}, "AT-SI", "2027-03", "5.00", pay=False)  # 44580 with VAT
    assert office.bid(A, "HAR", (10, 5)) == ["A01", "A10"]
    assert "limit is 5420.00" in office.last.one("ACK").explanation
