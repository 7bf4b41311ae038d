"""Intraday capacity: first come, first served, and a gate for each hour."""

import pytest

from tests.support.files import (
    APG,
    DAY,
    ELES,
    A,
    B,
    C,
    D,
    bid,
    capacity,
    daily,
    lot,
    order,
    series,
)

EVE = "2027-03-09T"


INTRADAY = "AT-SI-I-INTRADAY---270310-01"


def at_hours(**mw):
    return [mw.get(f"h{hour}", 0) for hour in range(24)]


@pytest.fixture
def intraday(offices):
    """Of an NTC of 50 MW, 20 are nominated AT-SI, and 5 of a daily right the other way."""
    office = offices("at-si-2010")
    cai = office.sell({A: 30}, "AT-SI")[A]
    office.send(APG, capacity(APG, {"AT-SI": 50, "SI-AT": 50}))
    office.nominate(A, series("S", cai, 20, direction="AT-SI"))
    office.bid(B, daily("SI-AT"), (10, 1), now=f"{EVE}08:00")
    office.run(f"{EVE}09:15")
    office.nominate(B, series("S", office.cai(B, daily("SI-AT")), 5, direction="SI-AT"))
    assert office.bid(C, INTRADAY, (1, 0), now=f"{EVE}14:29") == ["A02", "A57"]
    office.run(f"{EVE}14:30")
    return office


@pytest.mark.article("at-si-2010", "2.1", "12.3")
def test_intraday_capacity_goes_first_come_first_served(intraday):
    office = intraday
    offer = office.specification(C, INTRADAY)
    assert (offer.mw, offer["auction.allocationMode"], offer["marketAgreement.type"]) == (
        [35] * 24,
        "A03",
        "A07",
    )
    assert office.bid(C, INTRADAY, (at_hours(h10=25, h11=5), 0), now=f"{DAY}T08:00") == ["A01"]
    assert office.last.tags == ["ACK", "RES", "RGT"]
    request = lot("B1", at_hours(h10=25, h11=25), None, INTRADAY, DAY, "AT-SI").replace(
        ">A42<", ">A43<"
    )
    result = office.send(D, bid(D, request, period=DAY), f"{DAY}T08:59").one("RES").series[0]
    assert (result.mw, result.codes) == (at_hours(h10=10, h11=25), ["A72"])

    first = at_hours(h10=25, h11=5), 0
    assert office.bid(C, INTRADAY, first, (at_hours(h10=1), 0), revision=2, now=f"{DAY}T09:00") == [
        "A03",
        "A57",
    ]
    assert office.bid(C, INTRADAY, (at_hours(h11=1), 0), revision=3) == ["A02", "A55"]
    assert office.bid(C, INTRADAY, revision=3) == ["A02", "A57"]
    assert office.bid(C, INTRADAY, first, (at_hours(h11=9), 99), revision=3) == ["A01"]
    assert office.held(C, office.cai(C, INTRADAY)) == at_hours(h10=25, h11=10)
    assert office.json("statement", C) == []
    office.run(f"{DAY}T22:00")
    published = next(each for each in office.news(B).tagged("PUB") if each["mRID"] == INTRADAY)
    assert [each.mw[11] for each in published.series] == [35, 39, 35]


@pytest.mark.article("at-si-2010", "12.3", "14")
def test_intraday_nominations_close_hour_by_hour(intraday):
    office = intraday
    office.bid(C, INTRADAY, (at_hours(h10=25, h11=25, h12=25), 0), now=f"{DAY}T08:00")
    cai = office.cai(C, INTRADAY)

    def nominate(revision, now=None, **mw):
        line = series("I", cai, at_hours(**mw), version=revision, direction="AT-SI")
        return office.nominate(C, line, revision=revision, now=now)

    assert nominate(1, h10=26) == ["A02", "A27"]
    assert nominate(1, f"{DAY}T09:14", h10=20, h11=20) == ["A01"]
    office.news(ELES)
    office.run(f"{DAY}T09:15")
    assert office.netted(ELES).net("AT-SI") == [15] * 10 + [35] + [15] * 13
    assert office.news(C).one("CNF").by_cai == {cai: [0] * 10 + [20]}
    assert nominate(2, h10=25, h11=25) == ["A02", "A57"]
    assert nominate(2, h10=20, h11=25) == ["A01"]

    office.send(APG, order({1: 500, 12: 20}, direction="AT-SI"))  # intraday rights go first
    office.run(f"{DAY}T11:15")
    assert office.netted(ELES).net("AT-SI") == [15] * 10 + [35, 20] + [15] * 12
    assert office.held(C, cai) == at_hours(h10=20, h11=5)


def test_intraday_waits_for_the_daily_gate_whatever_the_rulebook_says_by_then(offices):
    office = offices("at-si-2010")
    office.send(APG, capacity(APG, {"AT-SI": 100}), f"{EVE}07:00")
    office.bid(B, daily("AT-SI"), (100, 1))
    office.run(f"{EVE}13:30")
    office.edit(
        office.rulebook, '"14:30"\nearly_gates = [{ zone = "SI", daily_gate = "14:00" }]', '"13:00"'
    )
    assert office.bid(A, INTRADAY, (100, 0), now=f"{EVE}13:31") == ["A02", "A57"]
    assert office.nominate(
        B, series("S", office.cai(B, daily("AT-SI")), 60, direction="AT-SI")
    ) == ["A01"]
    office.run(f"{EVE}14:30")
    assert office.specification(A, INTRADAY).mw == [40] * 24
