"""A default needs evidence, and a payment that is dated in time undoes it."""

from decimal import Decimal

import pytest

from tests.support.bank import (
    alerts,
    balances,
    entry,
    load,
    papers,
    standing,
    told,
    transfer,
    with_accounts,
)
from tests.support.files import APG, A, B, C, series

FIRST = "AT-2027-00001"


def unpaid(offices):
    """A owes 17,832.00 EUR for 10 MW in March, by Tuesday 23 February."""
    office = with_accounts(offices("at-ch-2011"))
    return office, office.sell({A: 10}, "AT-CH", pay=False)[A]


def state(office, cai, day="2027-03-10"):
    return standing(office, A), office.held(A, cai, day)[0]


def charged(office):
    return sum(Decimal(line["net"]) for line in office.json("statement", A))


@pytest.mark.article("at-ch-2011", "10.2", "annex 3")
def test_the_time_to_pay_counts_from_the_day_of_the_results(offices):
    office = offices("at-ch-2011")
    office.create(
        "M", "2011-03", 10, "2011-02-07T12:00", "2011-02-14T12:00", now="2011-02-07T12:00"
    )
    assert office.bid(A, "M", (10, "2.00")) == office.bid(B, "M", (1, "1.00")) == ["A01"]
    office.run("2011-02-14T12:00")
    assert papers(office, "due") == ["2011-02-22"]


@pytest.mark.article("at-ch-2011", "10.2")
def test_money_on_the_due_date_that_is_recorded_next_morning_keeps_the_right(offices):
    office, cai = unpaid(offices)
    office.run("2027-02-24T07:00")
    assert "Without it, the default runs at 2027-02-26 00:00" in alerts(office)
    office.do("payment", "record", FIRST, "--date", "2027-02-23")
    office.run("2027-02-27T00:00")
    assert (state(office, cai), alerts(office)) == (("admitted", 10), "")
    assert told(office, A, "default") == []


def test_the_wait_for_evidence_is_no_more_time_to_pay(offices):
    office, cai = unpaid(offices)
    office.do("payment", "record", FIRST, now="2027-02-24T07:00")
    assert state(office, cai) == ("admitted", 0)
    office.do("payment", "reverse", FIRST, "--reason", "The wrong day")
    office.do("payment", "record", FIRST, "--date", "2027-02-23")
    assert state(office, cai) == ("admitted", 10)


def test_a_statement_of_the_last_day_runs_the_default(offices):
    office, cai = unpaid(offices)
    load(office, entry("-5.00", "2027-02-22", ref="F1"), now="2027-02-24T07:00")
    assert state(office, cai) == ("admitted", 10)
    load(office, entry("-5.00", "2027-02-23", ref="F2"), name="S2")
    assert state(office, cai) == ("excluded", 0)


def test_a_waiting_line_with_the_amount_leaves_the_default_to_the_operator(offices):
    office, cai = unpaid(offices)
    load(office, entry("17832.00", "2027-02-23", transfer("Thanks")), now="2027-02-24T07:00")
    office.run("2027-02-27T00:00")
    assert state(office, cai) == ("admitted", 10)
    assert "Bank line 1 may be the payment" in alerts(office)

    office.do("bank", "dismiss", "1", "--reason", "Not ours")
    assert state(office, cai) == ("excluded", 0)
    office.do("bank", "reopen", "1", "--reason", "It was ours")
    assert "nothing to reopen" in office.refused("bank", "reopen", "1", "--reason", "Again")
    office.do("bank", "assign", "1", "--invoice", FIRST)
    assert (state(office, cai), alerts(office)) == (("admitted", 10), "")
    assert office.nominate(A, series("S", cai, 10), to=APG) == ["A01"]


@pytest.mark.article("cz-sk-2005", "8")
def test_a_lapsed_reservation_returns_but_for_the_days_past_their_gate(offices):
    office = offices("cz-sk-2005")
    cai = office.sell({A: 10}, "CZ-SK", price="743.00", pay=False)[A]  # 1 EUR for each MWh
    pay = ("payment", "record", "SK-2027-00001")
    assert "give --date" in office.refused(*pay, now="2027-02-28T09:00")
    office.do(*pay, "--date", "2027-02-22", "--amount", "100")
    assert state(office, cai) == ("admitted", 0)
    office.do(*pay, "--date", "2027-02-22")
    assert [office.held(A, cai, day)[0] for day in ("2027-03-01", "2027-03-02")] == [0, 10]
    assert "240 MWh" in alerts(office)
    assert charged(office) == 7430 - 240
    assert sum(map(Decimal, papers(office, "open"))) == Decimal("-295.20")  # with 23 % VAT
    assert office.nominate(A, series("S", cai, 10, direction="CZ-SK")) == ["A01"]


def test_mw_come_back_from_an_open_auction_and_stay_with_those_who_bought_them(offices):
    office = offices("at-ch-2011", any_size=True)
    cai = office.sell({A: 10}, "AT-CH", "2027", "1.00", pay=False)[A]
    office.open_auction("FEB", "2027-02", 20)
    assert office.bid(B, "FEB", (24, "1.00")) == ["A01"]
    office.close_auction("2027-02")
    office.open_auction("MAR", "2027-03", 20)
    assert office.specification(B, "MAR").mw == [30]

    office.do("payment", "record", "AT-2026-00001", "--date", "2026-12-30")
    assert office.specification(B, "MAR").mw == [20]
    days = ("2027-02-01", "2027-02-20", "2027-03-10")
    assert [office.held(A, cai, day)[0] for day in days] == [0, 6, 10]
    # It is 8 February at noon. From 7 January to the 9th 10 MW are gone, then 4 for 19 days.
    assert charged(office) == 87600 - 34 * 24 * 10 - 19 * 24 * 4


@pytest.mark.article("at-si-2010", "11.1")
def test_the_draw_the_interest_the_bar_and_the_instalments_are_as_before(offices):
    office = offices("at-si-2010", guarantee="50000")
    cai = office.sell({A: 10}, "AT-SI", "2027", "2.00")[A]
    office.run("2027-01-25T10:00")
    assert state(office, cai) == ("excluded", 0)
    office.do("payment", "record", FIRST, "--date", "2027-01-11")
    assert state(office, cai) == ("admitted", 10)
    assert office.json("cover", A)[0]["guarantee"] == "50000.00"
    assert sum(map(Decimal, office.amounts(A, "interest"))) == 0
    assert "Withdraw the call" in alerts(office)
    # The gates of 24, 25 and 26 January closed while the right was lost.
    assert charged(office) == 175200 - 3 * 24 * 10 * 2
    office.run("2027-02-01T00:00")
    assert papers(office, "net", "due")[-1] == ("14400.00", "2027-02-10")
    assert "guarantor" not in balances(office)


def test_a_void_pro_forma_is_issued_anew_for_the_payment(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "SI-AT", price="2.00", pay=False)[A]
    office.do("payment", "record", "SI-PF-2027-00001", "--amount", "100")
    office.do("invoice", "enforce", "SI-PF-2027-00001", now="2027-02-26T07:00")
    office.do("payment", "record", "SI-PF-2027-00001", "--date", "2027-02-25")
    assert papers(office, "kind", "open") == [("void", "0.00"), ("invoice", "0.00")]
    assert (state(office, cai), charged(office)) == (("admitted", 10), 14860)
    assert office.nominate(A, series("S", cai, 10, direction="SI-AT")) == ["A01"]


def test_the_operator_undoes_a_default_and_its_draw(offices):
    office = offices("at-ch-har", guarantee="10000")
    office.edit(office.rulebook, 'interest = { index = "ecb", points = 8, minimum = 100 }', "")
    office.do("party", "collateral", A, "--direction", "AT-CH", "--deposit", "1000")
    office.sell({A: 10}, "AT-CH", price="1.00", pay=False)
    before = balances(office), office.json("cover", A)
    reinstate = ("invoice", "reinstate", FIRST, "--reason", "A mistake")
    assert "No default" in office.refused(*reinstate)
    office.do("invoice", "enforce", FIRST, now="2027-02-26T07:00")
    drawn = balances(office), office.json("cover", A)
    for source in ([], ["--from-guarantor"]):
        office.do("payment", "record", FIRST, *source)
        office.do("payment", "reverse", FIRST, *source, "--reason", "A mistake")
        assert (balances(office), office.json("cover", A)) == drawn

    assert "8916.00 EUR are open" in office.do(*reinstate).out
    assert (balances(office), office.json("cover", A)) == before
    assert standing(office, A) == "admitted"
    assert "is undone: A mistake" in told(office, A, "default-undone")[0]
    assert "already undone" in office.refused(*reinstate)


def test_an_undone_exclusion_gives_other_invoices_their_time_back(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "SI-AT", "2027", "1.00")
    office.sell({A: 10, C: 1}, "AT-SI", "2027-02", pay=False)
    (name,) = (n for n, left in papers(office, "id", "open", party=A) if left != "0.00")
    office.do("invoice", "enforce", name, now="2027-01-26T07:00")
    assert papers(office, "net", party=A)[-1] == "73440.00"  # March to December
    office.do("payment", "record", name, "--date", "2027-01-25")
    office.run("2027-02-01T00:00")
    assert [row for row in papers(office, "net", "open", party=A) if row[1] != "0.00"] == [
        ("7430.00", "9064.60")
    ]
