"""A party's standing, from its application to its deregistration."""

import pytest

from tests.support.articles import under
from tests.support.files import APG, ELES, MARCH, A, B, E, series

WHY = ("--reason", "It broke the rules")


@pytest.mark.article("at-ch-2011", "5.5", "6.1", "6.2")
def test_admission_needs_every_requirement_of_that_rulebook(offices):
    office = offices("at-ch-2011", "cz-sk-2005", traders=[B])
    office.open_auction()
    office.open_auction("CZ", direction="CZ-SK")
    office.do("party", "add", E, "--name", "Newcomer")
    assert "standing is none" in office.refused("party", "refuse", E, *WHY)
    assert "no requirement" in office.refused("party", "apply", E, "--meets", "charm")
    office.do("party", "apply", E, "--rulebook", "at-ch-2011", "--meets", "form")
    assert "still needs: no insolvency" in office.told(E)
    assert office.bid(E, MARCH, (1, 1))[:2] == ["A02", "A05"]

    admit = ("party", "admit", E, "--meets", "solvent", "--meets", "direct-debit")
    assert office.refused(*admit).count("lacks") == 2
    office.do("party", "update", E, "--balance-group-in", "CH")
    office.do(
        "party", "join", E, "--balance-group", B, "--from", "2027-03", "--rulebook", "at-ch-2011"
    )
    met = {each["key"]: each["met"] for each in office.json("party", "requirements", E)}
    assert [key for key in met if not met[key]] == ["solvent", "direct-debit", "grid-access"]
    office.do(*admit)
    assert office.standings(E) == ["admitted", "none"]
    assert [each["mRID"] for each in office.news(E).tagged("SPC")] == [MARCH]
    assert (office.bid(E, MARCH, (1, 1)), office.bid(E, "CZ", (1, 1))) == (["A01"], ["A02", "A05"])

    office.do("party", "apply", E)
    office.do("party", "refuse", E, "--reason", "No access agreement")
    assert "CZ-SK is refused. The reason: No access agreement" in office.told(E)
    assert office.standings(E) == ["admitted", "refused"]


@pytest.mark.parametrize(
    ("name", "keys", "zones"),
    [
        under("at-si-2010", "form acceptance solvent payment-authority", [], shows=["4.1", "4.3"]),
        under(
            "fr-de",
            "form acceptance guarantee-fr guarantee-de",
            ["FR", "DE"],
            shows=["2.01", "2.02", "2.03"],
        ),
        under("cz-sk-2005", "", ["CZ"], shows=["1"]),
        under("at-ch-har", "agreement solvent account", [], shows=["main text: admission"]),
    ],
)
def test_each_rulebooks_requirements(offices, name, keys, zones):
    office = offices(name, traders=())
    office.do("party", "add", E, "--name", "Newcomer")
    assert office.refused("party", "admit", E).count("lacks") == len(keys.split()) + len(zones)
    office.do(
        "party", "update", E, *(word for zone in zones for word in ("--balance-group-in", zone))
    )
    office.do("party", "admit", E, *(word for key in keys.split() for word in ("--meets", key)))
    assert office.standings(E) == ["admitted"]


def test_a_suspension_voids_open_bids_and_can_end_by_itself(office, auction):
    for party in (A, B):
        office.bid(party, auction, (10, 2))
        office.do("party", "suspend", party, *WHY, "--until", "2027-02-12T00:00")
    assert "suspended from the auctions on AT-CH until 2027-02-12" in office.told(A)
    assert "stays suspended" in office.do("party", "update", A, "--admitted").err
    assert office.bid(A, auction, (10, 2)) == ["A02", "A05"]
    assert office.bid(A, auction, (10, 2), now="2027-02-12T00:00") == ["A01"]
    office.close_auction()
    assert [each["party"] for each in office.json("auction", "show", auction)["bids"]] == [A]


@pytest.mark.article("at-si-2010", "3.2", "5.2")
def test_an_excluded_party_keeps_its_rights_and_returns_without_debts(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "AT-SI")[A]
    office.open_auction("APRIL", "2027-04", 10, "SI-AT")
    office.bid(A, "APRIL", (11, 1))
    office.close_auction("2027-04")
    assert "--approved-by" in office.refused("party", "exclude", A, *WHY)
    office.do("party", "exclude", A, *WHY, "--approved-by", ELES)
    day = "2027-03-20"
    assert office.nominate(A, series("S", cai, 10, day, direction="AT-SI"), day=day) == ["A01"]
    assert "owes 8784.00 EUR" in office.refused("party", "readmit", A)  # 10 MW x 720 h, and 22 %
    office.pay_all()
    office.do("party", "readmit", A)
    assert office.standings(A) == ["admitted"]


@pytest.mark.article("fr-de", "2.04")
def test_under_fr_de_a_suspended_party_cannot_nominate(offices):
    office = offices("fr-de", any_size=True)
    line = series("S", office.sell({A: 10}, "DE-FR")[A], 10, direction="DE-FR")
    office.do("party", "suspend", A, *WHY)
    assert office.nominate(A, line) == ["A02", "A05"]
    office.do("party", "readmit", A)
    assert office.nominate(A, line) == ["A01"]


@pytest.mark.article("at-ch-2011", "7.1")
def test_deregistration_needs_no_rights_and_no_debts(office):
    office.award({A: 10}, "2027-03-10", pay=False)
    assert "holds 11XEXAMPLE-A---Y-D270310-1 and it owes 576.00" in office.refused(
        "party", "deregister", A
    )
    office.run("2027-03-11T00:00")
    assert "holds" not in office.refused("party", "deregister", A)
    office.pay_all()
    office.do("party", "deregister", A)
    assert (office.standings(A), office.json("party", "show", A)["admitted"]) == (
        ["deregistered"],
        False,
    )
    office.news(A)
    office.open_auction("MAY", "2027-05")
    assert office.news(A) == []
    assert "lacks" in office.refused("party", "admit", A)
    assert "is a TSO" in office.refused("party", "apply", APG)


@pytest.mark.article("at-ch-har", "main text: admission")
def test_an_exclusion_does_not_run_out_while_there_are_debts(offices):
    office = offices("at-ch-har")
    office.sell({A: 10}, "AT-CH", pay=False)
    office.do("party", "exclude", A, *WHY, "--until", "2027-02-20")
    assert "cannot be readmitted" in office.run("2027-02-20").err
    assert office.standings(A) == ["excluded"]


def test_a_bid_binds_between_the_gate_and_held_results(office):
    office.open_auction(MARCH, "2027-03", 20, "AT-CH", "--results", "2027-02-15T18:00")
    office.bid(A, MARCH, (20, 5))
    assert "bind it" in office.refused("party", "deregister", A, now="2027-02-15T15:00")
    office.do("party", "suspend", A, *WHY)
    office.run("2027-02-15T18:00")
    assert office.result(MARCH)[0] == [[20]]


@pytest.mark.article("cz-sk-2005", "1")
def test_a_registered_party_gets_its_confirmation_on_request(offices):
    office = offices("cz-sk-2005", traders=[B])
    office.do("party", "add", E, "--name", "Newcomer", "--balance-group-in", "CZ", now="2027-02-01")
    assert "standing is none" in office.refused("party", "confirm", E)
    office.do("party", "admit", E)
    assert "In SK it has no access" in office.do("party", "confirm", E).out
    office.do("party", "partner", E, "--zone", "CZ", "--with", B, "--from", "2027-03")
    office.news(E)
    printed = office.do("party", "confirm", E).out
    assert office.notices(E) == [("registration", printed.strip())]
    assert f"on 2027-02-01 Newcomer ({E}) is registered" in printed
    assert f"In SK its exclusive partner {B} nominates from 2027-03-01." in printed
