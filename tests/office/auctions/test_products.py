"""Blocks, peak and off-peak."""

import pytest

from tests.support.files import DAY, A, B, C, bid, lot


@pytest.mark.article("at-si-2010", "9.2")
def test_a_block_wins_in_all_its_hours_or_in_none(offices):
    office = offices("at-si-2010")
    office.open_auction("D", DAY, 20, "AT-SI")

    def during(first, last, mw):
        return [mw if first <= hour <= last else 0 for hour in range(24)]

    assert office.bid(A, "D", (during(8, 19, 10), 3, "block"), (during(0, 3, 20), 2, "block")) == [
        "A01"
    ]
    assert office.bid(B, "D", (during(12, 12, 15), 9), (15, 1)) == ["A01"]
    gap, two_prices = [5, 0, 5] + [0] * 21, [1, 2] * 12
    assert office.bid(C, "D", (gap, 9, "block"), (5, two_prices, "block")) == ["A02", "A59", "A59"]
    office.close_auction(DAY)
    awards, prices = office.result("D")
    assert awards[:2] == [[0] * 24, during(0, 3, 20)]
    # Without the failed block, only the night and 12:00 are congested.
    assert prices == ["2.00"] * 4 + ["0.00"] * 8 + ["1.00"] + ["0.00"] * 11
    assert office.amounts(A, "capacity") == ["160.00"]


@pytest.mark.article("at-si-2010", "1", "6")
def test_a_peak_right_holds_and_costs_only_in_peak_hours(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "AT-SI", "2027-03", "2.00", "--product", "peak")[A]
    assert office.specification(A, "AT-SI-2027-03")["auction.category"] == "A02"
    assert office.amounts(A, "capacity") == ["5280.00"]  # 22 working days x 12 h x 10 MW x 2
    assert office.held(A, cai) == [0] * 8 + [10] * 12 + [0] * 4
    for day in ("2027-03-13", "2027-03-29"):  # a Saturday, and Easter Monday
        assert office.held(A, cai, day) == [0] * 24


@pytest.mark.article("at-si-2010", "6")
def test_off_peak_is_sold_for_a_day_and_has_its_own_offer(offices):
    office = offices("at-si-2010")
    office.open_auction("OFF", DAY, 10, "AT-SI", "--product", "off-peak")
    off_peak = [1] * 8 + [0] * 12 + [1] * 4
    assert office.specification(A, "OFF").mw == [10 * n for n in off_peak]
    assert office.bid(A, "OFF", (6, 3)) == ["A01"]
    assert "do not count" in office.last.one("ACK").explanation
    flat = lot("B1", 6, 2, "OFF", DAY, "AT-SI", "P1D")
    assert office.send(B, bid(B, flat, period=DAY)).codes == ["A01"]
    office.close_auction(DAY)
    assert office.result("OFF")[0] == [[6 * n for n in off_peak], [4 * n for n in off_peak]]
    terms = [
        "--direction",
        "AT-SI",
        "--offered",
        1,
        "--opens",
        "2027-03-01",
        "--closes",
        "2027-03-09",
    ]
    for period, product, words in (
        ("2027-04", "off-peak", "sells base, peak"),
        ("2027-03-13", "peak", "no peak hours"),
    ):
        assert words in office.refused(
            "auction", "create", "X", *terms, "--period", period, "--product", product
        )
