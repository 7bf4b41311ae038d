"""Refusals, bounces, fallbacks, and the operator's hand in the outbox."""

import socket
from email import message_from_bytes

import pytest

from tests.support.bank import alerts
from tests.support.files import A, B, bid
from tests.support.mail import DESK, EARLY, delivered, mail, verdicts
from tests.support.servers import serving, wait_for


def queue(office, *names):
    for name in names:
        office.drop(A, bid(A, name=name))
    return office.run()


def answered(replies):
    return [each["received_MarketDocument.mRID"] for each in replies.tagged("ACK")]


def states(office):
    return [each["state"] for each in office.json("outbox", "list", "--party", A)]


def test_a_refusal_for_good_parks_the_document_and_keeps_the_order(office, smtp):
    smtp.unknown.append(DESK)
    assert "550 No such user. Document 1 is parked" in queue(office, "ONE", "TWO").err
    smtp.unknown.clear()
    office.run()
    assert (states(office), smtp.accepted) == (["parked", "waiting"], [])
    assert "2 delivered" in office.do("outbox", "retry", "--party", A).out
    assert (answered(delivered(smtp)), alerts(office)) == (["ONE", "TWO"], "")


def test_a_parked_document_can_be_skipped_or_follow_a_new_address(office, smtp):
    smtp.refusal = "552 Too large"
    queue(office, "ONE", "TWO", "THREE")
    office.do("outbox", "skip", 1)
    assert states(office) == ["skipped", "parked", "waiting"]
    smtp.refusal = None
    office.do("party", "update", A, "--email", "new@example.com")
    office.run()
    assert states(office) == ["skipped", "delivered", "delivered"]


def test_a_resend_is_the_same_document_in_a_new_mail(office, smtp):
    queue(office, "ONE")
    assert "already delivered" in office.refused("outbox", "retry", 1)
    assert "no outgoing document 9" in office.refused("outbox", "resend", 9)
    office.do("outbox", "resend", 1)
    first, second = delivered(smtp)
    assert (first.name, first.content) == (second.name, second.content)
    assert len({message_from_bytes(each.content)["Message-ID"] for each in smtp.accepted}) == 2


def test_a_line_that_breaks_before_the_servers_word_repeats_the_same_mail(office, smtp, line):
    relay = line(smtp.port)
    office.edit(office.config, f"port = {smtp.port}", f"port = {relay.port}")
    relay.cut_at = rb"Content-Disposition"
    queue(office, "ONE")
    assert (states(office), smtp.accepted) == (["waiting"], [])
    relay.cut_at = rb"QUIT"
    office.run()
    office.run()
    assert (states(office), answered(delivered(smtp))) == (["delivered"], ["ONE"])


def test_under_serve_the_pause_after_a_4xx_ends_by_itself_or_with_a_retry(office, smtp):
    smtp.refusal = "451 Try later"
    with serving(office):
        office.drop(A, bid(A, name="ONE"))
        wait_for(lambda: len(smtp.refused) == 2)
        smtp.refusal = None
        wait_for(lambda: states(office) == ["delivered"])
    assert office.json("outbox", "list")[0]["attempts"] == len(smtp.refused) + 1


def report(original, action):
    return (
        (
            "From: Mail system <postmaster@example.com>\n"
            'Content-Type: multipart/report; boundary="b"\n\n'
            "--b\nContent-Type: message/delivery-status\n\nReporting-MTA: dns; example.com\n\n"
            f"Final-Recipient: rfc822; {DESK}\nAction: "
            f"{action}\nDiagnostic-Code: smtp; 552 Mailbox full\n"
            "\n--b\nContent-Type: message/rfc822\n\n"
        ).encode()
        + original
        + b"\n--b--\n"
    )


def test_a_bounce_marks_its_document_and_nothing_automatic_is_answered(office, imap, smtp):
    office.run()
    original = smtp.accepted[0].content
    ours = message_from_bytes(original)["Message-ID"]
    imap.receive(report(original, "delayed"), EARLY)
    imap.receive(b"From: MAILER-DAEMON@example.com\n\nA warning only\n\n" + original, EARLY)
    imap.receive(mail("%PDF terms", In_Reply_To=ours, Auto_Submitted="auto-generated"), EARLY)
    for header in (
        {"Auto_Submitted": "auto-replied"},
        {"Precedence": "auto_reply"},
        {"X_Autoreply": "yes"},
    ):
        imap.receive(mail("I am away", In_Reply_To=ours, **header), EARLY)
    office.run()
    assert (states(office), len(smtp.accepted)) == (["delivered"], 1)

    imap.receive(report(original, "failed"), EARLY)
    assert "Document 1 has not reached" in queue(office, "LATER").err
    (bounced,) = office.json("outbox", "list", "--undelivered")
    assert (bounced["state"], bounced["error"]) == (
        "bounced",
        "It has bounced: smtp; 552 Mailbox full",
    )
    office.do("outbox", "retry", 1)
    assert [each.tag for each in delivered(smtp)] == ["SPC", "ACK", "SPC"]
    imap.receive(
        b"From: MAILER-DAEMON@example.com\n\n550 No such user:\n\n" + smtp.accepted[-1].content,
        EARLY,
    )
    office.run()
    assert (states(office), len(smtp.accepted)) == (["bounced", "delivered"], 3)
    assert verdicts(office).count("accepted") == 1


def test_a_bounced_document_takes_the_fallback(office, imap, smtp):
    office.do("party", "update", A, "--fallback", "folder")
    office.run()
    imap.receive(report(smtp.accepted[0].content, "failed"), EARLY)
    office.run()
    assert (office.news(A).tags, states(office), len(smtp.accepted)) == (["SPC"], ["delivered"], 1)


def test_the_fallback_takes_over_after_its_time_and_hands_back(office, smtp):
    assert "must be another" in office.refused("party", "update", A, "--fallback", "mail")
    office.do("party", "update", A, "--fallback", "folder")
    smtp.stop()
    queue(office, "ONE", "TWO")
    assert office.news(A) == []
    office.config.write_text(office.config.read_text() + "[delivery]\nfallback_after_seconds = 0\n")
    office.run()
    assert answered(office.news(A)) == ["ONE", "TWO"]
    assert f"cannot be delivered by mail to {DESK}" in alerts(office)
    smtp.start()
    queue(office, "THREE")
    assert [each["route"] for each in office.json("outbox", "list", "--party", A)] == [
        "folder",
        "folder",
        f"mail to {DESK}",
    ]
    assert alerts(office) == ""


def test_a_refusal_for_good_goes_to_the_fallback_at_once(office, smtp):
    office.do("party", "update", A, "--fallback", "folder")
    smtp.unknown.append(DESK)
    queue(office, "ONE", "TWO")
    assert (answered(office.news(A)), states(office)) == (["ONE", "TWO"], ["delivered"] * 2)


def test_a_partner_that_never_answers_delays_nobody_else(office, smtp, tmp_path):
    office.config.write_text(office.config.read_text() + "[sftp_client]\ntimeout_seconds = 3600\n")
    key = office.home / "data" / "ssh_host_ed25519_key.pub"
    with socket.create_server(("127.0.0.1", 0)) as mute:
        server = (
            "--host",
            "127.0.0.1",
            "--port",
            mute.getsockname()[1],
            "--user",
            "u",
            "--host-key",
            key,
        )
        office.do("party", "server", B, *server, "--deliver-to", "in", "--collect-from", "out")
        office.do("party", "update", B, "--channel", "sftp")
        with serving(office):
            office.drop(B, "x")
            with mute.accept()[0], mute.accept()[0]:
                office.drop(A, bid(A, name="ONE"))
                wait_for(lambda: smtp.accepted)
                assert office.json("outbox", "list", "--party", B)[0]["attempts"] == 0


@pytest.mark.parametrize(
    ("harm", "check", "words"),
    [
        (lambda office, smtp: smtp.stop(), "SMTP", "check host, port and the firewall"),
        (lambda office, _: (office.home / "inbox" / B).rmdir(), "inbox folders", "create it"),
        (lambda office, _: (office.home / "data").chmod(0o755), "data folder", "chmod 700"),
        (
            lambda office, _: office.edit(office.config, "IMAP_SECRET", "PATH"),
            "IMAP",
            "check the user and the secret",
        ),
    ],
    ids=range(4),
)
def test_the_doctor_names_what_is_wrong_and_what_to_do(office, imap, smtp, harm, check, words):
    imap.receive(mail("stays where it is"), EARLY)
    assert {"IMAP", "SMTP", f"mail with {A}"} < {each["check"] for each in office.json("doctor")}
    harm(office, smtp)
    result = office.call("doctor")
    (line,) = (each for each in result.out.splitlines() if "  no  " in each)
    assert (result.code, line.startswith(check), words in line) == (1, True, True)
    assert (smtp.accepted, len(imap.unseen())) == ([], 1)
