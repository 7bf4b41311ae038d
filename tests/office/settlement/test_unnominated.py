"""What the HAR pays for rights that are not nominated, and its monthly cap."""

import pytest

from tests.support.files import APG, DAY, A, B, C, D, capacity, order, series

JANUARY = "2027-01"


@pytest.mark.article("at-ch-har", "main text: nominations")
@pytest.mark.article("at-ch-har", "annex 3.3", "main text: unnominated rights")
def test_the_har_pays_unnominated_rights_at_the_daily_price_or_else_the_first(offices):
    office = offices("at-ch-har")
    cai = office.sell({A: 30}, "AT-CH", pay=False)[A]
    office.send(APG, capacity(APG, {"AT-CH": {1: 30, 24: 10}}, "2027-03-01"))
    office.nominate(A, series("S", cai, 10, "2027-03-01"), day="2027-03-01")
    daily, offer = "AT-CH-D-DAILYPRODU-270301-01", [20] * 23 + [0]
    office.bid(B, daily, (offer, [5] * 10 + [1] * 14), now="2027-02-28T08:00")
    office.bid(C, daily, ([1] * 10 + [0] * 14, "0.5"))
    office.run("2027-02-28T09:30")
    # 20 MW for 10 hours at 5 and 13 hours at 0; nothing was offered in the last hour.
    assert office.amounts(A, "unnominated") == ["-1000.00", "-40.00"]
    office.run("2027-03-01T09:30")  # without an NTC, all of 2 March is paid at 2.00
    assert office.amounts(A, "unnominated")[2:] == ["-1440.00"]
    assert office.amounts(B, "unnominated") == []


@pytest.mark.article("at-ch-har", "annex 3.3")
def test_holders_share_the_daily_price_only_for_the_mw_that_were_offered(offices):
    office = offices("at-ch-har")
    office.sell({A: 75, B: 25}, "AT-CH", pay=False)
    office.create("DAY", "2027-03-01", 1, "2027-02-28T08:00", "2027-02-28T09:30")
    office.bid(C, "DAY", (1, 300), now="2027-02-28T09:00"), office.bid(D, "DAY", (1, 1))
    office.run("2027-02-28T09:30")
    # Together 24 MWh at 300.00 and 99 x 24 MWh at 2.00, which is 11952.00.
    assert office.amounts(A, "unnominated") == ["-5400.00", "-3564.00"]
    assert office.amounts(B, "unnominated") == ["-1800.00", "-1188.00"]


def test_elsewhere_unnominated_rights_are_lost(office):
    cai = office.award({A: 30})[A]
    office.run("2027-03-02T15:00")
    assert (office.held(A, cai, "2027-03-03"), office.amounts(A, "unnominated")) == ([0] * 24, [])


def test_the_hars_monthly_cap_shrinks_the_claims_pro_rata(offices):
    office = offices("at-ch-har")
    office.sell({C: 10}, "CH-AT", "2027", "0.60", pay=False)  # 52560, so 4380 a month
    office.run("2026-12-18T12:00")
    office.create("M", JANUARY, 30, "2026-12-18T12:00", "2026-12-20T12:00", "AT-CH")
    office.bid(A, "M", (20, 1)), office.bid(B, "M", (10, 1)), office.bid(D, "M", (1, 0))
    office.run("2026-12-20T12:00")  # 22320
    office.pay_all()
    office.send(APG, order(0, "2027-01-01", cause="A97"))  # 720, and not capped
    office.send(APG, order(0, "2027-01-03", name="SECURITY"))  # 720, and outside the cap
    office.send(APG, capacity(APG, {"AT-CH": 30}, "2027-01-02"))
    daily = "AT-CH-D-DAILYPRODU-270102-01"
    office.bid(D, daily, (30, "19.25"), now="2027-01-01T08:00"), office.bid(C, daily, (1, 0))
    office.run("2027-01-31T23:59")  # 13860 at the daily price, and not capped

    def january_lines(party):
        lines = office.json("statement", party)
        return [(x["kind"], x["net"]) for x in lines if "shrink" in x["text"]]

    assert january_lines(A) == []
    office.run("2027-02-01T00:00")
    # The cap is 4380 + 22320 - 720 - 13860 = 12120. Claimed are 28 days x 720 and 4464.
    share = 1 - 12120 / (20160 + 4464)
    assert january_lines(A) == [("unnominated", f"{13440 * share:.2f}")]
    assert january_lines(C) == [("unnominated", f"{4464 * share:.2f}")]


def test_the_hars_cap_spares_daily_rights(offices):
    office = offices("at-ch-har")
    office.sell({A: 20}, "AT-CH", DAY, "5.00")
    office.send(APG, order(10))
    office.run("2027-04-01")
    assert office.amounts(A, "curtailment") == ["-1200.00"]
