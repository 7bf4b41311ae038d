"""Each rulebook's limits on bids, its products, and its cover."""

import pytest

from tests.support.files import APG, DAY, ELES, MARCH, SWISSGRID, A, B, C, D, E, bid, capacity, lot

REJECTED = ["A02", "A59"]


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


def test_in_a_daily_auction_limits_count_for_each_hour(offices):
    office = offices("fr-de")
    office.open_auction("D", DAY, ",".join(["50"] * 23 + ["20"]), "DE-FR")
    morning, evening = [5] * 12 + [0] * 12, [0] * 12 + [2] * 12
    assert office.bid(A, "D", *[(morning, 1)] * 10, *[(evening, 1)] * 10) == ["A01"]
    assert office.bid(A, "D", ([0] * 23 + [1], 1), name="MORE") == REJECTED
    assert office.bid(B, "D", (21, 1), ([50] * 23 + [20], 1)) == ["A03", "A59"]
    assert "hour 24" in office.last.one("ACK").explanation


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


def test_under_the_har_a_partys_bids_stay_within_the_offer(offices):
    office = offices("at-ch-har")
    office.open_auction()
    assert office.bid(A, MARCH, (60, 2), (41, 1)) == REJECTED
    assert office.bid(A, MARCH, (60, 2), (40, 1)) == ["A01"]
    assert office.bid(A, MARCH, (1, 1), name="MORE") == REJECTED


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


def test_a_peak_right_holds_and_costs_only_in_peak_hours(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "AT-SI", "2027-03", "2.00", "--product", "peak")[A]
    assert office.specification(A, "AT-SI-2027-03")["auction.category"] == "A02"
    assert office.amounts(A, "capacity") == ["5280.00"]  # 22 working days x 12 h x 10 MW x 2
    assert office.held(A, cai) == [0] * 8 + [10] * 12 + [0] * 4
    for day in ("2027-03-13", "2027-03-29"):  # a Saturday, and Easter Monday
        assert office.held(A, cai, day) == [0] * 24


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


@pytest.mark.parametrize(
    ("name", "direction", "net"),
    [
        ("at-ch-2011", "AT-CH", "29720.00"),  # 20 MW x 743 h x 2
        ("at-si-2010", "AT-SI", "29560.00"),  # less 8 MW x 10 h x 2
        ("fr-de", "DE-FR", "39.78"),  # 2 for the month, on 14780 of 743 MWh
    ],
)
def test_announced_maintenance_shrinks_the_awards(offices, name, direction, net):
    office = offices(name, any_size=True)
    repair = "2027-03-10T08:00/2027-03-10T18:00=19"
    cais = office.sell({A: 20, B: 10}, direction, "2027-03", "2.00", "--maintenance", repair)
    assert "only 19 MW" in office.specification(C, f"{direction}-2027-03").explanation
    assert office.held(A, cais[A]) == [20] * 8 + [12] * 10 + [20] * 6
    assert office.held(B, cais[B]) == [10] * 8 + [6] * 10 + [10] * 6
    assert (office.amounts(A, "capacity"), office.amounts(A, "curtailment")) == ([net], [])
    (row,) = office.json("explain", f"{direction}-2027-03", "--party", B)["maintenance"]
    assert (row["awarded"], row["held"]) == ("10", "6")


def test_a_tso_sends_the_offer_and_its_maintenance(office):
    times = ["--opens", "2027-02-08T12:00", "--closes", "2027-02-15T12:00"]
    for name, way in ((MARCH, "AT-CH"), ("NEVER", "CH-AT")):
        office.do(
            "auction",
            "create",
            name,
            "--direction",
            way,
            "--period",
            "2027-03",
            "--offered-by-tso",
            *times,
        )
    assert office.bid(A, MARCH, (30, 2), now="2027-02-09T09:00") == ["A02", "A57"]
    assert len(office.json("alert", "list")) == 2

    def offer(tso, values, auction=MARCH, period="2027-03", **header):
        document = capacity(
            tso, {"AT-CH": values}, period, business="A31", auction=auction, **header
        )
        return office.send(tso, document).codes

    assert offer(APG, 30, "NOWHERE") == REJECTED
    assert offer(APG, 30, "NEVER") == ["A02", "A23"]
    assert offer(APG, 30, period=DAY) == ["A02", "A04"]
    assert offer(APG, 40, None) == ["A01"]
    assert office.specification(A, MARCH).mw == [40]
    assert offer(SWISSGRID, {1: 30, 25: 12, 49: 30}) == ["A01"]
    assert office.specification(A, MARCH).mw == [30]
    assert office.bid(A, MARCH, (35, 2)) == ["A01"]
    office.close_auction()
    assert office.held(A, office.cai(A, MARCH), "2027-03-02") == [12] * 24
    assert offer(APG, 50, revision=2) == ["A02", "A57"]
    assert office.json("auction", "show", "NEVER")["status"] == "cancelled"
    assert office.json("alert", "list") == []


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
