"""Curtailment before and after the gate, and what it pays."""

import pytest

from tests.support.files import APG, OFFICE, SWISSGRID, A, B, C, order, schedule, series

DAY = "2027-02-03"
BEFORE, GATE, AFTER = "2027-02-02T07:00", "2027-02-02T08:00", "2027-02-02T16:00"


@pytest.fixture
def cai(office):
    """AT-CH: A holds 30 MW of 2027 at 1.00; B holds 30 and C 20 MW of February at 2.50."""
    rights = office.award({A: 30}, "2027", "1.00") | office.award({B: 30, C: 20}, "2027-02", "2.50")
    office.run(BEFORE)
    for party in (A, B, C, APG, SWISSGRID):
        office.news(party)
    return rights


def nominate(office, party, cai, mw, revision=1, version=None, **options):
    line = series("S1", cai, mw, DAY, version or revision, options.pop("direction", "AT-CH"))
    options.setdefault("receiver", OFFICE)
    return office.send(party, schedule(party, line, revision=revision, day=DAY, **options))


def first_hour(mw):
    return {1: mw, 2: 999}


@pytest.mark.article("at-ch-2011", "12.2", "12.4")
def test_monthly_rights_go_first_pro_rata_and_rounded_down(office, cai):
    told = office.send(APG, order(first_hour(63), DAY))
    assert (told.tags, told.codes) == (["ACK", "CUR"], ["A01"])
    remaining = {cai[B]: [19] + [30] * 23, cai[C]: [13] + [20] * 23}
    assert told.one("CUR").by_cai == office.news(SWISSGRID).one("CUR").by_cai == remaining
    assert office.news(C).one("CUR").by_cai == {cai[C]: remaining[cai[C]]}
    assert office.news(A) == []
    assert [office.amounts(p, "curtailment") for p in (A, B, C)] == [[], ["-27.50"], ["-17.50"]]
    assert nominate(office, B, cai[B], 20).codes == ["A02", "A27"]
    assert nominate(office, B, cai[B], 19).codes == ["A01"]


def test_a_second_order_cuts_further_and_pays_nothing_twice(office, cai):
    first = order(first_hour(55), DAY)
    for document in (first, first, order(first_hour(55), DAY, name="AGAIN")):
        office.send(APG, document)
    assert office.amounts(B, "curtailment") == ["-37.50"]
    office.send(SWISSGRID, order(first_hour(10), DAY, sender=SWISSGRID))
    office.send(APG, order(999, DAY, revision=2))  # a higher limit gives nothing back
    assert office.amounts(B, "curtailment") == ["-37.50", "-37.50"]
    assert office.amounts(A, "curtailment") == ["-20.00"]
    assert office.json("rights", A, "--day", DAY)[0]["held"][0]["mw"] == "10"


@pytest.mark.article("at-ch-2011", "5.4", "12.1")
@pytest.mark.parametrize(
    ("cause", "credit"), [("A97", []), ("A98", ["-1200.00"]), ("B26", ["-1200.00"])]
)
def test_force_majeure_alone_pays_nothing(office, cai, cause, credit):
    office.send(APG, order(0, DAY, cause))
    notice = office.news(C).one("CUR")
    assert (notice.codes, notice.by_cai) == (["A70", cause], {cai[C]: [0] * 24})
    assert office.amounts(C, "curtailment") == credit


@pytest.mark.article("at-ch-2011", "12.3")
def test_before_the_gate_a_schedule_is_cut_only_down_to_the_right(office, cai):
    nominate(office, B, cai[B], 30)
    nominate(office, C, cai[C], 10)
    assert office.send(APG, order(55, DAY)).tags == ["ACK", "CUR"]
    confirmation = office.news(B).one("CNF")
    assert (confirmation["type"], confirmation.codes) == ("A07", ["A86", "A70"])
    assert confirmation.by_cai == {cai[B]: [15] * 24}
    assert office.news(C).tags == ["CUR"]

    repeated = nominate(office, B, cai[B], 30, revision=2, version=1)
    assert (repeated.codes, repeated.one("CNF").by_cai) == (["A01"], {cai[B]: [15] * 24})
    assert nominate(office, B, cai[B], 16, revision=3).codes == ["A02", "A27"]
    office.run(GATE)
    assert office.news(B).one("CNF").codes == ["A86", "A70"]
    assert office.news(APG).one("NET").net("AT-CH") == [25] * 24


@pytest.mark.article("at-ch-2011", "12.2")
def test_after_the_gate_confirmed_schedules_are_cut_and_may_be_revised_down(office, cai):
    nominate(office, A, cai[A], 30)
    nominate(office, B, cai[B], 20, receiver=APG)
    nominate(office, B, None, 20, receiver=SWISSGRID)
    office.run(AFTER)
    office.news(B)
    assert office.send(APG, order(35, DAY)).one("NET").net("AT-CH") == [35] * 24
    confirmations = office.news(B).tagged("CNF")
    assert [(c["type"], c.codes, c.series[0].mw) for c in confirmations] == [
        ("A08", ["A86", "A70"], [5] * 24)
    ] * 2
    assert [c.series[0].codes for c in confirmations] == [["A63", "A70"]] * 2
    assert [office.amounts(p, "curtailment") for p in (B, C)] == [["-900.00"], []]

    for right, receiver in ((cai[B], APG), (None, SWISSGRID)):
        assert nominate(office, B, right, 4, 2, receiver=receiver).codes == ["A02", "A57"]
        replies = nominate(office, B, right, 5, 2, receiver=receiver)
        assert (replies.codes, replies.one("CNF").codes) == (["A01"], ["A85"])
    assert office.news(APG) == []


def test_only_a_confirmed_counterflow_makes_room(office):
    there = office.award({A: 30}, "2027")[A]
    back = office.award({B: 20}, "2027-02", direction="CH-AT")[B]
    office.run(BEFORE)
    nominate(office, A, there, 30)
    nominate(office, B, back, 20, direction="CH-AT")
    assert office.send(APG, order(first_hour(10), DAY)).one("CUR").by_cai[there][0] == 10
    assert office.send(APG, order(10, DAY, revision=2), GATE).tags == ["ACK"]

    # Only in the first hour, where A was cut, does the net flow run CH-AT.
    office.send(APG, order(0, DAY, direction="CH-AT", name="BACK"))
    assert office.news(B).one("CUR").by_cai[back] == [10] + [20] * 23


def test_an_order_cuts_only_what_is_still_to_come(office, cai):
    nominate(office, A, cai[A], 30)
    told = office.send(APG, order(0, DAY), "2027-02-03T22:20")
    assert told.one("NET").net("AT-CH") == [30] * 90 + [0] * 6
    assert office.amounts(A, "curtailment") == ["-45.00"]


@pytest.mark.article("at-ch-2011", "12.2", "12.4")
def test_an_order_for_several_days_meets_each_at_its_stage(office, cai):
    nominate(office, A, cai[A], 25)
    told = office.send(APG, order({1: 20}, "2027-02"), AFTER)
    assert told.one("NET").net("AT-CH") == [20] * 24
    assert office.amounts(A, "curtailment") == [f"-{5 * 24 + 10 * 24 * 25}.00"]


def test_an_order_also_holds_for_rights_that_are_won_later(office):
    office.send(APG, order(first_hour(10), "2027-03-10"), "2027-02-01T09:00")
    cai = office.award({A: 30})[A]
    assert office.held(A, cai) == [10] + [30] * 23
    assert (office.news(SWISSGRID).tagged("CUR"), office.amounts(A, "curtailment")) == ([], [])
    assert office.send(A, schedule(A, series("S1", cai, 11))).codes == ["A02", "A27"]


def test_a_cut_counterflow_that_leaves_the_other_direction_above_its_limit_alerts(office):
    there = office.award({A: 30}, "2027")[A]
    back = office.award({B: 20, C: 20}, "2027-02", direction="CH-AT")
    office.run(BEFORE)
    nominate(office, A, there, 30)
    for party in (B, C):
        nominate(office, party, back[party], 20 if party == B else 11, direction="CH-AT")
    office.send(APG, order(0, DAY), GATE)
    assert office.json("alert", "list") == []
    office.send(APG, order(0, DAY, direction="CH-AT", name="BACK"))  # 31 MW become 19 + 10
    (alert,) = office.json("alert", "list")
    assert "AT-CH is above its limit" in alert["text"]


def test_a_curtailed_series_gets_the_room_that_another_gives_up(office, cai):
    def send(revision, first):
        lines = series("S1", cai[C], first, DAY, revision), series("S2", cai[C], 10, DAY)
        replies = office.send(C, schedule(C, *lines, revision=revision, day=DAY))
        return [each.mw[0] for each in replies.one("CNF").series]

    assert send(1, 10) == [10, 10]
    office.send(APG, order(55, DAY))
    assert send(2, 10) == [10, 0]
    assert send(3, 4) == [4, 6]
    assert send(4, 0) == [0, 10]


def test_an_order_that_cannot_be_followed_changes_nothing(office, cai):
    for sender, document, code in [
        (A, order(0, DAY, sender=A), "A78"),
        (A, order(0, DAY), "A78"),
        (APG, order(0, "2027-02-01"), "A57"),
        (APG, order(0, DAY, direction="AT-SI"), "A23"),
        (APG, order(0, DAY, cause="A98</code></Reason><Reason><code>A97"), "A59"),
        (APG, order(-1, DAY), "A46"),
        (APG, order([0] * 23, DAY), "A49"),
    ]:
        replies = office.send(sender, document)
        assert (replies.tags, replies.codes) == (["ACK"], ["A02", code])
    assert {right["curtailed_mwh"] for right in office.json("rights")} == {"0"}
