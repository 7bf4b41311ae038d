"""Sealed bids, the journal, and what a fault of ours leaves behind."""

import sqlite3
from contextlib import closing

import pytest

from gateway.documents import pdf
from gateway.market import clearing
from gateway.office.auctions import bidding
from tests.support.files import MARCH, A, B, C, E, bid, lot, schedule, series


def everything_shown(office):
    calls = [("auction", "list"), ("auction", "show", MARCH), ("message", "list"), ("rights",)]
    calls += [("outbox", "list"), ("alert", "list", "--all"), ("audit", "verify"), ("statement", A)]
    calls += [("message", "show", each["id"]) for each in office.json("message", "list")]
    calls += [(*call, "--json") for call in calls]
    calls += [("message", "show", each["id"], "--raw") for each in office.json("message", "list")]
    calls += [("outbox", "show", each["id"]) for each in office.json("outbox", "list")]
    return "".join(result.out + result.err for result in (office.call(*call) for call in calls))


def test_no_command_shows_a_bid_before_the_gate(office, auction):
    prices = ["71.31", "72.329", "73.37", "74.41", "75.43", "76.47"]
    office.drop(A, bid(A, lot("B1", 10, prices[0])))
    office.drop(A, bid(A, lot("B1", 10, prices[1]), name="REJECTED"))
    office.drop(A, bid(A, lot("B1", 10, prices[2]))[:-30])
    office.drop(A, bid(A, lot("B1", 10, prices[3], "MISTYPED"), name="X"))
    office.drop(E, bid(E, lot("B1", 10, prices[4])))
    office.drop(A, f"My bid is 10 MW at {prices[5]}")
    run = office.run()
    shown = run.out + run.err + everything_shown(office)
    assert [price for price in prices if price in shown] == []
    assert "sealed" in office.refused("message", "show", 1, "--raw")

    office.send(B, bid(B, lot("B1", 1, 1)))
    office.close_auction()
    shown = everything_shown(office)
    assert [price for price in prices if price in shown] == prices
    assert not any(A.encode() in reply.content for reply in office.news(B))


def test_a_bid_under_an_old_or_a_future_auction_id_stays_sealed(office, auction):
    office.create("APRIL", "2027-04", 100, "2027-02-08T12:00", "2027-02-20")
    office.close_auction()
    for name, period in ((auction, "2027-04"), ("NOT-YET", "2027-03-25")):
        office.send(A, bid(A, lot("B1", 5, "77.77", name, period), name=name, period=period))

    def sealed(now):
        office.send(B, "keeps the journal going", now)
        return [office.call("message", "show", n, "--raw").code == 1 for n in (1, 2)]

    assert sealed("2027-02-19") == [True, True]
    assert sealed("2027-03-24T23:00") == [False, True]
    assert sealed("2027-03-25T00:00") == [False, False]


def test_a_message_is_shown_with_its_verdict_and_replies(office):
    cai = office.award({A: 10})[A]
    replies = office.send(A, schedule(A, series("S1", cai, 11)))
    (listed,) = office.json("message", "list", "--party", A, "--verdict", "rejected")
    shown = office.json("message", "show", listed["id"])
    assert [each["file"] for each in shown["replies"]] == [reply.name for reply in replies]
    assert [each["code"] for each in shown["findings"]] == ["A27"]
    assert office.do("outbox", "show", shown["replies"][0]["id"]).raw == replies[0].content
    assert "allowed at most 10 MW" in office.do("message", "show", listed["id"]).out


@pytest.mark.sqlite
@pytest.mark.parametrize(
    ("damage", "command", "words"),
    [
        (
            "UPDATE journal SET body = replace(body, 'Trader B', 'X')",
            "verify",
            "entry 3 was altered",
        ),
        ("UPDATE journal SET at = '2001-01-01 00:00:00' WHERE seq = 2", "verify", "2 was altered"),
        ("UPDATE journal SET body = 'x' WHERE seq = 2", "verify", "2 was altered"),
        ("DELETE FROM journal WHERE seq = 4", "verify", "entry 4 is missing"),
        ("DELETE FROM journal WHERE seq = (SELECT max(seq) FROM journal)", "verify", "ends at"),
        ("UPDATE blobs SET content = x'00' WHERE rowid = 3", "verify", "was altered"),
        ("DELETE FROM blobs WHERE rowid = 3", "verify", "is missing"),
        ("UPDATE messages SET received_at = '2001-01-01 00:00:00'", "verify", "Message 1 differs"),
        ("DELETE FROM outbox WHERE id = 2", "verify", "outbox differs"),
        ("""UPDATE movements SET mw = replace(mw, '"10"', '"11"')""", "verify", "do not add up"),
        ("UPDATE invoices SET net = net + 1", "verify", "ledger differs"),
        ("DELETE FROM bookings WHERE kind = 'payment'", "replay", "bookings differs"),
        ("UPDATE messages SET verdict = 'rejected'", "replay", "messages differs"),
    ],
    ids=range(13),
)
def test_the_audit_finds_tampering(bare_office, damage, command, words):
    bare_office.award({A: 10})
    assert bare_office.json("audit", command)["valid"]
    with closing(sqlite3.connect(bare_office.home / "data" / "office.db")) as db, db:
        assert db.execute(damage).rowcount
    result = bare_office.call("audit", command)
    assert result.code == 1
    assert words in result.out


@pytest.mark.both_databases
def test_a_document_whose_handler_fails_is_set_aside_without_effect(bare_office, monkeypatch):
    office, store = bare_office, bidding._replace

    def fail_for_b(step, replaced, bids):
        store(step, replaced, bids)
        if bids[0].party == B:
            raise ValueError(f"price {bids[0].prices}")

    office.open_auction()
    monkeypatch.setattr(bidding, "_replace", fail_for_b)
    for party in (A, B, C):
        office.drop(party, bid(party, lot("B1", 10, "77.77")))
    assert "77.77" not in office.run().err
    office.close_auction()
    news = office.news(B)
    assert (news.tags, news.codes) == (["ACK", "PUB", "SPC"], ["A02", "A94"])
    assert office.awarded(A) == office.awarded(C) == [10]
    assert "set aside" in office.json("alert", "list")[0]["text"]
    office.do("audit", "replay")


def test_a_pdf_that_cannot_be_drawn_holds_up_no_document(office, auction, monkeypatch):
    office.bid(A, auction, (40, "2.00"))
    office.bid(B, auction, (40, "2.00"))
    office.bid(C, auction, (40, "1.00"))
    monkeypatch.setattr(pdf, "render", lambda document: 1 / 0)
    office.close_auction()
    assert [office.news(party).tags for party in (A, B, C)] == [["INV", "PUB", "RES"]] * 3
    assert ["without its PDF" in each["text"] for each in office.json("alert", "list")] == [
        True
    ] * 3


@pytest.mark.both_databases
def test_a_deadline_that_fails_is_reported_and_runs_once_it_can(office, auction, monkeypatch):
    office.send(A, bid(A, lot("B1", 10, "77.77")))
    office.drop(B, "x")
    with monkeypatch.context() as broken:
        broken.setattr(clearing, "clear", lambda bids, *_, **__: int(str(bids)))
        error = office.refused("run", "--once", now="2027-02-15T12:00")
    assert "auction-clears" in error
    assert "77.77" not in error
    assert office.json("message", "list")[-1]["verdict"] == "pending"
    office.run()
    assert (office.awarded(A), office.news(B).codes) == ([10], ["A02", "A94"])
