"""What follows when a party does not pay."""

import pytest

from tests.support.bank import alerts, balances, papers, standing, told
from tests.support.files import APG, ELES, A, B, C, order, rights, series, share

APRIL = "2027-04"


@pytest.mark.article("at-ch-2011", "5.7", "10.2")
def test_an_unpaid_right_is_lost_and_offered_again_and_its_buyer_excluded_until_it_pays(offices):
    office = offices("at-ch-2011", any_size=True)
    cai = office.sell({A: 10}, "AT-CH", "2027", pay=False)[A]
    office.run("2026-12-29T11:59")
    assert alerts(office) == ""
    office.run("2026-12-30T23:59")
    assert "before 2026-12-31 00:00 CET, the right is lost" in alerts(office)
    assert "210240.00 EUR are open" in told(office, A, "payment-reminder")[0]
    assert (standing(office, A), office.held(A, cai)) == ("admitted", [10] * 24)
    office.do("invoice", "enforce", "AT-2026-00001", now="2026-12-31T00:00")
    assert (standing(office, A), office.held(A, cai)) == ("excluded", [0] * 24)
    assert office.json("rights", A)[0]["forfeited_mwh"] == "87600"

    office.open_auction("FEB", "2027-02", 30)
    assert office.specification(B, "FEB").mw == [40]
    assert office.bid(A, "FEB", (5, "1.00")) == ["A02", "A05"]
    assert "owes 210240.00" in office.refused("party", "readmit", A)
    office.do("payment", "record", "AT-2026-00001", "--amount", "210239.99")
    assert standing(office, A) == "excluded"
    office.do("payment", "record", "AT-2026-00001")
    assert office.bid(A, "FEB", (5, "1.00")) == ["A01"]
    assert office.held(A, cai) == [0] * 24


def test_the_operator_holds_a_default_for_a_late_statement(offices):
    office = offices("at-ch-2011")
    cai = office.sell({A: 10}, "AT-CH", pay=False)[A]
    hold = ("invoice", "hold", "AT-2027-00001", "--reason", "No statement yet", "--until")
    assert "after 2027-02-24 00:00" in office.refused(*hold, "2027-02-22T18:00")
    office.do(*hold, "2027-02-25T12:00", now="2027-02-22T16:00")
    office.run("2027-02-25T11:59")
    assert "before 2027-02-25 12:00" in alerts(office)
    office.do("payment", "record", "AT-2027-00001", "--date", "2027-02-22")
    office.run("2027-03-01T00:00")
    assert (standing(office, A), office.held(A, cai), alerts(office)) == ("admitted", [10] * 24, "")
    assert "none is coming" in office.refused(*hold, "2027-03-05T12:00")


@pytest.mark.article("at-si-2010", "3.5", "4.2 b", "11.1")
def test_on_the_20th_apg_draws_the_guarantee_takes_the_rights_and_charges_the_lower_price(offices):
    office = offices("at-si-2010", guarantee="50000")
    cai = office.sell({A: 10}, "AT-SI", "2027", "2.00")[A]
    moved = share(A, cai, 4, "2027-02-10", B, direction="AT-SI")
    assert office.send(A, rights(A, "A21", moved), now="2027-01-05T10:00").codes == ["A01"]
    assert office.send(B, rights(B, "A20", moved)).codes == ["A01"]
    unpaid = share(A, cai, 4, "2027-03-10", B, direction="AT-SI", name="T2")
    assert office.send(A, rights(A, "A21", unpaid, name="N2")).codes == ["A02", "A59"]
    office.run("2027-01-20T23:59")
    assert office.amounts(A, "interest") == ["31.87"]  # 17,832 x 7.15 % x 9 / 360, and running
    assert standing(office, A) == "admitted"

    office.do("invoice", "enforce", "AT-2027-00001", now="2027-01-21T00:00")
    assert standing(office, A) == "excluded"
    assert [office.held(A, cai, f"2027-01-{day}")[0] for day in (22, 31)] == [0, 0]
    assert office.held(B, cai, "2027-02-10") == [4] * 24
    assert "Call 17832.00 EUR" in alerts(office)
    (cover, _) = office.json("cover", A)
    assert (cover["guarantee"], cover["drawn"]) == ("32168.00", "17832.00")
    assert office.amounts(A, "forfeiture")[0] == "-14400.00"  # April to December are not invoiced
    assert papers(office, "net", "open", "due")[1:] == [
        ("14860.00", "0.00", "2027-01-11"),
        ("35.42", "35.42", "2027-01-28"),  # ten days of interest
    ]

    # March was paid by the guarantee, so its new price comes back. For April it owes the fall.
    for period in ("2027-03", APRIL):
        office.open_auction(period, period, 5, "AT-SI")
        assert office.json("auction", "show", period)["forfeited"] == "10"
        assert office.bid(C, period, (20, "1.25")) == ["A01"]
        office.close_auction(period)
        office.do("payment", "record", papers(office, "id", party=C)[-1])
    assert office.amounts(A, "re-auction") == ["5572.50", "5400.00"]
    assert office.amounts(A, "forfeiture")[-1] == "-14860.00"
    office.run("2027-04-01T00:00")
    assert papers(office, "net", party=A)[3:] == ["-9287.50", "5400.00"]
    office.pay_all()
    assert standing(office, A) == "admitted"
    office.do("payment", "record", "AT-2027-00001", "--from-guarantor")
    assert "guarantor" not in balances(office)
    office.open_auction("MAY", "2027-05", 5, "AT-SI")
    assert office.bid(A, "MAY", (1, "1.00")) == ["A02", "A10"]
    office.do("party", "update", A, "--guarantee", "50000")
    assert office.bid(A, "MAY", (1, "1.00")) == ["A01"]


@pytest.mark.article("at-si-2010", "3.5", "11.2 d")
def test_an_unpaid_pro_forma_is_void_and_its_debtor_owes_the_daily_fall_in_price(offices):
    office = offices("at-si-2010")
    cai = office.sell({A: 10}, "SI-AT", price="2.00", pay=False)[A]
    assert papers(office, "id", "due") == [("SI-PF-2027-00001", "2027-02-25")]
    office.do("payment", "record", "SI-PF-2027-00001", "--amount", "100")
    office.run("2027-03-02T00:00")
    assert (standing(office, A), office.held(A, cai)) == ("admitted", [0] * 24)
    assert papers(office, "kind", "open") == [("void", "0.00")]
    assert balances(office, ELES) == {"bank": "100.00", "on-account": "-100.00"}

    office.create("DAY", "2027-03-10", 10, "2027-03-09T08:00", "2027-03-09T09:15", "SI-AT")
    prices = ["0.50"] * 12 + ["3.00"] * 12
    assert office.bid(B, "DAY", (20, prices), now="2027-03-09T08:30") == ["A01"]
    office.run("2027-04-01T00:00")
    assert office.amounts(A, "re-auction") == ["180.00"]
    assert papers(office, "id", "gross", "open", party=A)[1][1:] == ("180.00", "80.00")


@pytest.mark.article("at-si-2010", "4.2 b")
def test_a_guarantee_must_rise_to_a_twelfth_unless_the_year_is_prepaid(offices):
    office = offices("at-si-2010", guarantee="50000")
    cais = office.sell({A: 50, B: 50, C: 50}, "AT-SI", "2027", "2.00")
    assert "raised to 73000.00 EUR" in told(office, A, "guarantee")[0]
    office.do("party", "collateral", B, "--direction", "AT-SI", "--guarantee", "50000")
    office.do("invoice", "prepay", cais[C])
    assert papers(office, "net", party=C) == ["141600.00", "734400.00"]
    assert "left to invoice" in office.refused("invoice", "prepay", cais[C])
    office.pay_all()
    office.run("2026-12-29T00:00")
    assert [office.held(party, cais[party])[0] for party in (A, B, C)] == [0, 50, 50]
    assert [standing(office, party) for party in (A, B, C)] == ["suspended", "admitted", "admitted"]
    office.do("party", "update", A, "--guarantee", "72999.99")
    assert standing(office, A) == "suspended"
    office.do("party", "update", A, "--guarantee", "73000")
    assert standing(office, A) == "admitted"


@pytest.mark.article("at-si-2010", "5.2")
def test_an_exclusion_makes_every_instalment_due_and_payment_does_not_lift_it(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "AT-SI", "2027", "1.00")
    office.do(
        "party",
        "exclude",
        A,
        "--reason",
        "Insolvent",
        "--approved-by",
        ELES,
        now="2027-01-04T10:00",
    )
    assert papers(office, "net", "due")[1:] == [
        ("7430.00", "2027-01-11"),
        ("66010.00", "2027-01-12"),
    ]
    office.pay_all()
    assert standing(office, A) == "excluded"


@pytest.mark.article("fr-de", "2.04", "6.02")
def test_fr_de_suspends_an_uncovered_debtor_and_withdraws_rights_only_on_order(offices):
    office = offices("fr-de", any_size=True, guarantee="1000")
    cais = office.sell({A: 10, B: 1}, "DE-FR", price="100.00", pay=False)
    enforce = ("invoice", "enforce", "DE-2027-00001")
    assert "may be paid until 2027-03-01" in office.refused(*enforce)
    assert office.nominate(A, series("S", cais[A], 10, direction="DE-FR")) == ["A01"]
    office.run("2027-03-04T00:00")
    assert [standing(office, party) for party in (A, B)] == ["suspended", "admitted"]
    assert "1000.00 EUR of collateral" in office.do(*enforce).out
    assert office.held(A, cais[A]) == [0] * 24
    assert [
        each["confirmed_mwh"] for each in office.json("schedule", "list", "--day", "2027-03-10")
    ] == ["0"]
    assert papers(office, "open", party=A) == ["190.00"]
    office.do("payment", "record", "DE-2027-00001")
    assert standing(office, A) == "admitted"
    assert [row["drawn"] for row in office.json("cover", A)] == ["0.00", "0.00"]


@pytest.mark.article("cz-sk-2005", "8")
def test_an_unpaid_cz_sk_reservation_lapses_with_its_debt(offices):
    office = offices("cz-sk-2005")
    cai = office.sell({A: 10}, "CZ-SK", price="100.00", pay=False)[A]
    office.do("payment", "record", "SK-2027-00001", "--amount", "30")
    office.run("2027-02-25T00:00")
    assert (standing(office, A), office.held(A, cai)) == ("admitted", [0] * 24)
    assert papers(office, "id", "open") == [
        ("SK-2027-00001", "0.00"),
        ("SK-CN-2027-00001", "-30.00"),
    ]
    office.open_auction("AGAIN", "2027-04", 5, "CZ-SK")
    assert office.specification(B, "AGAIN").mw == [5]


@pytest.mark.article("at-ch-har", "main text: default")
def test_the_har_draws_the_deposit_and_then_the_guarantee_and_suspends(offices):
    office = offices("at-ch-har", guarantee="10000")
    office.do("party", "collateral", A, "--direction", "AT-CH", "--deposit", "1000")
    cai = office.sell({A: 10}, "AT-CH", price="1.00", pay=False)[A]
    office.do("invoice", "enforce", "AT-2027-00001", now="2027-02-26T07:00")
    (cover,) = office.json("cover", A)
    # Of the 2,084.00 that are left, 100.00 secure the interest.
    assert [cover[key] for key in ("deposit", "drawn", "free")] == ["0.00", "7916.00", "1984.00"]
    assert (standing(office, A), office.held(A, cai)) == ("suspended", [10] * 24)
    office.do("party", "collateral", A, "--direction", "AT-CH", "--deposit", "1000")
    assert standing(office, A) == "admitted"


@pytest.mark.article("fr-de", "6.02")
def test_interest_follows_part_payments_and_rates_and_is_invoiced_each_month(offices):
    office = offices("fr-de", any_size=True)
    rate = '[[interest]]\nindex = "bgb"\nsince = 2027-04-01\npercent = 2.2\n'
    office.config.write_text(office.config.read_text() + rate)
    office.sell({A: 10}, "FR-DE", price="3000.00", pay=False)
    office.do("payment", "record", "FR-2027-00001", "--amount", "18000", now="2027-03-11T10:00")
    office.do("payment", "record", "FR-2027-00001", "--date", "2027-04-10", now="2027-04-15T10:00")
    # 36,000 for 10 days and 18,000 for 20 at 6.27 %, then 18,000 for 10 days at 7.2 %
    assert office.amounts(A, "interest") == ["125.40", "36.00"]
    office.run("2027-07-01T00:00")
    assert papers(office, "gross", "issued")[1:] == [
        ("125.40", "2027-04-01"),
        ("36.00", "2027-05-01"),
    ]


def test_a_reversed_payment_blocks_the_right_again(offices):
    office = offices("at-ch-2011")
    cai = office.sell({A: 10}, "AT-CH")[A]
    office.do(
        "payment", "reverse", "AT-2027-00001", "--reason", "A mistake", now="2027-02-24T12:00"
    )
    assert office.nominate(A, series("S", cai, 10), to=APG) == ["A02", "A27"]
    assert "before 2027-02-26 00:00" in alerts(office)
    assert "0.00 EUR of payments" in office.refused(
        "payment", "reverse", "AT-2027-00001", "--reason", "x"
    )
    office.pay_all()
    assert office.nominate(A, series("S", cai, 10), to=APG) == ["A01"]


def test_a_payment_that_lifted_an_exclusion_brings_it_back_when_it_is_reversed(offices):
    office = offices("at-ch-2011")
    office.sell({A: 10}, "AT-CH", pay=False)
    office.do("payment", "record", "AT-2027-00001", now="2027-02-26T10:00")
    office.do("payment", "reverse", "AT-2027-00001", "--reason", "A mistake")
    office.run("2027-03-02T00:00")
    assert standing(office, A) == "excluded"


def test_a_lapse_leaves_the_price_of_what_was_assigned(offices):
    office = offices("cz-sk-2005")
    cai = office.sell({A: 10}, "CZ-SK", price="100.00")[A]
    assigned = rights(A, "A21", share(A, cai, 4, "2027-03", B, direction="CZ-SK"))
    assert office.send(A, assigned).codes == ["A01"]
    office.do("payment", "reverse", "SK-2027-00001", "--reason", "Returned")
    office.run("2027-02-25T00:00")
    assert (office.amounts(A, "forfeiture"), papers(office, "open")[0]) == (["-600.00"], "492.00")


def test_an_unallocated_right_leaves_neither_a_price_nor_a_refund(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "SI-AT", price="2.00", pay=False)
    office.send(ELES, order(4, direction="SI-AT", sender=ELES))
    office.create("DAY", "2027-03-11", 1, "2027-03-10T08:00", "2027-03-10T09:15", "SI-AT")
    assert office.bid(B, "DAY", (2, "0.50"), now="2027-03-10T08:30") == ["A01"]
    office.run("2027-03-11T00:00")
    assert office.amounts(A, "forfeiture") == ["-14860.00"]
    assert office.amounts(A, "curtailment") == ["-288.00", "288.00"]
    assert office.amounts(A, "re-auction") == ["36.00"]  # only 1 MW was offered again


def test_a_cancelled_result_undoes_its_default(offices):
    office = offices("at-ch-har", guarantee="10000")
    office.sell({A: 10}, "AT-CH", price="1.00", pay=False)
    office.do("invoice", "enforce", "AT-2027-00001", now="2027-02-26T07:00")
    office.do("auction", "cancel", "AT-CH-2027-03", "--reason", "A fault")
    interest = {"interest-income": "-100.00", "not-yet-invoiced": "100.00"}  # it was late
    assert (standing(office, A), balances(office)) == ("admitted", interest)
    assert office.json("cover", A)[0]["guarantee"] == "10000.00"
    assert "Call 8916.00 EUR less" in alerts(office)


def test_a_new_guarantee_does_not_refill_another(offices):
    office = offices("at-ch-har", guarantee="10000")
    office.sell({A: 10}, "AT-CH", price="1.00", pay=False)
    office.do("invoice", "enforce", "AT-2027-00001", now="2027-02-26T07:00")
    office.do("party", "collateral", A, "--direction", "AT-CH", "--guarantee", "100")
    assert office.json("cover", A)[0]["guarantee"] == "1184.00"


def test_a_monthly_auction_that_is_planned_late_brings_the_pro_forma_forward(offices):
    office = offices("at-si-2010")
    office.sell({A: 10}, "SI-AT", "2027", "1.00")
    office.create(
        "M3", "2027-03", 5, "2027-02-11T18:00", "2027-02-16T12:00", "SI-AT", "2027-02-01T10:00"
    )
    assert papers(office, "due")[-1] == "2027-02-09"
    office.do("invoice", "enforce", papers(office, "id")[-1], now="2027-02-10T07:00")
    office.run("2027-02-11T18:00")
    assert office.specification(B, "M3").mw == [15]
