"""SMTP servers with quotas, limits and slow answers, and logins by refresh token."""

import asyncio
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest

from gateway.channels.smtp_replies import blames_recipient_or_mail
from tests.channels.test_delivery import answered, queue, states
from tests.support.bank import alerts
from tests.support.files import A, B, C, D
from tests.support.mail import DESK, delivered


@pytest.mark.parametrize(
    ("command", "reply", "parks"),
    [
        ("DATA", "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException", False),
        ("DATA", "554 5.2.0 Cannot process the message", False),
        ("DATA", "554 5.2.252 SendAsDenied; office@example.com not allowed to send as x", False),
        ("DATA", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceeded", False),
        ("DATA", "550 5.4.5 Daily user sending limit exceeded", False),
        ("DATA", "554 Message rejected: Email address is not verified", False),
        ("RCPT", "554 5.7.1 <desk@example.com>: Relay access denied", False),
        ("RCPT", "553 5.7.1 <office@example.com>: Sender address rejected: not owned", False),
        ("RCPT", "530 5.7.0 Authentication required", False),
        ("RCPT", "450 4.2.1 User unknown for now", False),
        ("MAIL", "550 5.1.0 Address rejected", False),
        ("RCPT", "550 5.1.1 <sender@example.com>: User unknown in relay recipient table", True),
        ("RCPT", "550 No such user", True),
        ("RCPT", "552 5.2.2 Mailbox full", True),
        ("MAIL", "552 5.3.4 Message size exceeds fixed limit", True),
        ("DATA", "554 5.7.1 Virus found", True),
    ],
)
def test_only_a_fault_of_the_recipient_or_the_mail_parks(command, reply, parks):
    assert blames_recipient_or_mail(command, int(reply[:3]), reply[4:]) is parks


def test_after_the_offices_own_quota_the_documents_go_without_an_operator(office, smtp):
    smtp.refusal = "554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException"
    queue(office, "ONE", "TWO")
    assert (states(office), "554 5.2.0" in alerts(office)) == (["waiting"] * 2, True)
    smtp.refusal = None
    office.run()
    assert (answered(delivered(smtp)), alerts(office)) == (["ONE", "TWO"], "")


def test_a_mail_that_is_confirmed_only_after_the_usual_timeout_goes_once(office, smtp):
    async def take_slowly(server, session, envelope):
        smtp.accepted.append(envelope)
        await asyncio.sleep(1.3 if len(smtp.accepted) == 1 else 0)
        return "250 OK"

    smtp.handle_DATA = take_slowly
    office.edit(office.config, "  # out", "\ntimeout_seconds = 1")
    queue(office, "ONE", "TWO")
    office.run()
    assert (answered(delivered(smtp)), alerts(office)) == (["ONE", "TWO"], "")


@pytest.mark.parametrize("allowed", [3, 1])
def test_all_mail_goes_out_through_a_server_that_takes_few_connections(office, smtp, allowed):
    at_once, most = [], []

    async def take_few(server, session, envelope):
        most.append(len(at_once) + 1)
        if len(at_once) == allowed:
            return "432 4.3.2 Concurrent connections limit exceeded"
        at_once.append(envelope)
        await asyncio.sleep(0.1)
        at_once.remove(envelope)
        smtp.accepted.append(envelope)
        return "250 OK"

    smtp.handle_DATA = take_few
    for party in (B, C, D):
        office.do("party", "update", party, "--email", f"{party}@example.com", "--channel", "mail")
    for party in (A, B, C, D) * 2:
        office.drop(party, "unreadable")
    office.run()
    assert (len(smtp.accepted), max(most) <= 3, alerts(office)) == (8, True, "")


def test_the_doctor_asks_the_server_about_each_recipient(office, smtp):
    smtp.unknown.append(DESK)
    assert f"takes no mail for {DESK}: 550 No such user" in office.call("doctor").out
    assert smtp.accepted == []


@pytest.fixture
def provider():
    """An OAuth2 server that takes each refresh token once, and then gives the next."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
            known = form == {
                "grant_type": ["refresh_token"],
                "client_id": ["id"],
                "refresh_token": [f"refresh-{server.number}"],
            }
            server.number += known
            tokens = {f"{kind}_token": f"{kind}-{server.number}" for kind in ("access", "refresh")}
            self.send_response(200 if known else 400)
            self.end_headers()
            self.wfile.write(json.dumps(tokens if known else {"error": "invalid_grant"}).encode())

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.number = 0
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_a_refresh_token_is_followed_as_the_provider_replaces_it(office, smtp, provider):
    url, file = f"http://127.0.0.1:{provider.server_port}/t", office.home / "token"
    oauth2 = f'{{ token_url = "{url}", client_id = "id", refresh_token_file = "token" }}'
    office.edit(office.config, "  # out", f'\nuser = "gw"\noauth2 = {oauth2}')
    file.write_text("refresh-0\n")
    smtp.stop()
    smtp.start(auth_require_tls=False)
    for name in ("ONE", "TWO"):
        queue(office, name)
    assert smtp.logins == [f"user=gw\x01auth=Bearer access-{n}\x01\x01" for n in (1, 2)]
    for stored in (office.home / "data").glob("office.db*"):
        assert b"refresh-2" not in stored.read_bytes()

    provider.number = 50  # the grant is revoked
    assert "authorise the office anew" in queue(office, "THREE").err
    file.write_text("refresh-50")
    office.run()
    assert (states(office), alerts(office)) == (["delivered"] * 3, "")
