"""Schedules from two sides, through balance groups and partners; reminders."""

import pytest

from tests.support.articles import under
from tests.support.files import (
    APG,
    DAY,
    ELES,
    OFFICE,
    SWISSGRID,
    TSOS,
    A,
    B,
    C,
    D,
    order,
    series,
)

EVE = "2027-03-09T"


def anomaly(news):
    (found,) = news.one("ANO").series
    return found


@pytest.mark.parametrize(
    ("name", "direction", "gate", "differing", "alone"),
    [
        under("at-si-2010", "AT-SI", "08:00", 15, 0, shows=["12.1"]),
        under("at-ch-har", "CH-AT", "08:00", 15, 0, shows=["main text: nominations"]),
        under("cz-sk-2005", "SK-CZ", "08:00", 0, 0, shows=["6"]),
        under("fr-de", "DE-FR", "08:30", 15, 7, shows=["5.04"]),
    ],
)
def test_each_rulebook_matches_the_two_sides_its_own_way(
    offices, name, direction, gate, differing, alone
):
    office, (first, second) = (
        offices(name, any_size=True),
        (TSOS[zone] for zone in direction.split("-")),
    )
    cais = office.sell({A: 30, B: 30}, direction)
    quarters = [20] * 41 + [15] + [20] * 54
    assert office.nominate(
        A, series("S", cais[A], 20, direction=direction), to=first, now=f"{EVE}07:00"
    ) == ["A01"]
    assert (office.last.tags, office.last.one("CNF")["type"]) == (["ACK", "CNF"], "A07")
    other_side = series("S", cais[A], quarters, direction=direction, resolution="PT15M")
    assert office.nominate(A, other_side, to=second) == ["A01"]
    reports = {
        each["sender_MarketParticipant.mRID"]: each.series[0] for each in office.last.tagged("ANO")
    }
    assert [reports[tso].codes for tso in (first, second)] == [["A09", "A29"]] * 2
    assert (
        f"10:15-10:30 sent 20 MW, other side 15 MW, allowed {differing} MW"
        in reports[first].explanation
    )
    assert office.nominate(B, series("S", cais[B], 7, direction=direction), to=second) == ["A01"]

    office.run(EVE + gate)
    stands = [differing if mw == 15 else 20 for mw in quarters]
    final = office.news(A).tagged("CNF")
    assert [(each["type"], each.by_cai[cais[A]]) for each in final] == [("A08", stands)] * 2
    news = office.news(B)
    assert news.one("CNF").by_cai == {cais[B]: [alone] * 24}
    assert [each.series[0].codes for each in news.tagged("ANO")] == (
        [] if alone else [["A09", "A28"]]
    )
    for tso in (first, second):
        assert office.netted(tso).net(direction) == [mw + alone for mw in stands]
    assert office.nominate(B, series("S", cais[B], 7, direction=direction), to=first) == [
        "A02",
        "A57",
    ]


@pytest.mark.article("cz-sk-2005", "1", "6")
def test_a_corrected_side_restores_the_other(offices):
    office = offices("cz-sk-2005")
    cai = office.sell({A: 30}, "CZ-SK")[A]
    for tso, mw in ((TSOS["CZ"], 30), (TSOS["SK"], 20)):
        office.nominate(A, series("S", cai, mw, direction="CZ-SK"), to=tso)
    office.nominate(
        A, series("S", cai, 30, version=2, direction="CZ-SK"), to=TSOS["SK"], revision=2
    )
    assert [(each.codes, each.by_cai[cai]) for each in office.last.tagged("CNF")] == [
        (["A85"], [30] * 24)
    ] * 2
    assert office.last.tagged("ANO") == []
    assert office.nominate(A, series("S", cai, 5, direction="CZ-SK"), name="BOTH") == [
        "A02",
        "A51",
        "A51",
    ]
    assert office.nominate(B, series("P", None, 5, direction="CZ-SK"), to=TSOS["SK"]) == [
        "A02",
        "A59",
    ]


@pytest.mark.article("at-si-2010", "12.2")
def test_eles_takes_daily_nominations_until_two_and_apg_until_half_past(offices):
    office = offices("at-si-2010")
    office.open_auction("D", DAY, 40, "AT-SI")
    for party in (A, B, C):
        office.bid(party, "D", (10, 1))
    office.close_auction(DAY)

    def nominate(party, to, now):
        return office.nominate(
            party, series("S", office.cai(party, "D"), 10, direction="AT-SI"), to=to, now=EVE + now
        )

    assert nominate(A, ELES, "13:59") == ["A01"]
    assert nominate(B, ELES, "14:00") == nominate(C, OFFICE, "14:00") == ["A02", "A57"]
    assert nominate(A, APG, "14:29") == nominate(B, APG, "14:29") == ["A01"]
    office.run(f"{EVE}14:30")
    assert office.netted(ELES).net("AT-SI") == [10] * 24


def test_one_schedule_to_apg_serves_two_borders(offices):
    office = offices("at-ch-2011", "at-si-2010")
    for direction in ("AT-CH", "AT-SI"):
        office.open_auction(direction, offered=10, direction=direction)
        office.bid(A, direction, (10, 1))
    office.close_auction()
    lines = [series(way, office.cai(A, way), 10, direction=way) for way in ("AT-CH", "AT-SI")]
    assert office.nominate(A, *lines, to=APG) == ["A01"]
    assert office.nominate(A, *lines, to=ELES) == ["A03", "A23"]
    office.run(f"{EVE}08:00")
    assert (office.netted(SWISSGRID).net("AT-CH"), office.netted(ELES).net("AT-SI")) == (
        [10] * 24,
        [10] * 24,
    )


@pytest.mark.article("at-ch-2011", "11")
@pytest.mark.both_databases
def test_a_member_nominates_through_its_balance_group(office):
    office.do("party", "join", A, "--balance-group", C, "--from", "2027-03")
    cai = office.award({A: 30})[A]
    assert office.news(C).one("RGT").by_cai[cai][0] == 30
    for receiver in (APG, OFFICE):
        assert office.nominate(A, series("S", cai, 20), to=receiver) == ["A02", "A05"]
    assert office.nominate(B, series("S", cai, 20), to=APG) == ["A02", "A76"]
    assert office.nominate(C, series("S", cai, 31), to=APG) == ["A02", "A27"]
    assert office.nominate(C, series("S", cai, 20, parties=(C, A)), to=APG) == ["A01"]
    assert office.nominate(A, series("P", None, 20), to=SWISSGRID) == ["A01"]
    assert office.last.tags == ["ACK", "CNF"]
    office.run(f"{EVE}14:30")
    line = office.netted(APG).series[0]
    assert (line["out_MarketParticipant.mRID"], line["in_MarketParticipant.mRID"], line.mw) == (
        C,
        A,
        [20] * 24,
    )
    office.news(A), office.news(C)

    office.send(APG, order(5))
    for party in (A, C):
        news = office.news(party)
        assert (news.one("CUR").by_cai, news.one("CNF").codes) == ({cai: [5] * 24}, ["A86", "A70"])
    assert (office.amounts(A, "curtailment"), office.amounts(C, "curtailment")) == (["-720.00"], [])


@pytest.mark.article("at-si-2010", "13")
def test_partners_nominate_one_side_each_and_both_hear_of_a_mismatch(offices):
    office = offices("at-si-2010")
    office.do(
        "party",
        "partner",
        A,
        "--zone",
        "AT",
        "--with",
        B,
        "--from",
        "2027-03",
        "--until",
        "2027-03",
    )
    cais = office.sell({A: 30, B: 10}, "AT-SI")

    def lines(*mw):
        return [
            series(holder, cais[holder], each, direction="AT-SI", parties=(A, B))
            for holder, each in zip((A, B), mw, strict=False)
        ]

    assert office.nominate(A, *lines(30), to=ELES)[:2] == ["A02", "A05"]
    assert office.nominate(A, *lines(30, 10), to=APG) == ["A01"]
    assert office.nominate(B, *lines(25), to=ELES) == ["A01"]
    assert anomaly(office.last).codes == anomaly(office.news(A)).codes == ["A09", "A29"]
    office.run(f"{EVE}08:00")
    for party in (A, B):
        codes = {
            code
            for each in office.news(party).tagged("ANO")
            for line in each.series
            for code in line.codes
        }
        assert codes == {"A09", "A28", "A29"}
    assert office.netted(ELES).by_cai == {cais[A]: [25] * 24, cais[B]: [0] * 24}
    assert [
        (x["party"], x["holder"], x["confirmed_mwh"])
        for x in office.json("schedule", "list", "--day", DAY)
    ] == [
        (A, A, "600"),
        (A, B, "0"),
        (B, A, "600"),
    ]


def test_a_holder_without_a_valid_schedule_is_reminded(offices):
    office = offices("at-si-2010")
    cais = office.sell({A: 10, B: 10, C: 10}, "AT-SI")
    office.edit(
        office.config, "# remind_minutes_before_gate = 30", "remind_minutes_before_gate = 20"
    )
    day = "2027-03-01"
    for party, mw, to in ((A, 0, OFFICE), (B, 10, APG), (C, 11, OFFICE)):
        office.nominate(party, series("S", cais[party], mw, day, direction="AT-SI"), to=to, day=day)
    office.run("2027-02-28T07:39")
    assert office.news(C) == []
    office.run("2027-02-28T07:40")
    texts = {
        party: [each["Details/text"] for each in office.news(party).tagged("NOT")]
        for party in (A, B, C, D)
    }
    assert (texts[A], texts[D]) == ([], [])
    assert [
        [
            f"{cais[party]} in {zone} before 2027-02-28 08:00" in texts[party][0]
            for zone in ("AT", "SI")
        ]
        for party in (B, C)
    ] == [
        [False, True],
        [True, True],
    ]


def test_a_schedule_that_is_cancelled_with_zeros_gives_way(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 30}, "AT-SI")[A]
    office.nominate(A, series("S", cai, 30, direction="AT-SI"))
    partner = ("party", "partner", A, "--zone", "AT", "--with", B, "--from", "2027-03")
    assert "cancel that with zeros" in office.refused(*partner)
    office.nominate(A, series("S", cai, 0, version=2, direction="AT-SI"), revision=2)
    office.do(*partner)
    for party, tso in ((A, APG), (B, ELES)):
        assert office.nominate(
            party, series("S", cai, 20, direction="AT-SI", parties=(A, B)), to=tso
        ) == ["A01"]
    office.run(f"{EVE}08:00")
    assert office.netted(APG).net("AT-SI") == [20] * 24
