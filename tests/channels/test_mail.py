"""Mail in through a real IMAP server, and out through a real SMTP server."""

import threading
from datetime import timedelta
from email import message_from_bytes

import pytest
from aiosmtpd.smtp import AuthResult

from tests.support.files import A, B, bid, lot
from tests.support.mail import BID, DESK, EARLY, GATE, delivered, mail, self_signed
from tests.support.servers import serving, wait_for


@pytest.mark.both_databases
def test_each_attachment_is_answered_once_at_the_registered_address(office, imap, smtp):
    message = mail(BID, "broken", Reply_To="elsewhere@example.com", Auto_Submitted="auto-generated")
    imap.receive(message, EARLY)
    imap.receive(mail(bid(A, name="READ-BY-A-PERSON")), EARLY, r"(\Seen)")
    for _ in range(2):
        office.run()
    assert [ack.codes for ack in delivered(smtp).tagged("ACK")] == [
        ["A01"],
        ["A02", "A94"],
        ["A01"],
    ]
    assert (imap.unseen(), office.news(A)) == ([], [])

    imap.stop()
    imap.rebuild()
    imap.start()  # a rebuilt mailbox: the same mail again under a new UIDVALIDITY, and a new one
    imap.receive(message, EARLY)
    imap.receive(mail(bid(A, name="NEW")), EARLY)
    office.run()
    assert len(delivered(smtp).tagged("ACK")) == 4


def test_the_servers_receipt_time_decides_however_late_the_mail_is_read(office, imap, smtp):
    office.send(B, bid(B, lot("B1", 20, 2)), "2027-02-15T11:59:30")
    imap.receive(mail(BID), GATE - timedelta(minutes=1))
    imap.receive(mail(bid(A, lot("B1", 30, 9), revision=2)), GATE)
    office.do("party", "update", B, "--name", "Any command", now="2027-02-16T09:00")
    assert office.awarded(B) == [10]
    office.run()
    replies = delivered(smtp)
    assert [ack.codes for ack in replies.tagged("ACK")] == [["A01"], ["A02", "A57"]]
    assert replies.one("RES").series[0].mw == [20]


def test_mail_that_proves_nothing_or_asks_nothing_is_kept_without_a_reply(office, imap, smtp):
    office.do("party", "update", B, "--email", "b@example.com")
    for message in (
        mail(BID, sender="stranger@example.com"),
        mail(bid(B, lot("B1", 1, 1)), sender="b@example.com"),
        mail(BID, sender=f'"{DESK}" <stranger@example.com>'),
        b"\xff\xfe no mail at all",
        mail(BID, Auto_Submitted="auto-replied"),
        mail(),
    ):
        imap.receive(message, EARLY)
    office.run()
    verdicts = [each["verdict"] for each in office.json("message", "list")]
    assert verdicts == ["unknown-sender"] * 4 + ["noted"] * 2
    assert delivered(smtp).tags == office.news(B).tags == ["SPC"]


def test_a_gate_waits_for_an_unreachable_mailbox(office, imap, smtp):
    imap.stop()
    office.send(B, bid(B, lot("B1", 20, 1)))
    assert "waits for the mailbox" in office.run("2027-02-15T12:00").err
    assert "waiting" in office.refused("party", "update", B, "--name", "X", now="2027-02-15T12:09")
    assert office.news(B) == []
    imap.start()
    imap.receive(mail(BID), GATE - timedelta(seconds=1))
    office.run()
    assert office.awarded(B) == [10]
    assert office.json("alert", "list") == []


def test_a_gate_does_not_wait_beyond_the_limit(office, imap, smtp):
    imap.stop()
    office.send(B, bid(B, lot("B1", 20, 1)))
    office.run("2027-02-15T12:00")
    assert "closed without the mailbox" in office.run("2027-02-15T12:10").err
    assert office.awarded(B) == [20]
    imap.start()
    imap.receive(mail(BID), GATE - timedelta(seconds=1))
    assert "may have been on time" in office.run().err
    assert delivered(smtp).codes == ["A02", "A57"]


def test_each_gate_has_its_own_wait(office, imap, smtp):
    imap.stop()
    office.run("2027-02-15T12:00")
    with_mailbox = office.config.read_text()
    office.config.write_text(with_mailbox.partition("\n[imap]")[0])
    office.run()
    office.config.write_text(with_mailbox)
    assert "waits for the mailbox until 2027-02-28 08:10" in office.run("2027-02-28T08:00").err


def test_a_command_does_not_overtake_mail(office, imap, smtp):
    imap.receive(mail(BID), EARLY)
    office.do("party", "update", A, "--no-admitted", now="2027-02-10T09:00")
    assert [each["verdict"] for each in office.json("message", "list")] == ["accepted"]


def test_under_serve_a_file_does_not_overtake_the_same_partys_mail(office, imap, smtp):
    office.edit(office.config, "poll_seconds = 1", "poll_seconds = 3600")
    imap.receive(mail("a sign that the first poll has ended"), EARLY)
    with serving(office, now="2027-02-09T09:00"):
        wait_for(lambda: delivered(smtp).tagged("ACK"))
        imap.receive(mail(BID), EARLY)
        office.drop(A, bid(A, lot("B1", 25, 2), revision=2))
        wait_for(lambda: len(delivered(smtp).tagged("ACK")) == 3)
    assert [ack.codes for ack in delivered(smtp).tagged("ACK")][1:] == [["A01"], ["A01"]]


def test_a_changed_address_and_a_stop_take_effect_after_the_mail_in_hand(office, smtp):
    smtp.refusal = "451 Try later"
    for _ in range(4):
        office.drop(A, "x")
    office.run()
    smtp.refusal, go_on = None, threading.Semaphore(0)
    smtp.on_mail = lambda: go_on.acquire(timeout=60)
    with serving(office) as service:
        wait_for(lambda: smtp.accepted)
        office.do("party", "update", A, "--email", "new@example.com")
        go_on.release()
        wait_for(lambda: len(smtp.accepted) == 2)
        service.process.terminate()
        wait_for(lambda: "Stopping" in service.log)
        go_on.release()
        service.process.wait(60)
    assert [each.rcpt_tos for each in smtp.accepted] == [[DESK], ["new@example.com"]]
    assert len(office.json("outbox", "list", "--undelivered")) == 2


def test_a_wrong_password_is_reported_and_not_shown(office, imap, monkeypatch):
    monkeypatch.setenv("IMAP_SECRET", "hunter2é")
    error = office.run().err
    assert "cannot be read" in error
    assert "hunter2" not in error
    monkeypatch.delenv("IMAP_SECRET")
    assert "IMAP_SECRET" in office.run().err


def test_a_retry_is_the_same_mail_and_keeps_the_order(office, smtp):
    smtp.refusal = "451 Try later"
    office.drop(A, bid(A, name="FIRST"))
    office.drop(A, bid(A, name="SECOND"))
    assert "Try later" in office.run().err
    smtp.refusal = None
    office.run()
    assert [each.content for each in smtp.refused] == [smtp.accepted[0].content]
    assert [ack["received_MarketDocument.mRID"] for ack in delivered(smtp)] == ["FIRST", "SECOND"]
    assert message_from_bytes(smtp.accepted[0].content)["Message-ID"].endswith("@example.com>")


def test_waiting_documents_follow_a_party_to_another_channel(office, smtp):
    smtp.stop()
    assert office.send(A, "x") == []
    office.do("party", "update", A, "--channel", "folder")
    assert office.news(A).tags == ["ACK"]


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_mail_goes_out_only_over_verified_tls_once_that_is_asked_for(office, smtp, monkeypatch):
    monkeypatch.setenv("SMTP_SECRET", "secret")
    secured = 'tls = "starttls"\nuser = "gw"\npassword_env = "SMTP_SECRET"'
    office.edit(office.config, 'tls = "none"  # out', secured)
    office.send(A, "x")
    assert "STARTTLS" in office.json("outbox", "list")[0]["error"]

    smtp.stop()
    smtp.start(
        tls_context=self_signed(office.home / "ca.pem"),
        auth_required=True,
        authenticator=lambda *given: AuthResult(success=tuple(given[-1]) == (b"gw", b"secret")),
    )
    office.run()
    assert "certificate" in office.json("outbox", "list")[0]["error"]
    office.edit(office.config, secured, f'{secured}\nca_file = "ca.pem"')
    office.run()
    assert delivered(smtp).tags == ["ACK"]


def test_serve_reads_and_answers_mail_unattended(office, imap, smtp):
    with serving(office):
        imap.receive(mail(BID), EARLY)
        assert wait_for(lambda: delivered(smtp).tagged("ACK"))[0].codes == ["A01"]
