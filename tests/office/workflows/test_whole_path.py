"""The whole path, from bid files to the netted file, on an ordinary, a short and a long day."""

import re
from datetime import date, timedelta
from decimal import Decimal

import pytest

from tests.support.files import (
    APG,
    OFFICE,
    SWISSGRID,
    A,
    B,
    C,
    D,
    bid,
    lot,
    order,
    schedule,
    series,
)

NAME = r"\d{8}_[A-Z]{3}_[\w-]{16}_[\w-]{16}_\d{3}_[A-Z]{3}_\d{4}-\d\d-\d\dT\d\d-\d\d-\d\dZ\.xml"

pytestmark = pytest.mark.both_databases


@pytest.mark.article("at-ch-2011", "9.5", "11", "12.2")
@pytest.mark.parametrize(
    ("day", "hours", "month_hours", "gate_in_utc"),
    [
        ("2027-03-10", 24, 743, "2027-03-09T07-00-00Z"),
        ("2027-03-28", 23, 743, "2027-03-27T07-00-00Z"),
        ("2027-10-31", 25, 745, "2027-10-30T06-00-00Z"),
    ],
)
def test_from_bid_to_curtailed_netted_file(office, day, hours, month_hours, gate_in_utc):
    month, eve = day[:7], date.fromisoformat(day) - timedelta(days=1)
    office.open_auction("M", month)
    (offer,) = office.news(D).one("SPC").series
    assert (offer["mRID"], offer.mw, offer["price_Measurement_Unit.name"]) == ("M", [100], "MWH")

    for party, mw, price in ((A, 50, "4.10"), (B, 35, "2.75"), (C, 35, "2.75"), (D, 5, "1.00")):
        replies = office.send(party, bid(party, lot("B1", mw, price, "M", month), period=month))
        assert replies.codes == ["A01"]
    office.close_auction(month)

    # A is capped at 40 %, and B was earlier than C.
    cai = {}
    for party, mw, reason in ((A, 40, "A72"), (B, 35, "A73"), (C, 25, "A72"), (D, 0, "B09")):
        news = office.news(party)
        (result,) = news.one("RES").series
        assert (result.mw, result.codes) == ([mw], [reason])
        assert result["Period/Point/amount_Price.amount"] == "2.75"
        assert news.tags == (["INV", "PUB", "RES"] if mw else ["PUB", "RES"])
        net = f"{mw * month_hours * Decimal('2.75')}"
        assert office.amounts(party, "capacity") == ([net] if mw else [])
        cai[party] = result["marketAgreement.mRID"]
    office.pay_all()
    assert office.news(A).one("RGT").by_cai == {cai[A]: [40] * month_hours}

    over = [40] * (hours - 1) + [41]
    replies = office.send(A, schedule(A, series("S1", cai[A], over, day), day=day), f"{eve}T07:00")
    assert (replies.tags, replies.codes) == (["ACK", "ANO"], ["A02", "A27"])
    for party, mw, receiver in ((A, 40, APG), (B, 30, OFFICE)):
        document = schedule(party, series("S1", cai[party], mw, day), day=day, receiver=receiver)
        replies = office.send(party, document)
        assert (replies.codes, replies.one("CNF")["type"]) == (["A01"], "A07")

    for tso in (APG, SWISSGRID):
        office.news(tso)
    office.run(f"{eve}T08:00")
    confirmation = office.news(A).one("CNF")
    assert confirmation.name == f"{day.replace('-', '')}_TPS_{A}_{APG}_001_CNF_{gate_in_utc}.xml"
    assert (confirmation["type"], confirmation.codes) == ("A08", ["A85"])
    assert confirmation.by_cai == {cai[A]: [40] * hours}
    programme = schedule(A, series("N1", None, 40, day), day=day, receiver=SWISSGRID)
    assert office.send(A, programme, f"{eve}T14:29").tags == ["ACK", "CNF"]
    office.run(f"{eve}T14:30")
    assert [(each["type"], each.codes) for each in office.news(A)] == [("A08", ["A85"])] * 2
    for tso in (APG, SWISSGRID):
        files = office.news(tso)
        assert [(f["type"], f["revisionNumber"]) for f in files] == [("A04", "1"), ("A04", "2")]
        for file in files:
            assert file.by_cai == {cai[A]: [40] * hours, cai[B]: [30] * hours}
            assert (file.net("AT-CH"), file.net("CH-AT")) == ([70] * hours, [0] * hours)

    # Half of the 70 MW may remain in the last hour; C nominated nothing and loses nothing.
    office.news(B)
    told = office.send(APG, order([500] * (hours - 1) + [35], day), f"{eve}T18:00")
    assert told.codes == ["A01"]
    cut = {cai[A]: [40] * (hours - 1) + [20], cai[B]: [30] * (hours - 1) + [15]}
    for news in (told, office.news(SWISSGRID)):
        assert news.one("CUR").by_cai == news.one("NET").by_cai == cut
        assert (news.one("NET")["revisionNumber"], news.one("NET").net("AT-CH")[-1]) == ("3", 35)
    news = office.news(B)
    assert (news.one("CUR").codes, news.one("CNF").codes) == (["A70", "A98"], ["A86", "A70"])
    assert news.one("CUR").by_cai == news.one("CNF").by_cai == {cai[B]: cut[cai[B]]}
    credits = [office.amounts(party, "curtailment") for party in (A, B, C)]
    assert credits == [["-55.00"], ["-41.25"], []]

    assert all(
        re.fullmatch(NAME, path.with_suffix(".xml").name) for path in office.home.glob("outbox/*/*")
    )
    assert not list(office.home.glob("inbox/*/*"))


def test_a_yearly_right_covers_every_hour_of_a_leap_year(office):
    yearly = office.award({A: 20}, "2028", "0.35", pay=False)[A]
    office.pay_all()
    assert office.news(A).one("RGT").by_cai == {yearly: [20] * 8784}
    assert office.amounts(A, "capacity") == ["61488.00"]  # 20 MW x 8784 h x 0.35
    assert office.json("rights", A)[0]["held_mwh"] == "175680"


def test_a_daily_right_is_usable_at_once_and_shares_the_schedule(office):
    day = "2027-10-31"
    monthly = office.award({A: 10}, "2027-10")[A]
    long_term = series("LT", monthly, 10, day)
    office.send(A, schedule(A, long_term, day=day), "2027-10-30T07:00")
    office.create("D", day, "5," * 24 + "20", "2027-10-30T08:00", "2027-10-30T09:30")
    hourly = lot("B1", [0] * 23 + [8, 8], "3.00", "D", day)
    assert office.send(A, bid(A, hourly, name="D", period=day), "2027-10-30T09:00").codes == ["A01"]
    office.run("2027-10-30T09:30")
    news = office.news(A)
    ((daily, awarded),) = news.one("RES").by_cai.items()
    assert awarded == news.one("RGT").by_cai[daily] == [0] * 23 + [5, 8]
    assert office.amounts(A, "capacity")[-1] == "15.00"  # only hour 24 is congested

    both = schedule(A, long_term, series("D", daily, awarded, day, 2), revision=2, day=day)
    replies = office.send(A, both, "2027-10-30T14:00")
    assert (replies.codes, replies.one("CNF")["type"]) == (["A01"], "A07")
    office.news(APG)
    office.run("2027-10-30T14:30")
    file = office.news(APG).one("NET")
    assert file.net("AT-CH") == [10] * 23 + [15, 18]
    versions = {each["marketAgreement.mRID"]: each["version"] for each in file.series}
    assert (versions[monthly], versions[daily]) == ("1", "2")
