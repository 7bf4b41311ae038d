"""Offers that a TSO sends, and announced maintenance."""

import pytest

from tests.support.articles import under
from tests.support.files import APG, DAY, MARCH, SWISSGRID, A, B, C, capacity

REJECTED = ["A02", "A59"]


@pytest.mark.parametrize(
    ("name", "direction", "net"),
    [
        under("at-ch-2011", "AT-CH", "29720.00", shows=["1", "10.2"]),  # 20 MW x 743 h x 2
        under("at-si-2010", "AT-SI", "29560.00", shows=["1"]),  # less 8 MW x 10 h x 2
        ("fr-de", "DE-FR", "39.78"),  # 2 for the month, on 14780 of 743 MWh
    ],
)
def test_announced_maintenance_shrinks_the_awards(offices, name, direction, net):
    office = offices(name, any_size=True)
    repair = "2027-03-10T08:00/2027-03-10T18:00=19"
    cais = office.sell({A: 20, B: 10}, direction, "2027-03", "2.00", "--maintenance", repair)
    assert "only 19 MW" in office.specification(C, f"{direction}-2027-03").explanation
    assert office.held(A, cais[A]) == [20] * 8 + [12] * 10 + [20] * 6
    assert office.held(B, cais[B]) == [10] * 8 + [6] * 10 + [10] * 6
    assert (office.amounts(A, "capacity"), office.amounts(A, "curtailment")) == ([net], [])
    (row,) = office.json("explain", f"{direction}-2027-03", "--party", B)["maintenance"]
    assert (row["awarded"], row["held"]) == ("10", "6")


def test_a_tso_sends_the_offer_and_its_maintenance(office):
    times = ["--opens", "2027-02-08T12:00", "--closes", "2027-02-15T12:00"]
    for name, way in ((MARCH, "AT-CH"), ("NEVER", "CH-AT")):
        office.do(
            "auction",
            "create",
            name,
            "--direction",
            way,
            "--period",
            "2027-03",
            "--offered-by-tso",
            *times,
        )
    assert office.bid(A, MARCH, (30, 2), now="2027-02-09T09:00") == ["A02", "A57"]
    assert len(office.json("alert", "list")) == 2

    def offer(tso, values, auction=MARCH, period="2027-03", **header):
        document = capacity(
            tso, {"AT-CH": values}, period, business="A31", auction=auction, **header
        )
        return office.send(tso, document).codes

    assert offer(APG, 30, "NOWHERE") == REJECTED
    assert offer(APG, 30, "NEVER") == ["A02", "A23"]
    assert offer(APG, 30, period=DAY) == ["A02", "A04"]
    assert offer(APG, 40, None) == ["A01"]
    assert office.specification(A, MARCH).mw == [40]
    assert offer(SWISSGRID, {1: 30, 25: 12, 49: 30}) == ["A01"]
    assert office.specification(A, MARCH).mw == [30]
    assert office.bid(A, MARCH, (35, 2)) == ["A01"]
    office.close_auction()
    assert office.held(A, office.cai(A, MARCH), "2027-03-02") == [12] * 24
    assert offer(APG, 50, revision=2) == ["A02", "A57"]
    assert office.json("auction", "show", "NEVER")["status"] == "cancelled"
    assert office.json("alert", "list") == []
