"""An auction's course under each rulebook: its dates, its bids, and what is told of its result."""

import pytest

from tests.support.articles import under
from tests.support.files import DAY, A, B, C, D, bid, hours, lot


@pytest.mark.parametrize(
    ("name", "direction", "period", "opens", "closes"),
    [
        under(
            "at-ch-2011",
            "CH-AT",
            "2011",
            "2010-11-11",
            "2010-11-18",
            shows=["8.1", "8.2", "annex 2"],
        ),
        under(
            "at-ch-2011",
            "AT-CH",
            "2011-01",
            "2010-12-07",
            "2010-12-14",
            shows=["9.1", "9.2", "annex 3"],
        ),
        under("cz-sk-2005", "SK-CZ", "2027-03", "2027-02-08", "2027-02-15", shows=["2", "4", "7"]),
    ],
)
def test_the_offer_is_published_on_the_calendars_date_and_bids_close_at_noon(
    offices, tmp_path, name, direction, period, opens, closes
):
    office, calendar = offices(name), tmp_path / "calendar.csv"
    calendar.write_text(
        f"direction,period,offered,opens,closes\n{direction},{period},25,{opens},{closes}"
    )
    office.do("calendar", "load", calendar, now=f"{opens}T11:59")
    (planned,) = office.json("auction", "list")
    auction = planned["id"]
    assert office.specification(A, auction) is None

    office.run(f"{opens}T12:00")
    assert office.specification(A, auction).mw == [25]
    assert office.bid(A, auction, (10, 1), now=f"{closes}T11:59:59") == ["A01"]
    assert office.bid(B, auction, (10, 1), now=f"{closes}T12:00:01") == ["A02", "A57"]
    assert office.result(auction)[0] == [[10]]


@pytest.mark.parametrize(
    ("name", "direction", "period", "payable"),
    [
        # 12 MW x 2.50 for each hour: 8,760 in the year, 743 in March and 24 in the day.
        under("at-ch-2011", "AT-CH", "2027", "262800.00", shows=["8.3", "8.4", "8.5"]),
        under("at-ch-2011", "CH-AT", "2027-03", "22290.00", shows=["4", "9.3", "9.4", "9.5"]),
        under("at-si-2010", "AT-SI", "2027", "262800.00", shows=["2.3", "7.2", "7.3"]),
        under("at-si-2010", "SI-AT", "2027-03", "22290.00", shows=["2.2", "8.2", "8.3"]),
        under("at-si-2010", "SI-AT", DAY, "720.00", shows=["9.2", "9.3"]),
        # 12 MW x 2.50 for the whole period, or in a daily auction for each hour.
        under("fr-de", "DE-FR", "2027", "30.00", shows=["1.01", "1.03", "1.05", "1.09", "1.11"]),
        under("fr-de", "FR-DE", "2027-03", "30.00", shows=["1.03", "1.05"]),
        under("fr-de", "DE-FR", DAY, "720.00", shows=["1.03", "3.03"]),
        under("cz-sk-2005", "CZ-SK", "2027-03", "30.00", shows=["3", "5"]),
    ],
)
def test_sound_bids_are_served_by_price_and_each_bidder_learns_its_result(
    offices, name, direction, period, payable
):
    office = offices(name, any_size=True)
    office.open_auction("X", period, 20, direction)
    assert office.bid(D, "X", ("1.5", 9), (1, "9.001")) == ["A02", "A59", "A59"]
    in_francs = lot("B1", 1, 9, "X", period, direction).replace(">EUR<", ">CHF<")
    assert office.send(D, bid(D, in_francs, period=period)).codes == ["A02", "A61"]
    for party, mw, price in ((C, 5, "1.00"), (B, 8, "2.50"), (A, 12, "4.00")):
        assert office.bid(party, "X", (mw, price)) == ["A01"]
    office.close_auction(period)

    points = hours(DAY) if period == DAY else 1
    results = {party: office.news(party).one("RES") for party in (A, B, C)}
    for party, mw in ((A, 12), (B, 8), (C, 0)):
        (own,) = results[party].series
        assert (own["auction.mRID"], own.mw) == ("X", [mw] * points)
        assert own["Period/Point/amount_Price.amount"] == "2.50"
    assert f"{payable} EUR" in results[A].explanation

    public = office.news(D).one("PUB")
    sold = public.series[-1]
    assert (sold.mw, sold["Period/Point/price.amount"]) == ([20] * points, "2.50")
    assert sold["participantNumber_AttributeInstanceComponent.position"] == "3"
    assert sold["winnerParticipantNumber_AttributeInstanceComponent.position"] == "2"
    assert not any(party.encode() in public.content for party in (A, B, C))


@pytest.mark.article("fr-de", "1.04")
def test_bids_for_both_german_areas_compete_for_one_offer(offices):
    office = offices("fr-de", any_size=True)
    office.open_auction("M", offered=10, direction="FR-DE")
    for party, area, price in ((A, "FR-EN", 5), (B, "FR-DE", 3)):
        assert office.send(party, bid(party, lot("B1", 7, price, "M", direction=area))).codes == [
            "A01"
        ]
    office.close_auction()
    assert office.result("M") == ([[7], [3]], ["3.00"])
