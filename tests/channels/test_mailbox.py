"""The mailbox: its connection, its clock, and mail in every shape."""

import gzip
import io
import json
import threading
import zipfile
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest

from tests.support.bank import alerts
from tests.support.daemons import HAS_DOVECOT
from tests.support.files import APG, A, B, bid, schedule, series
from tests.support.mail import BID, DESK, EARLY, delivered, mail, self_signed, verdicts
from tests.support.servers import serving, wait_for

needs_dovecot = pytest.mark.skipif(not HAS_DOVECOT, reason="it needs root and Dovecot 2.3")


@pytest.mark.parametrize("outage", [False, True])
def test_a_schedule_of_07_59_58_is_in_the_netted_file_of_08_00(office, imap, smtp, outage):
    office.do("party", "update", A, "--channel", "folder")
    cai = office.award({A: 10}, "2027-04")[A]
    office.run("2027-04-09T07:59:50")
    office.news(APG)
    if outage:
        imap.stop()
        office.run("2027-04-09T08:00:05")
        assert office.news(APG) == []
        imap.start()
    for revision, second in ((1, "05:59:58"), (2, "06:00:00")):
        nomination = series("S", cai, 8 + revision, "2027-04-10", revision)
        received = datetime.fromisoformat(f"2027-04-09T{second}Z")
        imap.receive(mail(schedule(A, nomination, day="2027-04-10", revision=revision)), received)
    office.run("2027-04-09T08:00:20")
    netted = office.news(APG).one("NET")
    assert (netted["createdDateTime"], netted.net("AT-CH")) == ("2027-04-09T06:00:00Z", [9] * 24)
    assert verdicts(office)[-2:] == ["accepted", "rejected"]


def test_a_time_of_receipt_from_before_the_clock_change_is_kept(office, imap):
    imap.receive(mail("x"), datetime(2027, 3, 28, 0, 30, tzinfo=UTC))
    office.run("2027-03-28T12:00")
    assert office.json("message", "list")[0]["received"] == "2027-03-28T00:30:00Z"


def zipped(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def test_archives_odd_types_and_encoded_names(office, imap):
    office.edit(office.config, "max_file_mb = 20", "max_file_mb = 1")
    one, two, three, four, five, six = (bid(A, name=f"B{number}").encode() for number in range(6))
    message = mail()
    for content, kind, name in (
        (gzip.compress(one), "application/x-gzip", "Gebot März.xml.gz"),
        (
            zipped(**{"in/b.xml": three, "in/a.xml": two, "__MACOSX/._a.xml": "x"}),
            "text/plain",
            "a.dat",
        ),
        (four, "image/x-unknown", "odd.XML"),
        (b"\x89PNG", "image/png", "logo.png"),
        (zipped(a="x" * 5000)[:-30], "application/zip", "broken.zip"),
        (gzip.compress(bytes(2_000_000)), "application/gzip", "huge.gz"),
    ):
        message.add_attachment(content, *kind.split("/"), filename=name)
    imap.receive(message, EARLY)
    head = f"From: {DESK}\nContent-Type: ".encode()
    imap.receive(
        head + b'application/x-download; name="=?iso-8859-1?Q?M=E4rz.xml?="\n\n' + five, EARLY
    )
    imap.receive(head + b"text/plain\n\n" + six, EARLY)
    imap.receive(mail("x\n" * 2_000_000), EARLY)
    office.run()
    assert [(each["file"], each["verdict"]) for each in office.json("message", "list")] == [
        *((name, "accepted") for name in ("Gebot März.xml", "a.xml", "b.xml", "odd.XML")),
        *((name, "rejected") for name in ("broken.zip", "huge.gz")),
        *((name, "accepted") for name in ("März.xml", "attachment.xml")),
        ("mail.eml", "noted"),
    ]
    assert "too large to fetch" in alerts(office)


@pytest.mark.parametrize("cut_at", [rb"QmlkX01hcmtldERvY3VtZW50|octet-stream", rb"STORE"])
def test_a_line_that_breaks_loses_no_mail_and_repeats_none(office, imap, line, cut_at):
    relay = line(imap.port)
    office.edit(office.config, f"port = {imap.port}", f"port = {relay.port}")
    imap.receive(mail(BID), EARLY)
    relay.cut_at = cut_at
    assert "cannot be read" in office.run().err
    relay.cut_at = None
    office.run()
    assert (verdicts(office), imap.unseen(), alerts(office)) == (["accepted"], [], "")


def test_idle_brings_mail_at_once_also_after_the_server_has_restarted(office, imap, smtp):
    office.edit(office.config, "poll_seconds = 1", "poll_seconds = 3600")
    with serving(office):
        for count in (1, 2, 3):
            imap.receive(mail(bid(A, name=f"B{count}")), EARLY)
            wait_for(lambda count=count: len(delivered(smtp).tagged("ACK")) == count)
            if count == 2:
                imap.stop()
                imap.start()


@needs_dovecot
@pytest.mark.parametrize("tls", ["implicit", "starttls"])
def test_the_mailbox_is_read_only_over_verified_tls(office, imap, tls):
    self_signed(office.home / "ca.pem")
    imap.stop()
    imap.start(office.home / "ca.pem")
    imap.receive(mail(BID), EARLY)
    secured = f'port = {imap.tls_port if tls == "implicit" else imap.port}\ntls = "{tls}"'
    office.edit(office.config, f'port = {imap.port}\ntls = "none"', secured)
    assert "certificate verify failed" in office.run().err
    assert "set ca_file" in office.call("doctor").out
    office.edit(office.config, secured, f'{secured}\nca_file = "ca.pem"')
    office.run()
    assert verdicts(office) == ["accepted"]


@pytest.fixture
def tokens():
    """An OAuth2 server that gives its `token` for the secret "secret"."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            known = form == {
                "grant_type": ["client_credentials"],
                "client_id": ["id"],
                "client_secret": ["secret"],
            }
            self.send_response(200 if known else 401)
            self.end_headers()
            self.wfile.write(json.dumps({"access_token": server.token}).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        url = f"http://127.0.0.1:{server.server_port}/t"
        server.setting = f'oauth2 = {{ token_url = "{url}", client_id = "id" }}'
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@needs_dovecot
@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_oauth2_gets_a_new_token_for_each_connection(office, imap, smtp, tokens, monkeypatch):
    login = f'user = "gw"\npassword_env = "IMAP_SECRET"\n{tokens.setting}'
    office.edit(office.config, 'user = "gw"\npassword_env = "IMAP_SECRET"\npoll', f"{login}\npoll")
    office.edit(office.config, "  # out", f"\n{login}")
    smtp.stop()
    smtp.start(auth_require_tls=False)
    for tokens.token in ("first-token", "second-token"):
        imap.stop()
        imap.set_password(tokens.token)
        imap.start()
        imap.receive(mail(bid(A, name=tokens.token)), EARLY)
        office.run()
        assert smtp.logins[-1] == f"user=gw\x01auth=Bearer {tokens.token}\x01\x01"
    assert verdicts(office) == ["accepted"] * 2
    monkeypatch.setenv("IMAP_SECRET", "hunter2")
    error = office.run().err
    assert ("status 401" in error, "hunter2" in error) == (True, False)


def test_a_secret_is_never_sent_to_a_token_server_in_the_clear(bare_office):
    server = '[smtp]\nhost = "127.0.0.1"\nport = 1\nsender = "o@example.com"\n'
    server += 'user = "u"\npassword_env = "X"\n'
    oauth2 = 'oauth2 = { token_url = "http://example.com/t", client_id = "id" }\n'
    bare_office.config.write_text(bare_office.config.read_text() + server + oauth2)
    assert "https address" in bare_office.refused("party", "update", B, "--name", "X")


def test_a_mail_that_cannot_be_fetched_holds_up_no_other_and_is_asked_for_again(office, imap, line):
    relay = line(imap.port)
    office.edit(office.config, f"port = {imap.port}", f"port = {relay.port}")
    imap.receive(mail(BID, Subject="poison"), EARLY)
    imap.receive(mail("the next"), EARLY)
    relay.cut_at = rb"poison"
    error = office.run("2027-02-15T12:00").err
    assert ("The mail with UID" in error, "waits for the mailbox" in error) == (True, True)
    assert verdicts(office) == ["rejected"]
    relay.cut_at = None
    office.run()
    assert (verdicts(office), alerts(office)) == (["rejected", "accepted"], "")


def test_a_gate_that_gives_up_does_not_take_the_next_one_with_it(office, imap):
    office.create("NEXT", "2027-04", 5, "2027-02-08T12:00", "2027-02-15T12:09")
    imap.stop()
    office.run("2027-02-15T12:00")
    error = office.run("2027-02-15T12:10").err
    assert "closed without the mailbox" in error
    assert "NEXT of 2027-02-15 12:09 CET waits for the mailbox until 2027-02-15 12:19" in error


def test_a_mail_of_very_many_files_costs_little(office, imap):
    for sender in (DESK, "stranger@example.com"):
        message = mail(sender=sender)
        for name in "ab":
            packed = zipped(**{f"{number}.xml": "x" for number in range(600)})
            message.add_attachment(packed, "application", "zip", filename=f"{name}.zip")
        imap.receive(message, EARLY)
    office.run()
    assert verdicts(office) == ["rejected", "unknown-sender", "unknown-sender"]
