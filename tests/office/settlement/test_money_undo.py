"""Undoing the accountant's commands, the costs of collection, and payment in advance."""

import pytest

from tests.support.bank import balances, entry, load, papers, told, transfer, with_accounts
from tests.support.files import A, B

WHY = ("--reason", "A mistake")


def test_assigned_lines_and_repayments_are_undone(offices):
    office = with_accounts(offices("at-ch-2011"))
    office.sell({A: 10}, "AT-CH", pay=False)
    load(office, entry("20000.00", "2027-02-15", transfer("Thanks")))
    before = balances(office)

    office.do("bank", "assign", "1", "--deposit-of", B)
    office.do("payment", "repay", B, "--direction", "AT-CH", "--deposit", "--amount", "500")
    assert "only 19500.00 EUR are left" in office.refused("bank", "reopen", "1", *WHY)
    office.do("payment", "withdraw", "AT-RP-2027-00001", *WHY)
    assert "stands" in office.refused("payment", "withdraw", "AT-RP-2027-00001", *WHY)
    assert "no repayment" in office.refused("payment", "withdraw", "AT-2027-00001", *WHY)
    office.do("bank", "reopen", "1", *WHY)
    assert balances(office) == before
    assert "corrected to 0.00 EUR" in told(office, B, "collateral")[0]

    office.do("bank", "assign", "1", "--invoice", "AT-2027-00001")  # 2,168.00 EUR too much
    assert "payment reverse" in office.refused("bank", "reopen", "1", *WHY)
    office.do("payment", "reverse", "AT-2027-00001", *WHY)
    assert balances(office) == before


@pytest.mark.article("fr-de", "6.02")
def test_the_costs_of_collection_are_charged_corrected_and_dropped(offices):
    office = offices("fr-de", any_size=True)
    office.sell({A: 10}, "DE-FR", price="100.00", pay=False)
    costs = ("invoice", "costs", "DE-2027-00001", "--reason", "Second demand", "--amount")
    assert "is not late" in office.refused(*costs, "40", now="2027-03-01T12:00")
    office.do(*costs, "400", now="2027-03-03T12:00")
    office.do(*costs, "40")
    assert papers(office, "gross", "open")[1:] == [("400.00", "40.00"), ("-360.00", "0.00")]
    office.do("payment", "record", "DE-2027-00001", "--date", "2027-03-01")
    assert office.amounts(A, "collection-costs") == ["400.00", "-360.00", "-40.00"]
    assert set(papers(office, "open")) == {"0.00"}


@pytest.mark.article("at-si-2010", "11.1")
def test_a_party_without_an_austrian_account_pays_the_year_in_advance(offices):
    office = offices("at-si-2010")
    office.do("party", "billing", A, "--iban", "SI67999990000000001")
    office.do("party", "billing", B, "--iban", "AT749999900000000002")
    office.sell({A: 10, B: 10}, "AT-SI", "2027", "1.00", pay=False)
    assert papers(office, "net", "due") == [("87600.00", "2026-12-28"), ("14160.00", "2026-12-28")]
    sent = [office.news(party).one("INV").content for party in (A, B)]
    assert [b"bank transfer" in each for each in sent] == [True, False]
    costs = ("invoice", "costs", "AT-2026-00001", "--amount", "40", *WHY)
    assert "charge no costs" in office.refused(*costs)
