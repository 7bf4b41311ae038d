"""The folder channel."""

import os
from datetime import UTC, datetime

from gateway.channels.folder import Inbox
from tests.support.files import A, B, E, bid, lot

BID = bid(A, lot("B1", 10, 2))


def test_unfinished_files_are_left_alone_and_age_does_not_matter(office, auction):
    waiting = [
        office.drop(A, BID, name) for name in ("a.tmp", "a.part", "a.xml.FILEPART", ".a.xml")
    ]
    os.utime(office.drop(A, BID, "bid without extension"), (0, 0))
    office.run()
    assert office.news(A).codes == ["A01"]
    assert sorted(waiting[0].parent.iterdir()) == sorted(waiting)


def test_an_unknown_senders_file_is_kept_shown_and_not_answered(office):
    office.drop(E, bid(A))
    office.drop("", "in no folder")
    assert "2 unknown-sender" in office.run().out
    assert [each["sender"] for each in office.json("message", "list")] == [E, ""]
    assert office.do("message", "show", 2, "--raw").out == "in no folder"
    assert not list(office.home.glob("outbox/*/*"))
    office.do("alert", "close", 2)
    (alert,) = office.json("alert", "list")
    assert E in alert["text"]


def test_an_acknowledgement_is_never_acknowledged(office):
    ours = office.send(A, "x").one("ACK").content
    for acknowledgement in (ours, ours[:-50], "<AcknowledgementMessage/>"):
        assert office.send(A, acknowledgement) == []
    assert len(office.json("message", "list", "--verdict", "noted")) == 3


def test_an_odd_file_name_stays_text(office):
    office.drop(A, "x", os.fsdecode(b"\x1b[31m<&\xff" + b"n" * 200))
    office.run()
    assert office.news(A).one("ACK")["received_MarketDocument.title"].startswith("\ufffd[31m<&")
    assert "\x1b" not in office.do("message", "list").out


def test_links_and_folders_are_left_alone_and_stop_nothing(office, tmp_path):
    (tmp_path / "outside").mkdir()
    (tmp_path / "outside" / "secret").write_text("x")
    inbox, odd = office.home / "inbox", os.fsdecode(b"M\xe4rz")
    (inbox / A / "link.xml").symlink_to(tmp_path / "outside" / "secret")
    (inbox / E).symlink_to(tmp_path / "outside")
    (inbox / A / odd).mkdir()
    assert office.send(B, "x").tags == ["ACK"]
    assert len(office.json("message", "list")) == 1
    assert ["not a plain file" in each["text"] for each in office.json("alert", "list")] == [
        True
    ] * 3
    (inbox / A / odd).rmdir()
    office.run()
    assert len(office.json("alert", "list")) == 2


def test_a_file_above_the_limit_is_refused_and_kept(office):
    office.edit(office.config, "max_file_mb = 20", "max_file_mb = 1")
    content = BID.encode().ljust(1_000_001)
    ack = office.send(A, content).one("ACK")
    assert (ack.codes, "larger than 1 MB" in ack.explanation) == (["A02", "A94"], True)
    assert [path.read_bytes() for path in office.home.glob("data/oversize/*")] == [content]


def test_a_file_that_is_replaced_while_it_is_stored_is_not_lost(tmp_path):
    (tmp_path / A).mkdir()
    (tmp_path / A / "bid.xml").write_text("first")
    received = []

    def receive(arrivals):
        if not received:
            (tmp_path / A / "bid.xml").write_text("second")
        received.extend(arrival.content for arrival in arrivals)

    inbox = Inbox(tmp_path, tmp_path / ".oversize", 100)
    for _ in range(3):
        assert inbox.scan(datetime.now(UTC)) + inbox.take(receive, 0) == []
    assert received == [b"first", b"second"]


def test_a_broken_outbox_holds_up_only_its_party_and_loses_nothing(office):
    blocked = office.home / "outbox" / A
    blocked.rmdir()
    blocked.write_text("a file where the folder should be")
    for party in (A, A, B):
        office.drop(party, "x")
    office.run()
    assert office.news(B).tags == ["ACK"]
    assert len(office.json("outbox", "list", "--undelivered")) == 2
    assert "cannot be delivered" in office.json("alert", "list")[0]["text"]
    blocked.unlink()
    office.run()
    assert office.news(A).tags == ["ACK", "ACK"]
    assert office.json("alert", "list") == []
