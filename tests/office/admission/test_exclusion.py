"""Excluding a party for its conduct, and letting it leave."""

import pytest

from tests.support.articles import under
from tests.support.bank import papers
from tests.support.files import WAYS, A

WHY = ("--reason", "It colluded")


@pytest.mark.parametrize(
    "name", [under("at-ch-2011", shows=["5.1", "7.2"]), under("fr-de", shows=["1.10"])]
)
def test_an_excluded_party_is_told_at_once_and_cannot_bid_until_it_is_readmitted(offices, name):
    office = offices(name)
    office.open_auction("M", direction=WAYS[name])
    office.do("party", "exclude", A, *WHY)
    notice = office.told(A)
    assert "excluded" in notice and "It colluded" in notice
    assert office.bid(A, "M", (1, 1)) == ["A02", "A05"]
    office.do("party", "readmit", A)
    assert office.bid(A, "M", (1, 1)) == ["A01"]


@pytest.mark.article("at-ch-2011", "7.2")
def test_an_excluded_party_owes_the_price_within_five_working_days(offices):
    office = offices("at-ch-2011")
    # The shipped term is 5 working days too, which would hide what the exclusion does.
    office.edit(office.rulebook, "due_working_days = 5", "due_working_days = 20")
    office.sell({A: 10}, "AT-CH", pay=False)
    assert papers(office, "due")[0] > "2027-03-01"
    office.do("party", "exclude", A, *WHY, now="2027-02-17T10:00")
    assert papers(office, "open", "due") == [("17832.00", "2027-02-24")]  # 10 x 743 x 2, and 20 %


@pytest.mark.article("at-si-2010", "5.1")
def test_under_at_si_a_party_leaves_only_without_rights_and_debts(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "AT-SI", "2027-03-31")[A]
    assert f"holds {cai}" in office.refused("party", "deregister", A)
    owing = office.refused("party", "deregister", A, now="2027-04-01T00:00")
    assert "owes 576.00" in owing and "holds" not in owing  # 10 MW x 24 h x 2, and 20 %
    office.pay_all()
    office.do("party", "deregister", A)
    assert office.standings(A) == ["deregistered"]
