"""Schedules: rights, versions, gates, the netted programme and the netted file."""

from datetime import timedelta

import pytest

from tests.support import files
from tests.support.files import APG, DAY, OFFICE, SWISSGRID, A, B, E, schedule, series

GATE, DAILY_GATE = "2027-03-09T08:00", "2027-03-09T14:30"


@pytest.fixture
def cai(office):
    """A holds 30 MW AT-CH in March and B 20 MW; it is an hour before the gate for 10 March."""
    rights = office.award({A: 30, B: 20})
    office.run("2027-03-09T07:00")
    for party in (A, B, APG, SWISSGRID):
        office.news(party)
    return rights


def netted(office, now=GATE):
    office.run(now)
    return office.news(SWISSGRID).tagged("NET")[-1]


@pytest.mark.article("at-ch-2011", "11")
def test_an_overrun_in_one_quarter_hour_is_rejected_and_the_last_schedule_stands(office, cai):
    office.send(A, schedule(A, series("S1", cai[A], 25)))
    values = [30] * 41 + [31] + [30] * 54
    over = series("S1", cai[A], values, version=2, resolution="PT15M")
    replies = office.send(A, schedule(A, over, revision=2))
    assert (replies.tags, replies.codes) == (["ACK", "ANO"], ["A02", "A27"])
    (anomaly,) = replies.one("ANO").series
    assert (anomaly.mw, anomaly.codes) == (values, ["A27"])
    assert "10:15-10:30 sent 31 MW, allowed at most 30 MW" in anomaly.explanation
    assert replies.one("ANO").name.startswith(
        f"20270310_TPS_{A}_{APG}_002_ANO_2027-03-09T06-00-00Z"
    )
    assert netted(office).net("AT-CH") == [25] * 24


def test_an_anc_names_every_wrong_interval(office, cai):
    replies = office.send(A, schedule(A, series("S1", cai[A], [31, 0] * 48, resolution="PT15M")))
    assert replies.one("ANO").series[0].explanation.count("sent 31 MW") == 48


def test_series_of_one_right_count_together(office, cai):
    over = schedule(A, series("S1", cai[A], 20), series("S2", cai[A], 11))
    assert office.send(A, over).codes == ["A02", "A27", "A27"]
    office.send(A, schedule(A, series("S1", cai[A], 20), series("S2", cai[A], 10)))
    assert netted(office).by_cai == {cai[A]: [30] * 24}


def test_a_second_document_cannot_spend_the_same_right(office, cai):
    office.send(A, schedule(A, series("S1", cai[A], 30)))
    for options in ({"name": "SECOND"}, {"receiver": OFFICE}):
        assert office.send(A, schedule(A, series("S1", cai[A], 30), **options)).codes == [
            "A02",
            "A51",
        ]
    other_day = series("S1", cai[A], 1, "2027-03-11", 2)
    reused = schedule(A, other_day, revision=2, day="2027-03-11", name=f"TPS-{DAY}")
    assert office.send(A, reused).codes == ["A02", "A51"]
    assert netted(office).net("AT-CH") == [30] * 24


def test_each_fault_has_its_code_and_changes_nothing(office, cai):
    good = series("S1", cai[A], 10)
    start, _ = files.span("2027-03-28")
    day_of_24_hours = (start, start + timedelta(hours=24))
    for document, expected in [
        (schedule(A, series("S1", "UNKNOWN", 10)), {"A76"}),
        (schedule(A, series("S1", cai[B], 10)), {"A76"}),
        (schedule(A, series("S1", cai[A], 10, direction="CH-AT")), {"A76", "A23"}),
        (schedule(A, series("S1", cai[A], [10] * 23)), {"A49"}),
        (schedule(A, series("S1", cai[A], [10] * 25)), {"A49"}),
        (schedule(A, series("S1", cai[A], {2: 10})), {"A49"}),
        (schedule(A, series("S1", cai[A], [10] * 48, resolution="PT30M")), {"A41"}),
        (schedule(A, series("S1", cai[A], -1)), {"A46"}),
        (schedule(A, series("S1", cai[A], "9.5")), {"A59"}),
        (schedule(A, series("S1", cai[A], 10, version=2)), {"A50"}),
        (schedule(A, series("S1", None, 10)), {"A59"}),
        (schedule(A, good.replace("@party", B, 1)), {"A22"}),
        (schedule(A, good.replace("<businessType>A03", "<businessType>A02")), {"A62"}),
        (schedule(A, good, receiver=E), {"A53"}),
        (schedule(A, series("S1", cai[A], 10, direction="AT-SI")), {"A23"}),
        (schedule(A), {"A59"}),
        (schedule(A, series("S1", cai[A], 10, "2027-04-01"), day="2027-04-01"), {"A27"}),
        (
            schedule(
                A, series("S1", cai[A], [1] * 24, day_of_24_hours), day=day_of_24_hours, name="X"
            ),
            {"A04"},
        ),
    ]:
        codes = office.send(A, document).codes
        assert (codes[0], set(codes[1:])) == ("A02", expected), document
    assert netted(office).by_cai == {}


def test_series_of_other_borders_are_rejected_singly(office, cai):
    foreign = series("SI", "THEIRS", "1.234", direction="AT-SI")
    replies = office.send(A, schedule(A, foreign, series("S1", cai[A], 10)))
    assert replies.codes == ["A03", "A23"]
    assert replies.one("CNF").by_cai == {cai[A]: [10] * 24}
    assert office.send(A, schedule(A, series("S1", cai[A], 10), revision=2)).codes == ["A01"]


def test_a_revision_repeats_every_series_and_versions_the_changed_ones(office, cai):
    kept = series("S1", cai[A], 10)
    office.send(A, schedule(A, kept, series("S2", cai[A], 5)))
    for all_series, codes in [
        ([kept], ["A02", "A52"]),
        ([kept, series("S2", cai[A], 0)], ["A02", "A50"]),
        ([kept, series("S2", cai[A], 5), series("S3", cai[A], 1)], ["A02", "A50"]),
        ([kept, series("S2", None, 5, version=2)], ["A02", "A59", "A55"]),
        ([kept, series("S2", cai[A], 0, version=2)], ["A01"]),
    ]:
        assert office.send(A, schedule(A, *all_series, revision=2)).codes == codes
    stale = schedule(A, kept, series("S2", cai[A], 0), revision=3)
    assert office.send(A, stale).codes == ["A02", "A50"]
    assert netted(office).net("AT-CH") == [10] * 24


@pytest.mark.article("at-ch-2011", "11")
def test_after_the_gate_only_a_revision_without_change_is_accepted(office, cai):
    first = schedule(A, series("S1", cai[A], 10))
    assert office.send(A, first, "2027-03-09T07:59:59").codes == ["A01"]
    assert office.send(B, schedule(B, series("S1", cai[B], 10)), GATE).codes == ["A02", "A57"]
    assert office.send(B, schedule(B, series("S1", cai[B], 0))).codes == ["A02", "A57"]
    for mw in (9, 11):
        changed = schedule(A, series("S1", cai[A], mw, version=2), revision=2)
        replies = office.send(A, changed)
        assert (replies.tags, replies.codes) == (["ACK"], ["A02", "A57"])
    assert office.send(A, first).tags == ["ACK"]
    finer = series("S1", cai[A], [10] * 96, resolution="PT15M")
    replies = office.send(A, schedule(A, finer, revision=2))
    assert (replies.codes, replies.one("CNF")["type"]) == (["A01"], "A08")
    assert netted(office, DAILY_GATE).net("AT-CH") == [10] * 24


@pytest.mark.article("at-ch-2011", "11")
def test_what_is_not_nominated_is_lost(office, cai):
    office.send(A, schedule(A, series("S1", cai[A], {1: 30, 13: 10})))
    office.run(GATE)
    (right,) = office.json("rights", A, "--day", DAY)
    assert [hour["mw"] for hour in right["held"]] == ["30"] * 12 + ["10"] * 12
    assert (right["held_mwh"], right["lapsed_mwh"]) == ("480", "240")
    assert [line["kind"] for line in office.json("statement", A)] == ["capacity"]


def test_opposite_flows_are_netted_in_every_quarter_hour(office):
    day = "2027-02-01"
    there = office.award({A: 30}, "2027")[A]
    back = office.award({B: 20}, "2027-02", direction="CH-AT")[B]
    rising = series("S1", there, {1: 5, 2: 20, 3: 30}, day, resolution="PT15M")
    office.send(A, schedule(A, rising, day=day), "2027-01-31T07:00")
    office.send(B, schedule(B, series("S1", back, 20, day, direction="CH-AT"), day=day))
    file = netted(office, "2027-01-31T08:00")
    assert file.net("AT-CH") == [0, 0] + [10] * 94
    assert file.net("CH-AT") == [15] + [0] * 95
    assert file.by_cai[back] == [20] * 96


def programme(values, revision=1, direction="AT-CH"):
    netted_series = series("N1", None, values, version=revision, direction=direction)
    return schedule(A, netted_series, revision=revision, receiver=SWISSGRID)


@pytest.mark.article("at-ch-2011", "11")
def test_a_programme_that_differs_gets_an_anc_and_apgs_values_stand(office, cai):
    office.send(A, schedule(A, series("S1", cai[A], 30)))
    replies = office.send(A, programme({1: 30, 24: 25}), "2027-03-09T12:00")
    assert replies.codes == ["A01"]
    (anomaly,) = replies.one("ANO").series
    assert anomaly.codes == ["A09", "A29"]
    assert "23:00-24:00 sent 25 MW, allowed 30 MW" in anomaly.explanation

    assert netted(office, DAILY_GATE).net("AT-CH") == [30] * 24
    news = office.news(A)
    (final,) = (c for c in news.tagged("CNF") if c["sender_MarketParticipant.mRID"] == SWISSGRID)
    assert (final["type"], final.codes, final.series[0].mw) == ("A08", ["A86"], [30] * 24)
    assert news.one("ANO").series[0].codes == ["A09", "A29"]
    assert office.send(A, programme(10, revision=2)).codes == ["A02", "A57"]


def test_a_corrected_programme_is_confirmed_as_sent(office, cai):
    assert office.send(A, programme(20)).one("ANO").series[0].codes == ["A09", "A28"]
    replies = office.send(A, schedule(A, series("S1", cai[A], 30)))
    assert replies.tags == ["ACK", "ANO", "CNF", "CNF"]
    assert [each.series[0].mw for each in replies.tagged("CNF")] == [[30] * 24] * 2
    assert office.send(A, programme(30, revision=2), "2027-03-09T14:00").tags == ["ACK", "CNF"]
    office.run(DAILY_GATE)
    assert [(reply.tag, reply.codes) for reply in office.news(A)] == [("CNF", ["A85"])] * 2


def test_a_programme_in_the_wrong_direction_has_the_right_one_imposed(office, cai):
    office.send(A, schedule(A, series("S1", cai[A], 30)))
    confirmation = office.send(A, programme(30, direction="CH-AT")).one("CNF")
    (imposed,) = confirmation.all("Imposed_TimeSeries")
    assert (imposed["out_Domain.mRID"], imposed.mw) == (files.AREAS["AT"], [30] * 24)
    assert confirmation.series[0].mw == [0] * 24


def test_a_missing_programme_gets_an_anc_unless_the_schedule_went_to_the_office(office, cai):
    office.send(A, schedule(A, series("S1", cai[A], 30)))
    office.send(B, schedule(B, series("S1", cai[B], 20), receiver=OFFICE))
    assert netted(office, DAILY_GATE).net("AT-CH") == [50] * 24
    assert office.news(A).one("ANO").series[0].codes == ["A09", "A28"]
    assert office.news(B).tags == ["CNF", "CNF"]


def test_a_nomination_to_swissgrid_alone_moves_nothing(office, cai):
    document = schedule(A, series("S1", cai[A], 30), receiver=SWISSGRID)
    assert office.send(A, document).one("ANO").series[0].codes == ["A09", "A28"]
    assert netted(office, DAILY_GATE).net("AT-CH") == [0] * 24


@pytest.mark.parametrize(
    ("version", "ack_version"), [("5:0", "7:0"), ("5:1", "8:0"), ("5:2", "8:1")]
)
def test_replies_follow_the_version_of_the_schedule(office, cai, version, ack_version):
    for mw, tag in ((31, "ANO"), (30, "CNF")):
        replies = office.send(A, schedule(A, series("S1", cai[A], mw)).replace("5:2", version))
        assert replies.one(tag).namespace.endswith(version)
        assert replies.one("ACK").namespace.endswith(ack_version)


def test_a_changed_rulebook_moves_the_gates_to_come(office, cai):
    office.edit(office.rulebook, 'long_term_gate = "08:00"', 'long_term_gate = "08:30"')
    office.run()
    assert office.send(A, schedule(A, series("S1", cai[A], 30)), "2027-03-09T08:29").codes == [
        "A01"
    ]
    assert netted(office, "2027-03-09T08:30").net("AT-CH") == [30] * 24
