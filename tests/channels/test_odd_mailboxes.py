"""Mailboxes that keep to IMAP, but not to what one might expect of them."""

from datetime import timedelta

import pytest

from gateway.channels import imap as imap_channel
from gateway.channels.mailbox import Cursor
from gateway.config import office as office_config
from gateway.config.home import Home
from tests.channels.odd_imap import OddImap
from tests.support.bank import alerts
from tests.support.files import A, bid, lot
from tests.support.mail import BID, DESK, EARLY, GATE, mail, verdicts


@pytest.fixture
def odd(office, monkeypatch):
    """30 MW are on offer, and A sends by mail. Its answers go to its folder."""
    server = OddImap()
    monkeypatch.setenv("IMAP_SECRET", "secret")
    office.do("party", "update", A, "--email", DESK, "--unsigned-mail")
    office.open_auction(offered=30)
    with office.config.open("a") as config:
        config.write(f'[imap]\nhost = "127.0.0.1"\nport = {server.port}\ntls = "none"\n')
        config.write('user = "gw"\npassword_env = "IMAP_SECRET"\n')
    yield server
    server.close()


def set_imap_key(office, line):
    office.edit(office.config, 'user = "gw"\n', f'user = "gw"\n{line}\n')


def receive_bids(server, *names):
    for name in names:
        server.receive(mail(bid(A, name=name)), EARLY)


def test_a_mailbox_that_is_made_anew_under_the_same_uidvalidity_is_read(office, odd):
    receive_bids(odd, "A1", "A2")
    office.run()
    for names in (["B1"], ["C1"], ["D1", "D2", "D3"]):  # fewer mails, as many, and more
        before = len(verdicts(office))
        odd.mails.clear()
        receive_bids(odd, *names)
        office.run()
        assert len(verdicts(office)) == before + len(names)
    assert (verdicts(office), alerts(office)) == (["accepted"] * 7, "")


def test_a_throttling_server_is_drained_round_by_round(office, odd):
    receive_bids(odd, *(f"B{number}" for number in range(12)))
    odd.mails_in_a_session = 5
    seen = []
    for _ in range(3):
        office.run()
        seen.append((len(verdicts(office)), "throttled" in alerts(office)))
    assert seen == [(5, True), (10, True), (12, False)]


def test_a_stalling_fetch_costs_one_timeout_and_one_login(office, odd):
    set_imap_key(office, "timeout_seconds = 1")
    receive_bids(odd, "B1", "B2", "B3")
    odd.stalls = True
    office.run()
    assert (odd.logins, "cannot be read" in alerts(office)) == (1, True)
    odd.stalls = False
    office.run()
    assert (verdicts(office), alerts(office)) == (["accepted"] * 3, "")


def test_160_000_old_mails_are_searched_in_ranges(office, odd):
    uids = range(100_001, 260_001)  # in one line, they are 1.1 MB
    odd.mails = dict.fromkeys(uids, (b"", EARLY))
    config = office_config.load(Home(office.home))
    with imap_channel.session(config, config.file.imap, lambda: "secret") as folder:
        assert list(folder.uids_after(0)) == list(uids)
        assert list(folder.uids_after(259_998)) == [259_999, 260_000]
        assert list(folder.uids_after(260_000)) == []


def test_flags_and_a_time_of_receipt_are_not_needed(office, odd):
    odd.refuses_flags = True
    odd.receive(mail(BID), None)
    for _ in range(2):
        office.run()
    assert verdicts(office) == ["accepted"]
    assert "gives no time of receipt for message 1" in alerts(office)


def test_a_mail_that_leaves_before_it_could_be_fetched_raises_an_alert(office, odd):
    receive_bids(odd, "B1", "B2")
    odd.refused_uids = {1}
    office.run()
    del odd.mails[1]
    office.run()
    assert verdicts(office) == ["accepted"]
    assert "The mail with UID 1 has left" in alerts(office)


def test_a_fetch_that_succeeds_without_content_is_tried_again(office, odd):
    receive_bids(odd, "B1")
    odd.withheld_uids = {1}
    assert "gives no content" in office.run().err
    odd.withheld_uids = set()
    office.run()
    assert (verdicts(office), alerts(office)) == (["accepted"], "")


def test_a_grace_lets_a_gate_see_a_mail_that_shows_late_but_does_not_move_it(office, odd):
    set_imap_key(office, "gate_grace_seconds = 3")
    office.run("2027-02-15T12:00:01")
    odd.receive(mail(BID), GATE - timedelta(seconds=1))
    odd.receive(mail(bid(A, lot("B2", 5, 3), name="LATE")), GATE + timedelta(seconds=1))
    office.run("2027-02-15T12:00:03")
    assert verdicts(office) == ["accepted", "rejected"]
    assert office.awarded(A) == [20]


def test_taken_mail_is_moved_to_a_folder(office, imap):
    set_imap_key(office, 'move_to = "Taken"')
    for name in ("B1", "B2"):
        receive_bids(imap, name)
        office.run()
    with imap._session() as client:
        assert [client.select(name)[1] for name in ("INBOX", "Taken")] == [[b"0"], [b"2"]]
    assert (verdicts(office), alerts(office)) == (["accepted"] * 2, "")


def test_the_cursor_of_an_earlier_release_is_read():
    assert Cursor.from_json([7, 12, {"9": 1.5}]) == Cursor(7, {12: ""}, {9: 1.5})
