"""What an acknowledgement calls in force is what the gate counts."""

import pytest

from tests.support.files import APG, DAY, RTE, RWE, A, B, order, rights, schedule, series, share

EVE = "2027-03-09T"
ZERO_WARNING = "the nomination is set to zero"


def answer(office, content, party=A):
    acknowledgement = office.send(party, content).one("ACK")
    return acknowledgement.codes[0], acknowledgement.explanation


@pytest.mark.article("fr-de", "5.02")
def test_resending_the_last_valid_revision_corrects_an_overrun(offices):
    office = offices("fr-de", any_size=True)
    cais = office.sell({A: 50, B: 50}, "DE-FR")

    def reservation(party, mw, revision, to=RWE):
        line = series("S", cais[party], mw, version=revision, direction="DE-FR")
        return schedule(party, line, revision=revision, receiver=to)

    assert answer(office, reservation(A, 50, 1))[0] == "A01"
    assert answer(office, reservation(A, 80, 2))[0] == "A02"
    code, text = answer(office, reservation(A, 50, 1))
    assert code == "A01" and "revision 1 is in force" in text and ZERO_WARNING not in text

    # No other answer corrects B's overrun, and so each of them warns.
    for mw, revision in ((10, 1), (20, 2), (80, 3)):
        answer(office, reservation(B, mw, revision), B)
    for content in (reservation(B, 10, 1), reservation(B, "0.5", 3), reservation(B, 20, 1, RTE)):
        assert ZERO_WARNING in answer(office, content, B)[1]

    office.run(f"{EVE}08:30")
    assert office.netted(RTE).by_cai == {cais[A]: [50] * 24, cais[B]: [0] * 24}
    assert (
        "the values of the last confirmation count" in answer(office, reservation(B, 20, 2), B)[1]
    )


@pytest.mark.article("fr-de", "5.03")
def test_an_overrun_of_a_daily_right_leaves_the_last_revision_in_force(offices):
    office = offices("fr-de", any_size=True)
    cai = office.sell({A: 20}, "DE-FR", DAY)[A]
    assert office.nominate(A, series("S", cai, 20, direction="DE-FR"), to=RWE) == ["A01"]
    too_much = series("S", cai, [21] + [20] * 23, version=2, direction="DE-FR")
    assert office.nominate(A, too_much, to=RWE, revision=2) == ["A02", "A27"]
    assert "Revision 1 stays in force" in office.last.one("ACK").explanation
    office.run(f"{EVE}14:30")
    assert office.netted(RTE).net("DE-FR") == [20] * 24


def test_the_answer_to_a_resend_says_what_has_changed_since(office):
    cai = office.award({A: 30})[A]
    nomination = schedule(A, series("S", cai, 20))
    notice = rights(A, "A21", share(A, cai, 5, to=B))
    for content in (nomination, notice):
        answer(office, content)
        assert answer(office, content)[1].endswith("revision 1 is in force.")
    office.send(B, rights(B, "A20", share(A, cai, 5, to=B), status="A34"))
    office.send(APG, order(10))
    assert "For series S, the values of the last confirmation" in answer(office, nomination)[1]
    assert "transfer T1 has ended: declined" in answer(office, notice)[1]
