"""How long a result can be contested under each rulebook, and when the answer is due."""

import pytest

from tests.support.articles import under
from tests.support.files import DAY, WAYS, A, B


def contested_auction(offices, name, period):
    """A and B have bid in X. It closed at noon: for March on 15 February, for DAY on the 24th."""
    office = offices(name, any_size=True)
    office.open_auction("X", period, 10, WAYS[name])
    for party in (A, B):
        assert office.bid(party, "X", (5, 1)) == ["A01"]
    office.close_auction(period)
    return office


def contest(party):
    return "auction", "contest", "X", "--party", party, "--reason", "The price is wrong"


@pytest.mark.parametrize(
    ("name", "period", "in_time", "late", "answer_before"),
    [
        under(
            "at-ch-har",
            "2027-03",
            "02-17T23:59",
            "02-18T00:00",
            "02-20 00:00",
            shows=["main text: contests"],
        ),
        under(
            "at-ch-har",
            DAY,
            "02-24T12:29",
            "02-24T12:30",
            "02-24 13:29",
            shows=["main text: contests"],
        ),
        under("at-si-2010", DAY, "02-24T12:59", "02-24T13:00", "02-24 14:59", shows=["3.3"]),
    ],
)
def test_a_contest_and_its_answer_have_deadlines(
    offices, name, period, in_time, late, answer_before
):
    office = contested_auction(offices, name, period)
    office.do(*contest(A), now=f"2027-{in_time}")
    assert f"answers before 2027-{answer_before}" in office.told(A)
    assert "could be contested until" in office.refused(*contest(B), now=f"2027-{late}")


@pytest.mark.parametrize(
    "name",
    [
        under("cz-sk-2005", shows=["9"]),
        under("at-ch-2011", shows=["21"]),
        under("fr-de", shows=["7.05"]),
    ],
)
def test_a_dispute_is_answered_within_thirty_days(offices, name):
    office = contested_auction(offices, name, "2027-03")
    office.do(*contest(A), now="2027-02-22T10:00")
    assert "answers before 2027-03-25 00:00" in office.told(A)  # the 30th day is 24 March
    assert "Answer before 2027-03-25 00:00" in office.json("alert", "list")[0]["text"]
    office.do("auction", "answer", "X", "--party", A, "--dismissed", "--reason", "It is right")
    assert "is dismissed. The reason: It is right" in office.told(A)
    assert office.json("alert", "list") == []
