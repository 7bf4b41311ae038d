"""Who nominates for a party: balance groups and 1:1 partners."""

import pytest

from tests.support.files import A, B, C, D, E, series


@pytest.mark.article("at-ch-2011", "11")
def test_membership_needs_five_working_days_notice(office):
    def join(month, *more):
        return "party", "join", A, "--balance-group", B, "--from", month, *more

    # Before 1 January 2028 the 31st and the 24th are no working days, so the fifth is the 23rd.
    assert "due before 2027-12-23 12:00" in office.refused(*join("2028-01"), now="2027-12-23T12:00")
    office.do(*join("2028-01", "--received", "2027-12-23T11:59"))
    office.do("party", "join", A, "--balance-group", C, "--from", "2028-03", "--until", "2028-06")
    office.do("party", "leave", A, "--from", "2028-05")
    listed = office.json("party", "show", A)["arrangements"]
    assert [(x["zone"], x["nominator"], x["from"], x["until"]) for x in listed] == [
        ("AT", B, "2028-01", "2028-02"),
        ("AT", C, "2028-03", "2028-04"),
    ]
    assert "no longer nominates" in office.told(B)
    office.do("party", "add", E, "--name", "No balance group")
    assert "no balance group in AT" in office.refused(
        "party", "join", A, "--balance-group", E, "--from", "2028-08"
    )
    assert "no 1:1" in office.refused(
        "party", "partner", A, "--zone", "AT", "--with", B, "--from", "2028-08"
    )
    assert "whole months" in office.refused(*join("2028-08-10"))
    assert office.call(*join("2028")).code == 2


@pytest.mark.article("cz-sk-2005", "6")
def test_a_partnership_is_exclusive_and_needs_notice(offices):
    office = offices("cz-sk-2005")

    def partner(party, other, month):
        return "party", "partner", party, "--zone", "CZ", "--with", other, "--from", month

    office.do(*partner(A, B, "2027-03"), now="2027-02-22T23:00")
    assert "was due" in office.refused(*partner(C, D, "2027-03"), now="2027-02-23T00:00")
    assert "exclusive" in office.refused(*partner(C, B, "2027-05"))
    office.do("party", "leave", B, "--from", "2027-05")
    office.do(*partner(C, B, "2027-05"))
    assert [x["until"] for x in office.json("party", "show", A)["arrangements"]] == ["2027-04"] * 2


@pytest.mark.article("at-si-2010", "13")
def test_under_at_si_memberships_and_partnerships_need_five_working_days_notice(offices):
    office = offices("at-si-2010")
    join = ("party", "join", A, "--balance-group", B, "--from")
    office.do(*join, "2027-03", now="2027-02-22T11:59")
    partner = ("party", "partner", C, "--zone", "AT", "--with", D, "--from", "2027-03")
    assert "was due" in office.refused(*partner, now="2027-02-23T00:00")
    # Easter Monday, 29 March, does not count.
    assert "due before 2027-03-24 12:00" in office.refused(*join, "2027-04", now="2027-03-24T12:00")


@pytest.mark.article("at-si-2010", "4.1", "13")
def test_under_at_si_a_trader_bids_on_its_eic_and_first_joins_a_group_on_any_day(offices):
    office = offices("at-si-2010")
    office.do("party", "add", E, "--name", "Trader", "--guarantee", 50000)
    papers = ("form", "acceptance", "solvent", "payment-authority")
    office.do("party", "admit", E, *(word for key in papers for word in ("--meets", key)))
    cai = office.sell({E: 10}, "AT-SI")[E]

    def join(group, start):
        return "party", "join", E, "--balance-group", group, "--from", start

    late = office.refused(*join(B, "2027-03-09"), now="2027-03-02T12:00")
    assert "Notice for 2027-03-09 was due before 2027-03-02 12:00" in late
    office.do(*join(B, "2027-03-10"))
    assert office.json("party", "show", E)["arrangements"][0]["from"] == "2027-03-10"
    assert "changes only with a month" in office.refused(*join(C, "2027-03-20"))
    for day, verdict in (("2027-03-09", "A02"), ("2027-03-10", "A01")):
        line = series("S", cai, 10, day, direction="AT-SI")
        assert office.nominate(B, line, day=day)[0] == verdict
