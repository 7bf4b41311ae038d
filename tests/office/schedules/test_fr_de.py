"""France and Germany: three TSOs, the split, reservations and the corridor."""

import pytest

from tests.support.files import (
    DAY,
    ENBW,
    RTE,
    RWE,
    A,
    B,
    C,
    order,
    rights,
    series,
    share,
    span,
    status_request,
)

EVE = "2027-03-09T"
WEEK = span("2027-03-08")[0], span("2027-03-14")[1]


@pytest.fixture
def office(offices):
    return offices("fr-de", any_size=True)


def both_ways(office, period, **mw):
    """A gets these MW in each direction. Returns the two CAIs."""
    for way, offered in mw.items():
        name = f"{way}-{period}"
        office.open_auction(name, period, offered, way.replace("_", "-"))
        office.bid(A, name, (offered, 1))
    office.close_auction(period)
    return [office.cai(A, f"{way}-{period}") for way in mw]


@pytest.mark.article("fr-de", "5.01", "5.02")
@pytest.mark.both_databases
def test_the_weekly_split_bounds_each_area_and_each_tso_gets_its_share(office):
    export, back = both_ways(office, "2027-03", FR_DE=50, DE_FR=40)

    def split(mw, period=WEEK, now=None, cai=export, way="FR-EN", **header):
        return office.send(
            A,
            rights(A, "A22", share(A, cai, mw, period, direction=way, business="A34"), **header),
            now,
        ).codes

    assert office.nominate(A, series("E", export, 1, direction="FR-EN")) == ["A02", "A27"]
    assert split(51) == ["A02", "A27"]
    assert split(20, DAY) == ["A02", "A04"]
    assert split(20, cai=back, way="EN-FR") == ["A02", "A59"]
    assert split(20, now="2027-03-04T15:59") == ["A01"]
    assert split(25, now="2027-03-04T16:00", name="LATE") == ["A02", "A57"]
    office.run("2027-03-08T15:59"), office.news(A)
    office.run("2027-03-08T16:00")
    authorised = office.news(A).one("CUA").series
    assert [(x["businessType"], x["in_Domain.mRID"][6:9], x.mw) for x in authorised] == [
        ("A33", "RWE", [30] * 24),
        ("A33", "ENB", [20] * 24),
    ]

    def lines(rwe):
        return (
            series("R", export, rwe, direction="FR-DE"),
            series("E", export, 20, direction="FR-EN"),
            series("B", back, 35, direction="EN-FR"),
        )

    assert office.nominate(A, *lines(31), to=RTE) == ["A02", "A27"]
    assert office.nominate(A, *lines(30), to=RTE) == ["A01"]
    assert office.nominate(A, *lines(30), to=RWE) == ["A03", "A23", "A23"]
    assert office.nominate(A, *lines(0)[1:], to=ENBW) == ["A01"]
    assert office.nominate(B, series("R", export, 1, direction="FR-DE", parties=(A, B)), to=RWE)[
        :2
    ] == ["A02", "A76"]
    office.run(f"{EVE}08:30")
    files = {tso: office.netted(tso) for tso in (RTE, RWE, ENBW)}
    assert [
        (file.net("FR-DE")[0], file.net("DE-FR")[0], len(file.series)) for file in files.values()
    ] == [(15, 0, 5), (30, 0, 3), (0, 15, 4)]
    assert b"RWENET" not in files[ENBW].content


@pytest.mark.article("fr-de", "5.02", "5.03")
def test_the_authorisation_skips_weekends_and_follows_the_daily_auction(office):
    (export,) = both_ways(office, "2027-03", FR_DE=50)
    day = "2027-03-01"  # a Monday
    office.create("D", day, 10, "2027-02-28T08:30", "2027-02-28T09:30", "FR-DE")
    office.run("2027-02-25T16:00")
    assert [each.name[:8] for each in office.news(A).tagged("CUA")] == ["20270301"]
    office.nominate(A, series("S", export, 45, day, direction="FR-DE"), day=day)
    office.bid(A, "D", (8, 1), now="2027-02-28T09:00")
    office.run("2027-02-28T09:30")
    assert office.news(A).one("CUA").by_cai == {export: [45] * 24, office.cai(A, "D"): [8] * 24}


@pytest.mark.article("fr-de", "5.02")
def test_an_overrun_that_is_not_corrected_zeroes_the_reservation(office):
    cais = office.sell({A: 30, B: 30, C: 30}, "DE-FR")

    def reserve(party, mw, revision, now=None):
        line = series("S", cais[party], mw, version=revision, direction="DE-FR")
        return office.nominate(party, line, to=RWE, revision=revision, now=now)

    for party in (A, B, C):
        assert reserve(party, 20, 1, f"{EVE}08:00") == ["A01"]
    for party in (A, B):
        assert reserve(party, [20] * 23 + [31], 2) == ["A02", "A27"]
        assert (
            "23:00-24:00 sent 31 MW, allowed at most 30 MW"
            in office.last.one("ANO").series[0].explanation
        )
    assert reserve(B, 25, 2, f"{EVE}08:29") == ["A01"]
    assert reserve(C, 31, 2, f"{EVE}08:30") == ["A02", "A57"]
    zeroed = office.news(A).one("CNF")
    assert (zeroed.by_cai, zeroed.series[0].codes) == ({cais[A]: [0] * 24}, ["A63", "A27"])
    assert office.netted(RTE).net("DE-FR") == [45] * 24


@pytest.fixture
def corridor(office):
    """A has reserved 100 MW DE-FR and nominated 15 FR-DE, and has daily rights of 30 and 40."""
    reservation, export = both_ways(office, "2027-03", DE_FR=100, FR_DE=15)
    office.daily = both_ways(office, DAY, DE_FR=30, FR_DE=40)
    office.lines = (
        series("R", reservation, 100, direction="DE-FR"),
        series("X", export, 15, direction="FR-DE"),
    )
    assert office.nominate(A, *office.lines, now=f"{EVE}08:00") == ["A01"]
    return office


def programme(office, values, now="13:00", **header):
    return office.nominate(
        A,
        series("P", None, values, direction="DE-FR"),
        to=header.pop("to", RWE),
        name="PROGRAMME",
        now=EVE + now,
        **header,
    )


@pytest.mark.article("fr-de", "5.03")
def test_the_programme_is_moved_into_its_corridor(corridor):
    office, sent = corridor, [150] * 8 + [10] * 8 + [110] * 8
    assert programme(office, sent, to=RTE) == ["A02", "A59"]
    assert programme(office, sent, "14:29") == ["A01"]
    report = office.last.one("ANO").series[0]
    assert (report.codes, report.mw) == (["A27", "A42"], sent)
    for words in ("00:00-08:00 sent 150 MW, allowed from 60 to 130 MW", "08:00-16:00 sent 10 MW"):
        assert words in report.explanation
    office.run(f"{EVE}14:30")
    final = next(
        each
        for each in office.news(A).tagged("CNF")
        if each["confirmed_MarketDocument.mRID"] == "PROGRAMME"
    )
    stands = [130] * 8 + [60] * 8 + [110] * 8
    assert (final["type"], final.codes, final.series[0].mw) == ("A08", ["A86"], stands)
    for tso in (RTE, RWE):
        file = office.netted(tso)
        assert file.net("DE-FR") == [mw - 15 for mw in stands]
        assert [file.by_cai[cai][::8] for cai in office.daily] == [[30, 0, 10], [0, 40, 0]]
    assert office.netted(ENBW).net("DE-FR") == [0] * 24

    office.send(RWE, order({1: 85, 9: 500}, cause="A97", direction="DE-FR", sender=RWE))
    assert office.netted(RTE).net("DE-FR")[::8] == [85, 45, 95]
    again = next(
        each
        for each in office.news(A).tagged("CNF")
        if each["confirmed_MarketDocument.mRID"] == "PROGRAMME"
    )
    assert (again.codes, again.series[0].mw[::8]) == (["A86", "A70"], [100, 60, 110])


@pytest.mark.article("fr-de", "1.08", "5.03")
@pytest.mark.parametrize(
    ("sent", "net", "used"), [(None, 65, [5, 25]), (80, 65, [5, 25]), (100, 85, [5, 5])]
)
def test_daily_nominations_by_cai_stand_unless_a_programme_differs(corridor, sent, net, used):
    office = corridor
    up, down = (
        series(way, cai, mw, version=2, direction=way)
        for way, cai, mw in zip(("DE-FR", "FR-DE"), office.daily, (5, 25), strict=True)
    )
    assert office.nominate(A, *office.lines, down, revision=2, now=f"{EVE}13:59") == ["A01"]
    office.run(f"{EVE}14:00")
    assert office.netted(RTE).net("DE-FR") == [60] * 24
    changed = series("FR-DE", office.daily[1], 26, version=3, direction="FR-DE")
    assert office.nominate(A, *office.lines, changed, revision=3) == ["A02", "A57"]
    assert office.nominate(
        A, *office.lines, down, up.replace(">2</version", ">3</version"), revision=3
    ) == ["A01"]
    if sent:
        assert programme(office, sent, "14:10") == ["A01"]
        assert bool(office.last.tagged("ANO")) == (sent != 80)
    office.run(f"{EVE}14:30")
    netted = office.netted(RTE)
    assert netted.net("DE-FR") == [net] * 24
    assert [netted.by_cai[cai][0] for cai in office.daily] == used


@pytest.mark.article("fr-de", "5.03")
def test_the_corridors_lower_bound_can_be_negative(office):
    both_ways(office, DAY, FR_DE=40)
    line = series("P", None, [25] * 12 + [55] * 12, direction="FR-DE")
    assert office.nominate(A, line, to=RWE, now=f"{EVE}12:00") == ["A01"]
    assert "sent -55 MW, allowed from -40 to 0 MW" in office.last.one("ANO").series[0].explanation
    office.run(f"{EVE}14:30")
    assert office.netted(RWE).net("FR-DE") == [25] * 12 + [40] * 12


def test_an_overrun_shows_in_the_status_and_is_corrected_at_either_german_tso(office):
    cai = office.sell({A: 30}, "FR-DE")[A]
    office.nominate(A, series("S", cai, 30, direction="FR-DE"), to=RTE)
    assert office.nominate(A, series("S", cai, 30, direction="FR-EN"), to=ENBW) == ["A02", "A27"]
    assert office.send(A, status_request(A, type="A16")).one("ANO").series[0].codes == ["A27"]
    assert office.nominate(A, series("S", cai, 30, direction="FR-DE"), to=RWE) == ["A01"]
    office.run(f"{EVE}08:30")
    assert office.netted(RTE).net("FR-DE") == [30] * 24


def test_sides_that_name_different_areas_do_not_add_up(office):
    cai = office.sell({A: 50}, "DE-FR")[A]
    office.nominate(A, series("S", cai, 20, direction="DE-FR"), to=RTE)
    office.nominate(A, series("S", cai, 20, direction="EN-FR"), to=ENBW)
    assert office.last.one("ANO").series[0].codes == ["A09", "A28"]
    office.run(f"{EVE}08:30")
    assert office.netted(RTE).net("DE-FR") == [20] * 24


def test_a_cut_falls_on_both_areas_of_a_split(office):
    cai = office.sell({A: 50}, "FR-DE")[A]
    office.send(A, rights(A, "A22", share(A, cai, 20, WEEK, direction="FR-EN", business="A34")))
    office.send(RTE, order(25, direction="FR-DE", sender=RTE))
    office.run("2027-03-08T15:59"), office.news(A)
    office.run("2027-03-08T16:00")
    assert [each.mw[0] for each in office.news(A).one("CUA").series] == [15, 10]


def test_daily_rights_widen_the_corridor_of_an_early_programme(office):
    office.create("D", DAY, 30, f"{EVE}08:30", f"{EVE}09:30", "DE-FR")
    programme(office, 30, "09:00")
    assert office.last.one("CNF").series[0].mw == [0] * 24
    office.bid(A, "D", (30, 1))
    office.run(f"{EVE}09:30")
    assert office.news(A).one("CNF").codes == ["A85"]


@pytest.mark.article("fr-de", "5.01")
def test_the_counterparty_of_a_holder_is_the_holder_itself(office):
    cai = office.sell({A: 30}, "FR-DE")[A]
    with_another = series("S", cai, 30, direction="FR-DE", parties=(A, B))
    assert office.nominate(A, with_another, to=RTE) == ["A02", "A22"]
    assert office.nominate(A, series("S", cai, 30, direction="FR-DE"), to=RTE) == ["A01"]


@pytest.mark.article("fr-de", "5.02", "5.05")
def test_what_is_not_reserved_by_half_past_eight_is_lost_without_compensation(office):
    cai = office.sell({A: 30}, "DE-FR")[A]
    line = series("S", cai, 10, direction="DE-FR")
    assert office.nominate(A, line, to=RWE, now=f"{EVE}08:29") == ["A01"]
    office.run(f"{EVE}08:30")
    assert office.held(A, cai) == [10] * 24
    office.run("2027-04-01T00:00")
    assert [line["kind"] for line in office.json("statement", A)] == ["capacity"]
