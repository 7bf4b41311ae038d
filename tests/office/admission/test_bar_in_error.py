"""Undoing a suspension or an exclusion that the operator has entered in error."""

from tests.support.files import APG, ELES, A, B

UNDO = ("party", "readmit", A, "--mistake", "Wrong party")


def due_dates(office):
    return [invoice["due"] for invoice in office.json("invoice", "list")]


def test_a_party_that_owes_returns_and_its_debts_are_due_as_before(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "AT-SI", "2027")[A]
    office.run("2027-01-01T10:00")
    before = due_dates(office)
    office.do("party", "exclude", A, "--reason", "x", "--approved-by", ELES, "--approved-by", APG)
    assert "owes" in office.refused("party", "readmit", A)

    assert "stands, and is due on 2027-02-09" in office.do(*UNDO).out
    assert office.standings(A) == ["admitted"]
    assert "Wrong party" in office.told(A)
    # April to December stay on one invoice, due 5 working days after April's turn on 1 February.
    # 8 February is a holiday in Slovenia.
    assert due_dates(office) == [*before, "2027-02-09"]
    office.do("payment", "record", office.json("invoice", "list")[-2]["id"])
    office.run("2027-02-01")
    assert (office.standings(A), office.held(A, cai)) == (["admitted"], [10] * 24)


def test_a_bar_for_a_default_is_no_error_of_the_operator(office):
    office.award({A: 30}, pay=False)
    office.run("2027-03-01")
    assert "is in default" in office.refused(*UNDO)
    assert "cannot be readmitted" in office.refused("party", "readmit", B, "--mistake", "x")
    assert office.standings(A) == ["excluded"]
