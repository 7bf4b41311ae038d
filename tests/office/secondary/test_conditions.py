"""A condition holds when it is used: payment, standing and balance groups."""

import pytest

from tests.support.files import APG, DAY, RTE, A, B, C, D, E, rights, series, share

WHY = ("--reason", "A test")
INVOICE = "AT-2027-00001"


def confirmed(office, party):
    """The MW of the first hour in the party's one new confirmation."""
    return office.news(party).one("CNF").series[0].mw[0]


@pytest.mark.article("at-ch-2011", "5.2", "13.1")
@pytest.mark.both_databases
def test_schedules_and_transfers_follow_a_payment_that_goes_back_and_returns(office):
    cai = office.award({A: 30})[A]
    moved = share(A, cai, 10, to=B)
    assert office.send(A, rights(A, "A21", moved)).codes == ["A01"]
    assert office.nominate(A, series("S", cai, 20)) == ["A01"]

    office.news(B)
    office.do("payment", "reverse", INVOICE, *WHY)
    news = office.news(A)
    assert (news.one("CNF").by_cai, set(news.one("RGT").by_cai[cai])) == ({cai: [0] * 24}, {0})
    assert "once its invoice" in news.one("CNF").series[0].explanation
    assert "right-blocked" in [each["Details/topic"] for each in news.tagged("NOT")]
    assert "cannot be confirmed now" in office.told(B)
    assert office.send(B, rights(B, "A20", moved)).codes == ["A02", "A59"]

    office.do("payment", "record", INVOICE)
    assert confirmed(office, A) == 20
    assert "can be confirmed again" in office.told(B)
    office.do("party", "exclude", A, *WHY)
    assert office.send(B, rights(B, "A20", moved)).codes == ["A02", "A05"]
    office.do("party", "readmit", A)
    assert office.send(B, rights(B, "A20", moved)).codes == ["A01"]
    office.run("2027-03-09T08:00")
    assert office.netted(APG).by_cai == {cai: [20] * 24}


def test_a_schedule_past_its_gate_stands_when_the_payment_goes_back(office):
    cai = office.award({A: 30})[A]
    for day in ("2027-03-01", "2027-03-02"):
        assert office.nominate(A, series("S", cai, 20, day), day=day) == ["A01"]
    office.do("payment", "reverse", INVOICE, *WHY, now="2027-02-28T10:00")
    rights_document = office.news(A).tagged("RGT")[-1]
    assert rights_document.by_cai[cai][:48] == [20] * 24 + [0] * 24
    office.run("2027-02-28T14:30")
    assert office.netted(APG).net("AT-CH") == [20] * 24
    office.run("2027-03-01T08:00")
    assert office.netted(APG).net("AT-CH") == [0] * 24


@pytest.mark.article("fr-de", "2.04", "5.01")
def test_a_suspension_takes_back_the_authorisation_and_the_schedule_until_it_ends(offices):
    office = offices("fr-de", any_size=True)
    cais = office.sell({A: 30, B: 30}, "FR-DE")
    for party in (A, B):
        office.nominate(party, series("S", cais[party], 20, direction="FR-DE"), to=RTE)
    office.run("2027-03-08T17:00")
    office.news(A)
    office.do("party", "suspend", A, *WHY, "--until", "2027-03-09T08:00")
    office.do("party", "suspend", B, *WHY)
    news = office.news(A)
    assert (news.one("CUA").by_cai, news.one("CNF").by_cai) == ({cais[A]: [0] * 24},) * 2
    office.run("2027-03-09T08:00")
    news = office.news(A)
    assert (news.one("CUA").series[0].mw[0], news.one("CNF").series[0].mw[0]) == (30, 20)
    office.run("2027-03-09T08:30")
    assert office.netted(RTE).by_cai == {cais[A]: [20] * 24, cais[B]: [0] * 24}


@pytest.mark.article("fr-de", "2.04", "5.03")
def test_a_suspended_party_uses_no_daily_right_through_its_programme(offices):
    office = offices("fr-de", any_size=True)
    office.sell({A: 20}, "DE-FR", DAY)
    office.nominate(A, series("P", None, 20, direction="DE-FR"), now="2027-03-09T11:00")
    office.do("party", "suspend", A, *WHY)
    assert confirmed(office, A) == 0
    office.run("2027-03-09T14:30")
    assert office.netted(RTE).net("DE-FR") == [0] * 24


@pytest.mark.parametrize(
    ("name", "direction"),
    [("at-si-2010", "AT-SI"), ("at-ch-har", "AT-CH"), ("cz-sk-2005", "CZ-SK")],
)
def test_schedules_follow_an_admission_that_is_taken_back(offices, name, direction):
    office = offices(name)
    cai = office.sell({A: 30}, direction)[A]
    assert office.nominate(A, series("S", cai, 20, direction=direction)) == ["A01"]
    office.do("party", "update", A, "--no-admitted")
    assert confirmed(office, A) == 0
    office.do("party", "update", A, "--admitted")
    assert confirmed(office, A) == 20


@pytest.mark.article("at-ch-2011", "11", "13.1")
def test_a_member_needs_its_balance_group_on_the_days_of_delivery(office):
    cai = office.award({A: 30})[A]
    office.do("party", "add", E, "--name", "A member", "--balance-group-in", "CH")
    office.do("party", "join", E, "--balance-group", B, "--from", "2027-04")
    papers = [word for key in ("form", "solvent", "direct-debit") for word in ("--meets", key)]
    office.do("party", "admit", E, *papers)
    moved = share(A, cai, 10, to=E)
    assert office.send(A, rights(A, "A21", moved)).codes == ["A02", "A05"]

    office.do("party", "join", E, "--balance-group", B, "--from", "2027-03", "--until", "2027-03")
    assert office.send(A, rights(A, "A21", moved)).codes == ["A01"]
    assert office.send(E, rights(E, "A20", moved)).codes == ["A01"]
    office.do("party", "leave", E, "--from", "2027-03")
    assert f"You cannot nominate {cai} from 2027-03-10" in office.told(E)

    office.do("party", "join", E, "--balance-group", C, "--from", "2027-03")
    assert office.nominate(C, series("S", cai, 10, parties=(C, E)), to=APG) == ["A01"]
    office.do("party", "update", C, "--no-admitted")
    assert confirmed(office, C) == 0
    assert f"{C} is no longer a balance group" in office.told(E)


@pytest.mark.article("at-ch-2011", "10.2", "13.2")
def test_a_resale_of_unpaid_mw_earns_no_more_than_their_price(office):
    cai = office.award({A: 30})[A]
    assert office.send(A, rights(A, "A19", share(A, cai, 10))).codes == ["A01"]
    office.create("DAY", DAY, 10, "2027-03-09T08:00", "2027-03-09T09:30")
    office.do("payment", "reverse", INVOICE, *WHY, now="2027-03-09T08:30")
    office.bid(B, "DAY", (10, 5)), office.bid(D, "DAY", (1, 1))
    office.run("2027-03-09T09:30")
    assert office.amounts(A, "resale") == ["-480.00"]  # 240 MWh at 2.00, not at 5.00
    office.do("payment", "record", INVOICE)
    assert office.amounts(A, "resale") == ["-480.00", "-720.00"]


def test_a_buyer_is_told_if_what_it_has_paid_for_is_blocked_all_the_same(offices):
    office = offices("at-ch-2011")
    cai = office.award({A: 30}, pay=False)[A]
    office.do("party", "update", A, "--no-admitted")
    office.news(A)
    office.do("payment", "record", INVOICE)
    assert f"You cannot nominate {cai} from 2027-03-01 00:00 CET. {A} is not" in office.told(A)
