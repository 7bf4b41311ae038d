"""The correction cycle: what may change after the gate, and what waits for its end."""

import random

import pytest

from tests.support import files
from tests.support.files import APG, OFFICE, SWISSGRID, A, B, C, series
from tests.support.real_clock import RealClockOffice

DAY, EVE, WAY = "2027-03-01", "2027-02-28T", "AT-CH"


@pytest.fixture
def border(offices):
    """A, B and C hold 30 MW each, bought at 2.00. It is an hour before the long-term gate."""
    office = offices("at-ch-2026")
    office.cais = office.sell({A: 30, B: 30, C: 30}, WAY)
    office.revisions = {}
    office.run(f"{EVE}07:00")
    office.news(APG)
    return office


def nominate(office, party, to, mw, clock=None):
    """Send the next revision, and return the codes that answer it."""
    revision = office.revisions[party, to] = office.revisions.get((party, to), 0) + 1
    one = series("S", office.cais[party], mw, DAY, revision)
    return office.nominate(party, one, to=to, revision=revision, day=DAY, now=clock and EVE + clock)


def flows(office):
    """The first hour of each party in the newest netted file."""
    by_cai = office.netted(APG).by_cai
    return {party: by_cai.get(cai, [0])[0] for party, cai in office.cais.items()}


def test_only_what_differs_may_change_and_all_else_waits_for_the_end(border):
    office = border
    for party, to, mw in ((A, APG, 20), (A, SWISSGRID, 15), (B, OFFICE, 10)):
        assert nominate(office, party, to, mw) == ["A01"]
    for party in (A, B, APG):
        office.news(party)

    office.run(f"{EVE}08:00")
    news = office.news(A)
    assert news.tags == ["ANO", "ANO"]
    assert news[0].series[0].codes == ["A09", "A29"]
    assert "can correct this before 2027-02-28 08:20" in news[0].series[0].explanation
    assert (office.news(B), office.news(APG)) == ([], [])
    assert office.held(B, office.cais[B], DAY) == [30] * 24

    assert nominate(office, B, OFFICE, 11) == ["A02", "A57"]
    text = office.last.one("ACK").explanation
    assert "is matched" in text and "only series on which the two sides differ may change" in text
    assert nominate(office, B, OFFICE, 10) == ["A01"]
    assert nominate(office, C, APG, 5) == ["A02", "A57"]
    assert "neither side has nominated" in office.last.one("ACK").explanation
    assert nominate(office, A, SWISSGRID, 31, "08:10") == ["A02", "A27"]
    assert nominate(office, A, SWISSGRID, 25) == ["A01"]
    assert {each["type"] for each in office.last.tagged("CNF")} == {"A07"}
    assert nominate(office, A, APG, 25) == ["A01"]
    assert office.last.tagged("ANO") == []
    assert nominate(office, A, APG, 24) == ["A02", "A57"]

    office.run(f"{EVE}08:20")
    assert [(each.tag, each["type"]) for each in office.news(A)] == [("CNF", "A08")] * 2
    assert flows(office) == {A: 25, B: 10, C: 0}
    assert office.held(B, office.cais[B], DAY) == [10] * 24


def test_a_missing_side_is_told_and_may_still_come(border):
    office = border
    for party in (A, B):
        assert nominate(office, party, APG, 20) == ["A01"]
    office.run(f"{EVE}08:00")
    (missing,) = office.news(A).one("ANO").series
    assert missing.codes == ["A09", "A28"]
    assert "sent 20 MW, other side 0 MW, allowed 0 MW" in missing.explanation

    answer = office.send(B, files.status_request(B, day=DAY), f"{EVE}08:05")
    assert answer.one("ANO").series[0].codes == ["A09", "A28"]
    assert answer.one("CNF")["type"] == "A07"
    assert "must nominate before 2027-02-28 08:20" in answer.one("CNF").explanation
    assert nominate(office, A, SWISSGRID, 18) == ["A01"]

    assert nominate(office, B, SWISSGRID, 20, "08:20") == ["A02", "A57"]
    text = office.last.one("ACK").explanation
    assert "correction cycle after the long-term gate" in text and "at 2027-02-28 08:20" in text
    assert flows(office) == {A: 18, B: 0, C: 0}


def test_orders_and_conditions_act_in_the_cycle_as_before_the_gate(border):
    office = border
    office.edit(office.rulebook, "[parties]\n", "[parties]\nbarred_parties_nominate = false\n")
    for party, to, mw in ((A, APG, 30), (A, SWISSGRID, 25), (B, OFFICE, 30), (C, OFFICE, 30)):
        assert nominate(office, party, to, mw) == ["A01"]
    news = office.send(APG, files.order(61, DAY), f"{EVE}08:05")
    assert (news.codes, news.tagged("NET")) == (["A01"], [])
    assert office.held(A, office.cais[A], DAY) == [20] * 24
    # The cut has made A's sides equal. It may repeat the cut values, and no others.
    assert nominate(office, A, APG, 19) == ["A02", "A57"]
    assert nominate(office, A, APG, 20) == ["A01"]

    office.do("order", "revoke", "CUT-1", "--reason", "A mistake", now=f"{EVE}08:10")
    assert nominate(office, A, APG, 22) == ["A01"]
    office.do("party", "suspend", C, "--reason", "Insolvent", now=f"{EVE}08:15")
    office.run(f"{EVE}08:20")
    assert flows(office) == {A: 22, B: 30, C: 0}
    assert sum(map(float, office.amounts(B, "curtailment"))) == 0


@pytest.mark.parametrize("changed_at", ["07:30", "08:10"])
def test_a_gate_is_settled_once_when_the_rulebook_loses_its_cycle(border, changed_at):
    office = border
    assert nominate(office, A, OFFICE, 20) == ["A01"]
    office.run(EVE + changed_at)
    office.edit(office.rulebook, "\ncorrection_cycle", "\n# correction_cycle")
    office.run()
    office.run(f"{EVE}08:19")
    before_the_end = len(office.news(APG).tagged("NET"))
    office.run(f"{EVE}09:00")
    at_the_end = len(office.news(APG).tagged("NET"))
    assert (before_the_end, at_the_end) == ((1, 0) if changed_at == "07:30" else (0, 1))


def test_a_daily_auction_without_an_opening_time_opens_once_after_the_cycle(border):
    office = border
    office.edit(office.rulebook, 'opens = "09:00"\n', "")
    assert office.send(APG, files.capacity(APG, {WAY: 100}, DAY)).codes == ["A01"]
    assert nominate(office, A, OFFICE, "20.001") == ["A01"]
    office.news(B)
    office.run(f"{EVE}08:19")
    assert office.news(B).tagged("SPC") == []
    office.run(f"{EVE}08:20")
    assert office.news(B).one("SPC").series[0].mw == [79] * 24


def test_a_default_nomination_is_made_at_the_gate_and_is_matched_in_the_cycle(border):
    office = border
    office.edit(office.rulebook, "[nomination]", "[nomination]\ndefault_nominations = true")
    terms = "--direction", WAY, "--horizon", "long-term", "--percent", "50"
    office.do("party", "default-nomination", A, *terms, "--from", DAY)
    assert nominate(office, A, APG, 20, "08:05") == ["A02", "A57"]
    assert "is matched" in office.last.one("ACK").explanation
    too_late = office.do("party", "default-nomination", B, *terms, "--from", DAY).out
    assert "The first day whose gate is still open is 2027-03-02" in too_late
    office.run(f"{EVE}08:20")
    assert flows(office) == {A: 15, B: 0, C: 0}


def test_an_outage_over_the_end_of_the_cycle_is_reported_and_the_gate_is_settled(
    tmp_path, monkeypatch
):
    office = RealClockOffice.found_at(
        f"{EVE}07:00",
        tmp_path / "office",
        monkeypatch,
        traders=(A,),
        rulebooks=["at-ch-2026"],
        options=("--guarantee", "1000000"),
    )
    office.create("MARCH", "2027-03", 30, f"{EVE}07:00", f"{EVE}07:05")
    assert office.bid(A, "MARCH", (30, "2.00")) == ["A01"]
    office.run(f"{EVE}07:05")
    office.cais, office.revisions = {A: office.cai(A, "MARCH")}, {}
    assert [nominate(office, A, APG, 20), nominate(office, A, SWISSGRID, 15)] == [["A01"]] * 2
    office.run(f"{EVE}07:55")
    office.run(f"{EVE}08:01")

    office.run(f"{EVE}09:00")
    (missed,) = office.json("outage", "show")["nomination_gates"]
    assert (missed["event"], missed["state"]) == ("long-term-corrections-end", "run")
    assert any("schedules may be missing" in each["text"] for each in office.json("alert", "list"))
    assert flows(office) == {A: 15}
    office.audit()


class NaiveCycle:
    """One holding of 30 MW. `sides` has the MW that each TSO has accepted."""

    def __init__(self):
        self.sides = {}

    def takes(self, tso, mw, in_cycle):
        differ = self.sides.get(APG, 0) != self.sides.get(SWISSGRID, 0)
        if mw > 30 or (in_cycle and not differ and mw != self.sides.get(tso)):
            return False
        self.sides[tso] = mw
        return True

    @property
    def stands(self):
        return min(self.sides.get(APG, 0), self.sides.get(SWISSGRID, 0))


@pytest.mark.parametrize("seed", range(2))
def test_random_revisions_end_as_in_a_naive_cycle(border, seed):
    office, dice = border, random.Random(seed)
    naive = {party: NaiveCycle() for party in (A, B, C)}
    for clock, count in (("07:30", 6), ("08:00", 12)):
        office.run(EVE + clock)
        for _ in range(count):
            party, tso = dice.choice([A, B, C]), dice.choice([APG, SWISSGRID])
            mw = dice.choice([0, 10, 10, 20, 20, 31])
            taken = naive[party].takes(tso, mw, in_cycle=clock == "08:00")
            assert nominate(office, party, tso, mw)[0] == ("A01" if taken else "A02")
    office.run(f"{EVE}08:20")
    assert flows(office) == {party: cycle.stands for party, cycle in naive.items()}
