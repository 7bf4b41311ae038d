"""Bids: bad input, revisions, withdrawals, resends, gates and ties."""

import pytest

from tests.support.files import APG, MARCH, A, B, C, D, E, bid, lot

GOOD = bid(A, lot("B1", 10, "2.00"))
GATE = "2027-02-15T12:00"


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (GOOD[:-40], "A94", "not well-formed"),
        (b"\x00\xff\x13", "A94", "not well-formed"),
        ("<Order/>", "A94", "<Order> is not a document"),
        (GOOD.replace("<blockBid>A02</blockBid>", ""), "A94", "<blockBid> is missing"),
        (bid(A, lot("B1", 10, 2, "NOWHERE")), "A59", "no auction 'NOWHERE'"),
        (bid(B, lot("B1", 10, 2)), "A78", f"came from {A}"),
        (bid(A, lot("B1", 10, 2), receiver=APG), "A53", "Address this office"),
        (bid(A, lot("B1", "10.5", 2)), "A59", "whole MW"),
        (bid(A, lot("B1", 0, 2)), "A59", "from 1"),
        (bid(A, lot("B1", -5, 2)), "A46", "negative"),
        (bid(A, lot("B1", 10**30, 2)), "A59", "must be below"),
        (bid(A, lot("B1", 10, "2.005")), "A59", "3 decimals"),
        (bid(A, lot("B1", 10, "-1")), "A46", "negative"),
        (bid(A, lot("B1", 10, None)), "A59", "price is missing"),
        (bid(A, lot("B1", 10, 2, direction="CH-AT")), "A23", "sells AT-CH"),
        (bid(A, lot("B1", 10, 2, period="2027-04"), period="2027-04"), "A04", "743 hours"),
        (bid(A, lot("B1", [10] * 31, 2, resolution="P1D")), "A41", "one point at resolution P1M"),
        (bid(A, lot("B1", [10, 10], 2)), "A49", "from 1 to 1"),
        (bid(A, lot("B1", 10, 2), lot("B1", 5, 3)), "A55", "mRID of its own"),
        (GOOD.replace(">MWH<", ">MAW<"), "A59", "must be MWH"),
        (GOOD.replace(">EUR<", ">CHF<"), "A61", "EUR"),
        (GOOD.replace("<divisible>A01", "<divisible>A02"), "A59", "All-or-nothing"),
        (GOOD.replace(">A24<", ">A25<"), "A59", "has A24"),
    ],
    ids=range(23),
)
def test_bad_input_is_refused_kept_and_does_not_stop_the_next(
    office, auction, content, code, words
):
    office.news(A)
    sent = office.drop(A, content).read_bytes()
    office.drop(A, GOOD)
    office.run()
    refusal, acceptance = sorted(
        office.news(A), key=lambda ack: ack["received_MarketDocument.title"]
    )
    assert (refusal.codes[0], set(refusal.codes[1:])) == ("A02", {code})
    assert words in refusal.explanation
    assert acceptance.codes == ["A01"]  # the same id and revision are still free
    assert office.news(B).tags == ["SPC"]
    office.close_auction()
    assert office.do("message", "show", 1, "--raw").raw == sent
    assert office.awarded(A) == [10]


def test_an_invalid_bid_falls_alone(office, auction):
    ack = office.send(A, bid(A, lot("B1", 10, 2), lot("B2", "0.5", 2), revision=7)).one("ACK")
    assert ack.codes == ["A03", "A59"]
    assert ack.texts("Rejected_TimeSeries/mRID") == ["B2"]
    assert ack["received_MarketDocument.mRID"] == "BID-1"
    assert ack["received_MarketDocument.revisionNumber"] == "7"
    office.close_auction()
    assert office.awarded(A) == [10]


def test_only_an_admitted_party_bids_and_is_told_of_auctions(office, auction):
    office.do("party", "add", E, "--name", "Newcomer")
    document = bid(E, lot("B1", 10, 2))
    assert office.news(E) == []
    assert office.send(E, document).codes == ["A02", "A05"]
    office.do("party", "update", E, "--admitted")
    assert office.news(E).tags == ["SPC"]
    assert office.send(E, document).codes == ["A01"]


def test_bidding_is_open_from_the_opening_until_just_before_the_gate(office):
    office.create(MARCH, "2027-03", 100, "2027-02-08T12:00", GATE, now="2027-02-01T09:00")
    assert office.send(A, GOOD, "2027-02-08T11:59:59").codes == ["A02", "A57"]
    assert office.news(B) == []
    assert office.send(A, GOOD, "2027-02-08T12:00").codes == ["A01"]
    assert office.news(B).tags == ["SPC"]
    assert office.send(B, bid(B, lot("B1", 5, 1)), "2027-02-15T10:59:59Z").codes == ["A01"]
    office.news(C)
    office.drop(C, bid(C, lot("B1", 5, 1)))  # it lies in the folder, but is found at the gate
    office.run(GATE)
    late = office.news(C)
    assert (late.tags, late.codes) == (["ACK", "PUB"], ["A02", "A57"])


@pytest.mark.article("at-ch-2011", "9.3")
def test_a_revision_replaces_and_other_ids_add_up(office, auction):
    office.send(A, bid(A, lot("B1", 10, 2), lot("B2", 11, 2)))
    office.send(A, bid(A, lot("B1", 7, 2), name="OTHER"))
    assert office.send(A, bid(A, lot("B3", 12, 2), revision=3)).codes == ["A01"]
    assert office.send(A, bid(A, lot("B3", "0.5", 2), revision=4)).codes == ["A02", "A59"]
    assert office.send(A, bid(A, lot("B3", 13, 2), revision=3)).codes == ["A02", "A51"]
    assert office.send(A, bid(A, lot("B3", 14, 2), revision=2)).codes == ["A02", "A51"]
    office.close_auction()
    result = office.news(A).one("RES")
    assert [series.mw for series in result.series] == [[7], [12]]
    assert len(result.by_cai) == 1


@pytest.mark.article("at-ch-2011", "9.3")
def test_an_empty_document_withdraws_until_the_gate(office, auction):
    for party in (A, B):
        office.send(party, bid(party, lot("B1", 10, 2)))
    assert office.send(A, bid(A, revision=2)).codes == ["A01"]
    office.close_auction()
    assert office.news(A).tags == ["PUB"]
    assert office.send(B, bid(B, revision=2)).codes == ["A02", "A57"]
    assert office.json("rights", B)[0]["awarded_mw"] == "10"


def test_a_resend_gets_the_same_verdict_and_has_no_second_effect(office, auction):
    first = bid(A, lot("B1", 10, 2), lot("B2", "0.5", 2))
    rewritten = first.replace("2026-01-01T00", "2026-06-06T06").replace(">10<", ">10.0<")
    for document in (first, first, rewritten.encode("utf-16")):
        assert office.send(A, document).codes == ["A03", "A59"]
    office.send(A, bid(A, lot("B1", 20, 2), revision=2))
    assert office.send(A, first).codes == ["A03", "A59"]
    office.close_auction()
    assert office.awarded(A) == [20]
    assert office.send(A, bid(A, lot("B1", 20, 2), revision=2)).codes == ["A01"]


@pytest.mark.article("at-ch-2011", "9.4", "annex 1")
@pytest.mark.parametrize(("mw", "awarded"), [(20, (20, 10)), (21, (10, 20))])
def test_only_an_unchanged_bid_keeps_its_timestamp(office, mw, awarded):
    office.open_auction(offered=30)
    office.send(A, bid(A, lot("B1", 20, 2)), "2027-02-09T09:00")
    office.send(B, bid(B, lot("B1", 20, 2)), "2027-02-09T09:01")
    office.send(A, bid(A, lot("B0", 1, 1), lot("B1", mw, 2), revision=2), "2027-02-09T09:02")
    office.close_auction()
    assert (sum(office.awarded(A)), sum(office.awarded(B))) == awarded


def test_files_found_together_count_in_name_order(office):
    office.open_auction(offered=30)
    office.drop(A, bid(A, lot("B1", 20, 2)), "2.xml")
    office.drop(B, bid(B, lot("B1", 20, 2)), "1.xml")
    office.run()
    office.close_auction()
    assert (office.awarded(A), office.awarded(B)) == ([10], [20])


@pytest.mark.article("at-ch-2011", "5.6")
def test_related_companies_share_one_cap_through_a_common_relative(office, auction):
    office.do("party", "add", E, "--name", "Parent", "--related-to", A, "--related-to", B)
    for party, mw, price in ((A, 30, 5), (B, 30, 6), (C, 40, 4), (D, 40, 3)):
        office.send(party, bid(party, lot("B1", mw, price)))
    office.close_auction()
    assert [office.awarded(party) for party in (A, B, C, D)] == [[10], [30], [40], [20]]


def test_an_agent_bids_for_the_party_that_it_is_registered_for(office, auction):
    office.do("party", "add", E, "--name", "Agent", "--acts-for", A)
    assert office.send(E, GOOD).codes == ["A01"]
    assert set(office.send(E, bid(B, lot("B1", 1, 1))).codes) == {"A02", "A78"}
    office.close_auction()
    assert (office.awarded(A), office.news(E).tags) == ([10], [])


def test_replies_follow_the_version_of_the_bid(office, auction):
    old = GOOD.replace("7:1", "7:0").replace("Measurement_Unit", "Measure_Unit")
    ack = office.send(A, old).one("ACK")
    assert (ack.codes, ack.namespace[-3:]) == (["A01"], "7:0")
    overlong = office.send(A, old.replace("BID-1", "X" * 99)).one("ACK")
    assert overlong["received_MarketDocument.mRID"] == "X" * 35
    office.close_auction()
    assert office.news(A).one("RES").namespace[-3:] == "7:0"


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 23), ("2027-10-31", 25)])
def test_a_daily_bid_needs_the_days_own_number_of_hours(office, day, hours):
    office.open_auction("D", day)
    ack = office.send(A, bid(A, lot("B1", [5] * 24, 1, "D", day), period=day)).one("ACK")
    assert ack.codes == ["A02", "A49"]
    assert f"{hours} hours" in ack.explanation


def test_a_setting_holds_the_results_but_not_the_gate(office):
    office.edit(office.rulebook, "[clearing]\n", '[clearing]\nhold_results_until = "18:00"\n')
    office.open_auction()
    office.send(A, GOOD)
    assert office.send(B, bid(B, lot("B1", 1, 1)), GATE).codes == ["A02", "A57"]
    assert office.news(A) == []
    office.run("2027-02-15T18:00")
    assert office.awarded(A) == [10]


def test_a_changed_rulebook_does_not_alter_an_open_auction(office):
    office.open_auction(offered=30)
    office.edit(office.rulebook, "earliest-first", "pro-rata")
    office.open_auction("LATER", offered=30)
    for party in (A, B):
        office.send(party, bid(party, lot("B1", 20, 2), lot("B2", 20, 2, "LATER")))
    office.close_auction()
    results = {r.series[0]["auction.mRID"]: r.series[0].mw for r in office.news(B).tagged("RES")}
    assert results == {MARCH: [10], "LATER": [15]}
