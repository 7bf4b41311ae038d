"""Nobody gains from what it has not paid for: credits meet debts before anything is paid out."""

from decimal import Decimal

import pytest

from tests.support.bank import papers, standing, told
from tests.support.files import A, D


def total(office, party, kind):
    return sum(map(Decimal, office.amounts(party, kind)))


def cut_march(office, direction, limit, now, period="2027-03"):
    office.do(
        "curtail", "--direction", direction, "--from", f"{period}-10T00:00",
        "--to", f"{period}-11T00:00", "--limit", limit, "--cause", "security",
        "--order", "O1", now=now,
    )  # fmt: skip


def french_office(offices):
    """10 MW at 743 EUR are 1 EUR for each MWh: 7,430.00 EUR, or 8,841.70 with VAT, by 1 March."""
    office = offices("fr-de", any_size=True)
    office.sell({A: 10}, "DE-FR", price="743.00", pay=False)
    return office


@pytest.mark.article("fr-de", "1.06")
def test_compensation_for_an_overdue_right_lowers_the_debt_without_a_premium(offices):
    office = french_office(offices)
    cut_march(office, "DE-FR", 0, "2027-03-03T10:00")
    assert office.amounts(A, "curtailment") == ["-240.00"]
    assert papers(office, "gross", "open") == [("8841.70", "8556.10"), ("-285.60", "0.00")]
    assert "285.60 EUR of DE-CN-2027-00001 are set off" in told(office, A, "set-off")[0]
    assert "Nothing is open" in office.refused("payment", "record", "DE-CN-2027-00001")

    office.do("order", "revoke", "O1", "--reason", "A mistake")
    assert total(office, A, "curtailment") == 0
    assert papers(office, "open") == ["8841.70", "0.00", "0.00"]


def test_a_premium_is_lost_with_the_due_date_and_returns_with_a_payment_in_time(offices):
    office = french_office(offices)
    cut_march(office, "DE-FR", 0, "2027-02-20T10:00")
    assert total(office, A, "curtailment") == -264
    office.run("2027-03-02T07:00")
    assert total(office, A, "curtailment") == -240
    assert papers(office, "open") == ["8556.10", "0.00"]

    office.do("payment", "record", "DE-2027-00001", "--date", "2027-03-01")
    office.run("2027-04-01T00:00")
    assert (total(office, A, "curtailment"), total(office, A, "interest")) == (-264, 0)
    assert papers(office, "open") == ["0.00", "-285.60", "-28.56"]


def test_a_repeated_auction_is_paid_from_what_the_first_one_brought(offices):
    office = offices("at-ch-2011")
    office.sell({A: 10}, "AT-CH")
    repeat = ("auction", "repeat", "AT-CH-2027-03", "--reason", "A fault")
    office.do(*repeat, "--closes", "2027-02-17T12:00")
    again = "AT-CH-2027-03-02"
    assert office.bid(A, again, (10, "1.00")) == office.bid(D, again, (1, "0.01")) == ["A01"]
    office.run("2027-03-05T00:00")
    assert papers(office, "gross", "open") == [
        ("17832.00", "0.00"),
        ("-17832.00", "-8916.00"),
        ("8916.00", "0.00"),
    ]
    assert (standing(office, A), office.held(A, office.cai(A, again))) == ("admitted", [10] * 24)


def test_a_waiting_credit_prevents_a_default(offices):
    office = offices("at-ch-har")
    office.edit(office.rulebook, "notice_working_days = 3, ", "")  # a default before April's run
    office.sell({A: 10}, "AT-CH", price="2.00")
    office.sell({A: 1}, "AT-CH", "2027-04", "1.00", pay=False)  # 864.00 EUR by 25 March
    office.run("2027-03-31T12:00")  # each unnominated day of March has earned 480.00 EUR
    assert papers(office, "open")[1] == "0.00"
    assert standing(office, A) == "admitted"


def test_a_deposit_is_not_repaid_to_a_party_that_is_overdue(offices):
    office = french_office(offices)
    office.do("party", "collateral", A, "--direction", "DE-FR", "--deposit", "9000")
    repay = ("payment", "repay", A, "--direction", "DE-FR", "--deposit", "--amount")
    assert "overdue with 8841.70" in office.refused(*repay, "158.31", now="2027-03-02T07:00")
