"""Each rulebook's limits on the number, the size and the price of bids."""

import pytest

from tests.support.files import DAY, MARCH, A, B, C, D, bid, lot

REJECTED = ["A02", "A59"]


@pytest.mark.article("fr-de", "3.04")
def test_fr_de_takes_ten_bids_of_seven_percent(offices):
    office = offices("fr-de")
    office.open_auction("M", offered=110, direction="FR-DE")
    assert office.bid(A, "M", *[(1, 5)] * 11) == REJECTED
    assert office.bid(A, "M", *[(1, 5)] * 10, (1, "1.001")) == [*REJECTED, "A59"]
    assert "at most 10" in office.last.one("ACK").explanation
    assert office.bid(A, "M", (7, 5), (8, 5), *[(1, 5)] * 5) == ["A03", "A59"]
    assert "7 MW, which is 7 %" in office.last.one("ACK").explanation
    assert office.bid(A, "M", *[(1, 5)] * 5, name="MORE") == REJECTED
    assert office.bid(A, "M", *[(1, 5)] * 4, name="MORE") == ["A01"]
    either_area = lot("B1", 7, 1, "M", direction="FR-EN")
    assert office.send(B, bid(B, either_area)).codes == ["A01"]
    assert (
        office.send(C, bid(C, either_area.replace(">MAW</price", ">MWH</price"))).codes == REJECTED
    )


@pytest.mark.article("fr-de", "1.05", "3.04")
def test_in_a_daily_auction_limits_count_for_each_hour(offices):
    office = offices("fr-de")
    office.open_auction("D", DAY, ",".join(["50"] * 23 + ["20"]), "DE-FR")
    morning, evening = [5] * 12 + [0] * 12, [0] * 12 + [2] * 12
    assert office.bid(A, "D", *[(morning, 1)] * 10, *[(evening, 1)] * 10) == ["A01"]
    assert office.bid(A, "D", ([0] * 23 + [1], 1), name="MORE") == REJECTED
    assert office.bid(B, "D", (21, 1), ([50] * 23 + [20], 1)) == ["A03", "A59"]
    assert "hour 24" in office.last.one("ACK").explanation


@pytest.mark.article("cz-sk-2005", "1", "3", "4")
def test_cz_sk_takes_one_application_that_can_only_be_withdrawn(offices):
    office = offices("cz-sk-2005")
    office.open_auction("M", offered=200, direction="SK-CZ")
    assert office.bid(A, "M", *[(1, 5)] * 21) == REJECTED
    assert office.bid(A, "M", (201, 5), *[(1, 5)] * 19) == ["A03", "A59"]
    assert office.bid(A, "M", (1, 5), name="SECOND") == REJECTED
    assert office.bid(A, "M", (60, 30), revision=2) == REJECTED
    assert office.bid(A, "M", revision=2) == ["A01"]
    assert office.bid(A, "M", (10, 200), (50, 22), (30, 10), (110, 1), revision=3) == ["A01"]
    for party, lots in ((B, [(20, 50), (20, 22)]), (C, [(50, 25), (25, 20)]), (D, [(30, 20)])):
        office.bid(party, "M", *lots)
    office.close_auction()
    assert office.amounts(A, "capacity") == ["1320.00"]  # the rulebook's own example
    assert office.json("auction", "show", "M")["allocated"] == [150]
    assert "no yearly auctions" in office.refused(
        "auction",
        "create",
        "Y",
        "--direction",
        "SK-CZ",
        "--period",
        "2028",
        "--offered",
        1,
        "--opens",
        "2027-11-01",
        "--closes",
        "2027-11-09",
    )


@pytest.mark.article("at-ch-har", "main text: bids")
def test_under_the_har_a_partys_bids_stay_within_the_offer(offices):
    office = offices("at-ch-har")
    office.open_auction()
    assert office.bid(A, MARCH, (60, 2), (41, 1)) == REJECTED
    assert office.bid(A, MARCH, (60, 2), (40, 1)) == ["A01"]
    assert office.bid(A, MARCH, (1, 1), name="MORE") == REJECTED


@pytest.mark.article("at-si-2010", "8.2")
def test_si_at_needs_a_price_and_passes_over_what_does_not_fit(offices):
    office = offices("at-si-2010")
    office.open_auction("M", direction="SI-AT")
    office.open_auction("OTHER", direction="AT-SI")
    assert office.bid(A, "M", (60, 5), (5, 0)) == ["A03", "A59"]
    assert office.bid(B, "M", (50, 4, "whole")) == ["A01"]
    assert office.bid(C, "M", (20, 3), (5, 3, "block")) == ["A03", "A59"]
    assert office.bid(A, "OTHER", (5, 0), (5, 4, "whole")) == ["A03", "A59"]
    office.close_auction()
    assert office.result("M") == ([[60], [0], [20]], ["3.00"])
    passed_over = office.news(B).one("RES").series[0]
    assert (passed_over.codes, "all-or-nothing" in passed_over.explanation) == (["B09"], True)
