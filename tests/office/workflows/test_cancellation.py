"""Postponing, cancelling and repeating an auction, and contesting its result."""

import pytest

from tests.support.files import APG, MARCH, SWISSGRID, A, B, C, D, bid, capacity, lot, series

WHY = ("--reason", "The system failed")
AGAIN = "AT-CH-M-BASE-------270301-02"


@pytest.mark.article("at-ch-2011", "3")
@pytest.mark.parametrize("keep", [False, True])
def test_postponing_voids_the_bids_and_tells_everyone(office, auction, keep):
    for party in (A, B):
        office.bid(party, auction, (10, 2))
    assert "earlier than the gate" in office.refused(
        "auction", "postpone", auction, "--closes", "2027-02-14", *WHY
    )
    office.do(
        "auction",
        "postpone",
        auction,
        "--closes",
        "2027-02-17T12:00",
        *WHY,
        *["--keep-bids"] * keep,
    )
    told = office.specification(D, auction)
    assert told["bidding_Period.timeInterval/end"] == "2027-02-17T11:00Z"
    assert ("void" in told.explanation, "The system failed" in told.explanation) == (not keep, True)
    assert office.bid(A, auction, (10, 2), now="2027-02-16T12:00") == ["A01"]  # the very same file
    office.run("2027-02-17T12:00")
    assert office.result(auction)[0] == [[10]] * (1 + keep)


def test_a_cancelled_auction_is_repeated_with_new_bids(office, auction):
    office.bid(A, auction, (10, 2))
    office.do("auction", "cancel", auction, *WHY)
    told = office.specification(D, auction)
    assert (told["auction.cancelled"], told.codes) == ("A01", ["A99"])
    assert office.news(APG).one("PUB").series[0].codes == ["A99"]
    assert "already cancelled" in office.refused("auction", "cancel", auction, *WHY)
    assert (
        AGAIN in office.do("auction", "repeat", auction, "--closes", "2027-02-18T12:00", *WHY).out
    )
    assert office.bid(A, auction, (10, 2)) == ["A02", "A57"]
    assert f"Bid in {AGAIN}" in office.last.one("ACK").explanation
    assert office.bid(B, AGAIN, (5, 1)) == ["A01"]
    office.run("2027-02-18T12:00")
    assert (office.result(AGAIN)[0], office.json("rights", A)) == ([[5]], [])
    assert "sealed" in office.refused("message", "show", 1, "--raw")
    assert office.json("auction", "show", auction)["bids"] == []
    office.run("2027-03-01T09:00")
    assert b">10<" in office.do("message", "show", 1, "--raw").raw


def test_a_daily_auction_is_repeated_with_what_the_ntc_leaves(office):
    name = "AT-CH-D-DAILYPRODU-270310-01"
    office.send(APG, capacity(APG, {"AT-CH": 40}), "2027-03-09T07:00")
    office.bid(A, name, (40, 2), now="2027-03-09T09:00")
    too_late = ("auction", "repeat", name, "--closes", "2027-03-09T14:30", *WHY)
    assert "no time to nominate" in office.refused(*too_late, now="2027-03-09T10:00")
    office.do("auction", "repeat", name, "--closes", "2027-03-09T11:00", *WHY)
    assert office.specification(B, name[:-1] + "2").mw == [40] * 24


@pytest.mark.article("at-si-2010", "3.3")
def test_an_upheld_contest_can_undo_the_result(offices):
    office = offices("at-si-2010")
    cais, name = office.sell({A: 10, B: 20}, "AT-SI", pay=False), "AT-SI-2027-03"
    office.do("payment", "record", "AT-2027-00001")
    office.nominate(A, series("S", cais[A], 10, direction="AT-SI"))
    until = office.specification(A, name)["contestation_MarketAgreement.createdDateTime"]
    assert until == "2027-02-17T23:00:00Z"  # the end of the second working day

    def contest(party, *more):
        return "auction", "contest", name, "--party", party, "--reason", "My bid is missing", *more

    assert "did not bid" in office.refused(*contest(C))
    assert "could be contested until" in office.refused(*contest(D), now="2027-02-18T00:00")
    office.do(*contest(D, "--received", "2027-02-17T23:59"))
    assert "Answer before 2027-02-24 00:00" in office.json("alert", "list")[0]["text"]
    office.do("auction", "answer", name, "--party", D, "--upheld", "--reason", "We lost a file")
    assert [topic for topic, _ in sorted(office.notices(D))] == [
        "contest-received",
        "contest-upheld",
    ]
    assert (
        office.json("alert", "list"),
        office.json("auction", "show", name)["contests"][0]["upheld"],
    ) == ([], True)
    assert "waits for no answer" in office.refused(
        "auction", "answer", name, "--party", D, "--dismissed", *WHY
    )

    office.do("auction", "cancel", name, *WHY)
    assert office.amounts(A, "capacity") == ["14860.00", "-14860.00"]
    left = {each["id"]: each["open"] for each in office.json("invoice", "list", "--open")}
    assert left == {"AT-CN-2027-00001": "-17832.00"}
    news = office.news(A)
    assert "is paid back" in news.one("NOT")["Details/text"]
    assert news.one("CNF").by_cai == {cais[A]: [0] * 24}
    assert office.held(B, cais[B]) == [0] * 24


def test_a_result_stands_once_a_right_has_passed_a_gate(office):
    office.award({A: 10})
    office.run("2027-02-28T08:00")
    assert "passed a nomination gate" in office.refused(
        "auction", "cancel", "AT-CH-2027-03-A", *WHY
    )
    assert "1 to 350 characters" in office.refused("auction", "cancel", MARCH, "--reason", " ")


def test_voiding_one_auction_revives_no_old_revision_in_another(office, auction):
    office.open_auction("OTHER", direction="CH-AT")

    def both(revision, mw):
        return bid(
            A, lot("B1", 1, 1), lot("B2", mw, 2, "OTHER", direction="CH-AT"), revision=revision
        )

    office.send(A, both(1, 30)), office.send(A, both(2, 5))
    office.do("auction", "postpone", auction, "--closes", "2027-02-16", *WHY)
    assert office.send(A, both(1, 30)).codes == ["A02", "A51"]
    assert office.send(A, both(2, 5)).codes == ["A01"]
    office.run("2027-02-16")
    assert (office.result(auction)[0], office.result("OTHER")[0]) == ([[1]], [[5]])


def test_a_repeat_is_announced_at_once_and_keeps_both_tsos_offers(office, auction):
    def offer(tso, mw, name, revision=1):
        office.send(tso, capacity(tso, {"AT-CH": mw}, "2027-03", "OFFER", revision, "A31", name))

    offer(APG, 100, auction), offer(SWISSGRID, 60, auction)
    office.do("auction", "repeat", auction, "--opens", "2027-02-20", "--closes", "2027-02-22", *WHY)
    assert (
        office.specification(A, AGAIN)["bidding_Period.timeInterval/start"] == "2027-02-19T23:00Z"
    )
    offer(APG, 100, AGAIN, 2)
    office.run("2027-02-20")
    assert office.specification(A, AGAIN).mw == [60]


@pytest.mark.article("at-si-2010", "0.3", "10")
def test_under_at_si_everyone_hears_of_a_repeat_and_must_bid_again(offices):
    office = offices("at-si-2010")
    office.open_auction("M", direction="AT-SI")
    assert office.bid(A, "M", (10, 2)) == office.bid(B, "M", (10, 2)) == ["A01"]
    office.do("auction", "repeat", "M", "--closes", "2027-02-18T12:00", *WHY)
    assert office.specification(D, "M")["auction.cancelled"] == "A01"
    assert office.specification(D, "M-02")["bidding_Period.timeInterval/end"] == "2027-02-18T11:00Z"
    assert office.bid(B, "M-02", (5, 1)) == ["A01"]
    office.run("2027-02-18T12:00")
    assert (office.result("M-02")[0], office.json("rights", A)) == ([[5]], [])
