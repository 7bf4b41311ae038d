"""A bid's conditions hold at the gate too, and its party is told when one is lost."""

import pytest

from tests.support.files import DAY, MARCH, RWE, A, B, C, E, capacity

PAPERS = ("--meets", "form", "--meets", "solvent", "--meets", "direct-debit")


def whys(office, auction):
    return [line["why"] for line in office.json("explain", auction)["merit_order"]]


def topics(office, party):
    return [topic for topic, _ in office.notices(party)]


@pytest.mark.article("fr-de", "3.04")
def test_when_the_offer_falls_a_bid_counts_up_to_the_new_limit(offices):
    office = offices("fr-de")
    office.open_auction("M", offered=1000, direction="DE-FR")
    office.bid(A, "M", (70, 5))
    office.bid(B, "M", (7, 5))
    office.send(RWE, capacity(RWE, {"DE-FR": 100}, "2027-03", business="A31", auction="M"))
    assert "bid B1 of M counts with 7 of its 70 MW" in office.told(A)
    assert "count in full" in office.told(B)
    notice = office.json("outbox", "list", "--party", A)[-1]["id"]
    assert "sealed" in office.refused("outbox", "show", notice)
    assert office.bid(A, "M", (70, 5)) == ["A01"]  # the same file again
    assert "counts with 7 of its 70 MW" in office.last.one("ACK").explanation
    office.close_auction()
    assert (office.result("M")[0], whys(office, "M")) == ([[7], [7]], ["bid-limit", "served"])


@pytest.mark.article("at-ch-2011", "6.3")
def test_a_bid_counts_only_while_its_party_has_a_balance_group(office):
    office.do("party", "add", E, "--name", "Member", "--balance-group-in", "CH", now="2026-12-01")
    office.do("party", "join", E, "--balance-group", B, "--from", "2027-01", "--until", "2027-01")
    office.do("party", "admit", E, *PAPERS)
    for name, gate in ((MARCH, "2027-02-10"), ("LATER", "2027-02-12")):
        office.create(name, "2027-03", 20, "2027-01-25", gate, now="2027-01-25")
        assert office.bid(E, name, (20, 5)) == ["A01"]

    office.run("2027-02-01")
    assert topics(office, E) == ["requirements", "bids-at-risk", "bids-at-risk"]
    assert "no longer has an Austrian balance group" in office.json("alert", "list")[0]["text"]
    assert office.bid(E, MARCH, (1, 1), name="MORE") == ["A02", "A05"]
    office.bid(A, MARCH, (20, 1))
    office.run("2027-02-10")
    assert office.result(MARCH) == ([[0], [20]], ["0.00"])
    assert whys(office, MARCH) == ["not-admitted", "served"]

    office.do("party", "join", E, "--balance-group", C, "--from", "2027-03")
    assert (topics(office, E)[-1], office.json("alert", "list")) == ("bids-count", [])
    office.run("2027-02-12")
    assert office.result("LATER")[0] == [[20]]


def test_the_gate_settles_what_counts_although_the_results_are_held(office):
    office.open_auction(MARCH, "2027-03", 30, "AT-CH", "--results", "2027-02-15T18:00")
    for party in (A, B):
        office.bid(party, MARCH, (10, 5))
    office.do("party", "update", A, "--no-admitted")
    assert "does not count" in office.told(A)
    office.do("party", "update", A, "--admitted", now="2027-02-15T13:00")
    office.do("party", "update", B, "--no-admitted")
    office.run("2027-02-15T18:00")
    assert office.result(MARCH)[0] == [[0], [10]]


@pytest.mark.article("at-si-2010", "4.2 b")
def test_a_guarantee_that_expires_before_the_gate_takes_the_bid_along(offices):
    office = offices("at-si-2010", options=())
    office.open_auction("M", direction="AT-SI")
    lodge = ("--direction", "AT-SI", "--guarantee", 50000)
    for party in (A, B):
        office.do("party", "collateral", party, *lodge, "--expires", "2027-02-10")
        assert office.bid(party, "M", (10, 1)) == ["A01"]
    office.run("2027-02-11")
    assert "needs a guarantee of 50000.00" in office.told(A)
    office.do("party", "collateral", B, *lodge)
    assert office.notices(A) == []
    office.close_auction()
    assert (office.result("M")[0], whys(office, "M")) == ([[0], [10]], ["no-cover", "served"])


@pytest.mark.article("at-si-2010", "11.2 b")
def test_the_latest_daily_bid_loses_its_cover_first(offices):
    office = offices("at-si-2010", guarantee="58560")  # 48000 and 22 %
    office.open_auction("D", DAY, 200, "SI-AT")
    assert office.bid(A, "D", (100, 5), (100, 15)) == ["A01"]  # 12000 and 36000
    office.do("party", "update", A, "--guarantee", "58559.99")
    assert "bid B2 of D does not count. The bid needs 43920.00 EUR" in office.told(A)
    office.close_auction(DAY)
    assert office.result("D")[0] == [[100] * 24, [0] * 24]


def test_a_debt_from_another_auction_lowers_the_credit_limit_with_notice(offices):
    office = offices("at-ch-har", guarantee="60000")
    office.edit(office.rulebook, "counts_other_auctions = true\n", "")  # only the debt shall count
    for name, gate in (("FIRST", "2027-02-10"), ("SECOND", "2027-02-12")):
        office.create(name, "2027-03", 10, "2027-02-01", gate, now="2027-02-01")
        assert office.bid(A, name, (10, 5)) == ["A01"]  # 44580 with VAT
    office.bid(B, "FIRST", (1, 1))
    assert office.bid(C, "SECOND", (10, 7)) == ["A01", "A10"]
    office.run("2027-02-10")
    assert "In SECOND, bid B1 of SECOND does not count" in office.told(A)
    assert office.notices(C) == []  # its acknowledgement has warned it


@pytest.mark.article("fr-de", "2.02")
def test_debts_above_the_guarantee_leave_nothing_free_and_raise_an_alert(offices):
    office = offices("fr-de", guarantee="1000", any_size=True)
    office.sell({A: 7}, "DE-FR", price="7430.00", pay=False)  # 52010 and 19 %

    def cover():
        (row,) = (each for each in office.json("cover", A) if each["payee"] == RWE)
        return row["debts"], row["free"], row["uncovered"]

    assert cover() == ("61891.90", "0.00", "60891.90")
    assert "exceed its guarantee by 60891.90" in office.told(A)
    (alert,) = office.json("alert", "list")
    assert A in alert["text"]
    office.do("party", "update", A, "--guarantee", 70000)
    assert (cover(), office.json("alert", "list")) == (("61891.90", "8108.10", "0.00"), [])


def test_a_postponed_gate_can_be_moved_back_to_a_time_still_ahead(office, auction):
    def move(to):
        return "auction", "postpone", auction, "--closes", to, "--keep-bids", "--reason", "Typo"

    office.bid(A, auction, (10, 2))
    office.do(*move("2027-02-26T12:00"))
    assert "has passed" in office.refused(*move("2027-02-16T08:00"), now="2027-02-16T09:00")
    office.do(*move("2027-02-16T12:00"))
    assert "moved back to 2027-02-16 12:00" in office.specification(B, auction).explanation
    assert office.bid(B, auction, (1, 1), now="2027-02-16T12:00") == ["A02", "A57"]
    assert office.result(auction)[0] == [[10]]
