"""Daily auctions from the NTC."""

import pytest

from tests.support.articles import under
from tests.support.files import (
    APG,
    DAY,
    ELES,
    SWISSGRID,
    TSOS,
    A,
    B,
    C,
    D,
    bid,
    capacity,
    daily,
    hours,
    lot,
    order,
    series,
    span,
)

EVE = "2027-03-09T"


@pytest.mark.parametrize(
    ("name", "direction", "fixed", "gate"),
    [
        under("at-ch-2011", "AT-CH", "08:00", "09:30", shows=["11"]),
        under("at-ch-har", "CH-AT", "08:00", "09:30", shows=["main text: daily auctions"]),
        under("at-si-2010", "AT-SI", "08:00", "09:20", shows=["2.1", "9.1"]),
        under("at-si-2010", "SI-AT", "08:00", "09:15", shows=["2.1", "9.1"]),
        under("fr-de", "FR-DE", "08:30", "09:30", shows=["1.04", "3.03"]),
        under("cz-sk-2005", "CZ-SK", "08:00", "09:30", shows=["6"]),
    ],
)
def test_the_daily_auction_sells_what_the_netted_nominations_leave(
    offices, name, direction, fixed, gate
):
    office, back = offices(name, any_size=True), f"{direction[3:]}-{direction[:2]}"
    cai = office.sell({A: 60}, direction, "2027-03", "2.00")[A]
    first, second = TSOS[direction[:2]], TSOS[back[:2]]
    assert office.send(first, capacity(first, {direction: {1: 100, 24: 20}, back: 50})).codes == [
        "A01"
    ]
    assert office.send(second, capacity(second, {direction: {1: 90, 3: 500}})).codes == ["A01"]
    assert office.nominate(
        A, series("S", cai, [40] * 12 + [0] * 11 + [25], direction=direction)
    ) == ["A01"]

    assert office.bid(B, daily(direction), (1, 1), now=f"{EVE}06:59") == ["A02", "A57"]
    office.run(EVE + fixed)
    offer = [50] * 2 + [60] * 10 + [100] * 11 + [0]
    assert office.specification(C, daily(direction)).mw == offer
    assert office.specification(C, daily(back)).mw == [90] * 12 + [50] * 11 + [75]
    assert office.bid(B, daily(direction), (offer, 3)) == ["A01"]
    assert office.bid(C, daily(direction), ([1] + [0] * 23, 2)) == ["A01"]
    assert office.bid(D, daily(direction), ([1] + [0] * 23, 9), now=EVE + gate) == ["A02", "A57"]
    assert office.news(B).one("RGT").series[0].mw == offer
    charged = 3 * sum(offer) if name == "fr-de" else 3 * 50
    assert office.amounts(B, "capacity") == [f"{charged}.00"]


def test_a_week_of_ntc_opens_seven_days_with_their_own_hours(office):
    week = span("2027-03-26")[0], span("2027-04-01")[1]
    assert office.send(APG, capacity(APG, {"AT-CH": 70}, week), "2027-03-20T10:00").codes == ["A01"]
    office.run("2027-04-03T00:00")
    days = [f"2027-03-{day}" for day in range(26, 32)] + ["2027-04-01"]
    listed = office.json("auction", "list")
    assert [(each["id"], each["status"], each["offered"]) for each in listed] == [
        (daily("AT-CH", day), "cleared", [70] * hours(day)) for day in days
    ]
    assert len(office.news(SWISSGRID).tagged("PUB")) == 7


def test_without_an_ntc_there_is_no_daily_auction(office):
    office.send(APG, capacity(APG, {"AT-CH": 70, "CH-AT": 70}), "2027-03-01T10:00")
    office.send(APG, capacity(APG, {"CH-AT": 60}, revision=2))
    office.send(APG, capacity(APG, {"CH-AT": 65}, name="LATER"))
    office.run(f"{EVE}08:00")
    assert [(each["id"], each["offered"]) for each in office.json("auction", "list")] == [
        (daily("CH-AT"), [65] * 24)
    ]
    assert office.send(A, bid(A, lot("B1", 1, 1, daily("AT-CH"), DAY), period=DAY)).codes == [
        "A02",
        "A59",
    ]
    for sender, document, code in (
        (A, capacity(A, {"AT-CH": 1}), "A78"),
        (APG, capacity(APG, {"AT-CH": 1}, "2027-03-01", name="OLD"), "A57"),
        (APG, capacity(APG, {"AT-CH": 1}, name="ATC", business="A26"), "A62"),
    ):
        assert office.send(sender, document).codes == ["A02", code]


def test_after_the_gate_only_an_order_lowers_the_offer(office):
    office.send(APG, capacity(APG, {"AT-CH": 100}), "2027-03-01T10:00")
    office.send(APG, order({1: 500, 2: 80, 3: 500}))
    office.run(f"{EVE}08:00")
    assert office.specification(A, daily("AT-CH")).mw == [100, 80] + [100] * 22
    late = office.send(SWISSGRID, capacity(SWISSGRID, {"AT-CH": 90, "CH-AT": 40}), f"{EVE}08:10")
    assert "stays as it is" in late.one("ACK").explanation
    assert office.specification(A, daily("AT-CH")).mw == [100, 80] + [100] * 22
    assert office.specification(A, daily("CH-AT")).mw == [40] * 24
    office.bid(A, daily("AT-CH"), (100, 2))
    office.send(APG, order({1: 30, 4: 500}, revision=2), f"{EVE}09:00")
    assert office.specification(B, daily("AT-CH")).mw[:3] == [30] * 3
    office.run(f"{EVE}09:30")
    assert office.result(daily("AT-CH"))[0][0][:3] == [30] * 3
    assert office.amounts(A, "curtailment") == []


@pytest.mark.article("at-si-2010", "9.1")
def test_at_si_opens_early_and_si_at_has_an_indicative_offer(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 30}, "AT-SI")[A]
    office.send(ELES, capacity(ELES, {"AT-SI": 100, "SI-AT": 80}))
    office.nominate(A, series("S", cai, 10, direction="AT-SI"))
    office.run("2027-03-08T17:59")
    assert office.specification(B, daily("SI-AT")) is None
    office.run("2027-03-08T18:00")
    first = office.specification(B, daily("SI-AT"))
    assert (first.mw, "indicative" in first.explanation) == ([80] * 24, True)
    assert office.bid(B, daily("AT-SI"), (100, 1), now=f"{EVE}07:00") == ["A01"]
    assert office.specification(B, daily("AT-SI")).mw == [70] * 24
    assert office.bid(B, daily("SI-AT"), (1, 1)) == ["A02", "A57"]
    office.run(f"{EVE}09:20")
    assert office.specification(B, daily("SI-AT")).mw == [90] * 24
    assert office.result(daily("AT-SI"))[0] == [[90] * 24]


def test_an_operators_daily_auction_is_not_sold_twice(offices):
    office = offices("at-si-2010")
    office.send(APG, capacity(APG, {"AT-SI": 100, "SI-AT": 100}), "2027-03-01T10:00")
    times = f"{EVE}07:00", f"{EVE}09:00"
    office.create(daily("SI-AT"), DAY, 40, *times, "SI-AT")
    office.create("PEAK", DAY, 30, *times, "AT-SI", None, "--product", "peak")
    office.run(f"{EVE}08:00")
    assert {
        each["id"]: each["offered"][7:9]
        for each in office.json("auction", "list", "--status", "open")
    } == {
        daily("SI-AT"): [40, 40],
        "PEAK": [0, 30],
        daily("AT-SI"): [100, 70],
    }


def test_a_changed_rulebook_moves_only_the_daily_auctions_that_have_not_opened(office):
    for day in (DAY, "2027-03-11"):
        office.send(APG, capacity(APG, {"AT-CH": 10}, day, name=day), f"{EVE}08:30")
    office.edit(office.rulebook, 'closes = "09:30"', 'closes = "09:00"')
    office.run()
    assert [each["closes"] for each in office.json("auction", "list")] == [
        "2027-03-09T08:30:00Z",
        "2027-03-10T08:00:00Z",
    ]


@pytest.mark.parametrize("how", ["repeated", "offered by a TSO", "created late"])
def test_two_daily_auctions_never_sell_more_than_the_ntc(offices, how):
    office, terms = (
        offices("at-si-2010"),
        ("--direction", "AT-SI", "--period", DAY, "--product", "peak"),
    )
    office.send(APG, capacity(APG, {"AT-SI": 100}), "2027-03-01T10:00")
    create = ("auction", "create", "P", *terms, "--opens", f"{EVE}07:00", "--closes", f"{EVE}10:00")
    if how == "repeated":
        office.do(*create, "--offered", 30)
        office.do("auction", "cancel", "P", "--reason", "Outage", now=f"{EVE}07:30")
        office.do(
            "auction",
            "repeat",
            "P",
            "--closes",
            f"{EVE}10:00",
            "--reason",
            "Over",
            now=f"{EVE}08:15",
        )
    if how == "offered by a TSO":
        office.do(*create, "--offered-by-tso")
        office.send(
            APG,
            capacity(APG, {"AT-SI": 30}, name="OFFER", business="A31", auction="P"),
            f"{EVE}08:15",
        )
    office.bid(A, daily("AT-SI"), (90, 1), now=f"{EVE}09:00")
    office.run(f"{EVE}09:20")
    if how == "created late":
        office.do(*create, "--offered", 30)
    peak = "P-02" if how == "repeated" else "P"
    noon = office.result(daily("AT-SI"))[0][0][12], office.specification(B, peak).mw[12]
    assert noon == ((90, 10) if how == "created late" else (70, 30))
