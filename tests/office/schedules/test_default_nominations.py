"""Default nominations: the office nominates a right for which no series has come."""

import pytest

from tests.support import files
from tests.support.cable import GB_TSO, NL_TSO, Sale, between
from tests.support.files import A, B, C

DAY, GATE, DAILY_GATE = "2027-04-10", "2027-04-09T08:00", "2027-04-09T14:30"


def order(party, *amount, horizon="long-term", first="2027-04-01", way="GB-NL"):
    terms = "--direction", way, "--horizon", horizon, "--from", first
    return "party", "default-nomination", party, *terms, *amount


def nominate(office, party, *lines, **header):
    series = [files.series(f"S{n}", *line, DAY, direction="GB-NL") for n, line in enumerate(lines)]
    return office.nominate(party, *series, day=DAY, **header)


def topics(office, party):
    return [topic for topic, _ in office.notices(party)]


def sell_a_day(office, mw):
    sale = Sale(office, "DAY", DAY, files.span(DAY), "PT60M")
    sale.create(50, "2027-04-09T08:30", "2027-04-09T09:30")
    sale.bid(A, (mw, "1.00"))
    office.run("2027-04-09T09:30")
    return sale.cai(A)


@pytest.fixture
def cable(offices):
    """A holds 25 MW and B 30 MW in April."""
    office = offices("cable-example")
    sale = Sale(office, "APRIL", "2027-04", between("2027-04-01", "2027-05-01"), "P1M")
    sale.create(60, "2027-03-01T09:00", "2027-03-02T09:00")
    sale.bid(A, (25, "2.00"))
    sale.bid(B, (30, "2.00"))
    office.run("2027-03-02T09:00")
    office.cais = {party: sale.cai(party) for party in (A, B)}
    return office


@pytest.mark.both_databases
def test_it_gives_the_result_of_the_same_schedule_sent_by_hand(cable, tmp_path):
    by_hand = cable.copy(tmp_path / "by-hand")
    cable.do(*order(A, "--percent", "50", "--until", DAY, first=DAY))
    cable.do(*order(B, "--mw", "40", "--until", DAY, first=DAY))
    for party, mw in ((A, 12), (B, 30)):
        assert nominate(by_hand, party, (cable.cais[party], mw)) == ["A01"]
    seen = []
    for office in (cable, by_hand):
        office.run("2027-04-08T15:00")
        office.news(A)
        office.run(GATE)
        news = office.news(A)
        assert (news.one("CNF")["type"], news.one("CNF").by_cai) == (
            "A08",
            {cable.cais[A]: [12] * 24},
        )
        told = [each["Details/topic"] for each in news.tagged("NOT")]
        assert told == (["default-nomination-used"] if office is cable else [])
        netted = [office.netted(tso) for tso in (GB_TSO, NL_TSO)]
        assert netted[0].net("GB-NL") == [42] * 24
        office.run("2027-04-11T00:00")
        seen.append(([each.content for each in netted], office.json("rights", "--day", DAY)))
        assert office.json("schedule", "list", "--day", "2027-04-11") == []
    assert seen[0] == seen[1]


def test_any_series_for_the_right_takes_its_place(cable):
    for party in (A, B):
        cable.do(*order(party, "--percent", "100", first=DAY))
    assert nominate(cable, A, (cable.cais[A], 0)) == ["A01"]
    assert nominate(cable, B, (cable.cais[B], 31)) == ["A02", "A27"]
    cable.run(GATE)
    assert cable.netted(NL_TSO).net("GB-NL") == [30] * 24


@pytest.mark.parametrize(
    ("repeated", "codes"), [(None, ["A01"]), (12, ["A01"]), (25, ["A02", "A57"])]
)
def test_a_later_schedule_may_leave_the_default_out_or_repeat_it(cable, repeated, codes):
    cable.do(*order(A, "--mw", "12", first=DAY))
    cable.do(*order(A, "--percent", "100", horizon="daily", first=DAY))
    daily = sell_a_day(cable, 8)
    lines = [(daily, 5), *([(cable.cais[A], repeated)] if repeated else [])]
    assert nominate(cable, A, *lines) == codes
    cable.run(DAILY_GATE)
    assert cable.netted(NL_TSO).net("GB-NL") == [12 + (5 if codes == ["A01"] else 8)] * 24


def test_it_keeps_to_a_curtailment_and_is_cut_by_a_later_one(cable):
    cable.do(*order(A, "--percent", "100", first=DAY))
    for name, limit, now, left in (("ONE", 44, "04-08T15:00", 20), ("TWO", 10, "04-09T09:00", 10)):
        cut = files.order(limit, DAY, direction="GB-NL", sender=NL_TSO, name=name)
        assert cable.send(GB_TSO, cut.replace(NL_TSO, GB_TSO), f"2027-{now}").codes == ["A01"]
        cable.run(max(GATE, f"2027-{now}"))
        assert cable.netted(NL_TSO).net("GB-NL") == [left] * 24  # first 25 of 55 MW share 44 MW


def test_each_side_is_nominated_by_the_holders_balance_group_there(cable):
    cable.do("party", "join", A, "--zone", "NL", "--balance-group", C, "--from", "2027-04")
    cable.do(*order(A, "--percent", "100", first=DAY))
    cable.run(GATE)
    made = cable.json("schedule", "list", "--day", DAY)
    assert [(s["party"], s["to"], s["confirmed_mwh"]) for s in made] == [
        (A, GB_TSO, "600"),
        (C, NL_TSO, "600"),
    ]
    assert "default-nomination-used" in topics(cable, C)


def test_it_is_made_at_the_gate_and_no_correction_changes_it(cable):
    cycle = '[nomination.correction_cycle]\nlong_term_until = "08:20"\ndaily_until = "15:30"\n'
    cable.edit(cable.rulebook, "[curtailment]", f"{cycle}\n[curtailment]")
    cable.do(*order(A, "--mw", "12", first=DAY))
    assert nominate(cable, A, (cable.cais[A], 25), now="2027-04-09T08:10") == ["A02", "A57"]
    assert nominate(cable, A, (cable.cais[A], 12)) == ["A01"]
    cable.run("2027-04-09T08:20")
    assert cable.netted(NL_TSO).net("GB-NL") == [12] * 24


def test_a_holder_that_may_not_nominate_is_told_why(cable):
    cable.edit(cable.rulebook, "[parties]\n", "[parties]\nbarred_parties_nominate = false\n")
    cable.do(*order(A, "--percent", "100", first=DAY))
    cable.do("party", "suspend", A, "--reason", "Unpaid", now="2027-04-08T15:00")
    cable.run(GATE)
    topic, text = cable.notices(A)[-1]
    assert (topic, "suspended" in text) == ("default-nomination-not-used", True)
    assert cable.json("schedule", "list", "--day", DAY) == []


def test_orders_are_listed_ended_and_refused_with_the_reason(offices):
    office = offices("cable-example", "at-ch-2011")
    office.do(*order(A, "--percent", "50", "--until", "2027-04-30"), now="2027-03-01T09:00")
    for call, reason in [
        (order(A, "--mw", "5", first="2027-04-30"), "overlaps"),
        (order(A, "--mw", "5", first="2027-03-20"), "overlaps"),
        (order(B, "--mw", "5", way="AT-CH"), "at-ch-2011 takes no default nominations"),
        (order(B, "--percent", "101"), "from 0 to 100"),
        (order(B, "--mw", "1.5"), "whole MW"),
        (order(B, "--mw", "5", "--until", "2027-03-31"), "before the first"),
        (order(B, "--mw", "5", "--until", "2027-03-02", first="2027-03-01"), "has closed"),
        (order(GB_TSO, "--mw", "5"), "not admitted"),
    ]:
        assert reason in office.refused(*call)
    assert [office.call(*order(B, *bad)).code for bad in ([], ["--mw", "x"])] == [2, 2]

    office.do(*order(A, "--mw", "5", first="2027-05-01"))
    end = "party", "end-default-nomination", A, "--direction", "GB-NL", "--horizon", "long-term"
    office.do(*end, "--from", "2027-04-10")
    (left,) = office.json("party", "default-nominations", A)
    assert (left["percent"], left["from"], left["until"]) == ("50", "2027-04-01", "2027-04-09")
    office.do(*end)
    assert office.json("party", "default-nominations") == []
    assert "has no long-term default nomination" in office.refused(*end)
