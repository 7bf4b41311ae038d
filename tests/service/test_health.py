"""Nothing fails in silence: `/healthz`, and the mail to the operator on call."""

import email
import email.policy
import signal
import socket
import subprocess
import sys

import pytest

from gateway.config.office import OnCall
from gateway.market import clearing
from gateway.service import on_call
from gateway.service.on_call import Mailed
from tests.support.files import MARCH, A, B, bid, lot
from tests.support.servers import Smtp, serving, wait_for
from tests.support.web import fetch

PORTS = "--metrics-port", "0", "--http-port", "0"
ADDRESS = "on-call@example.com"


def configure(office, text):
    with office.config.open("a") as config:
        config.write(f"\n{text}\n")


def mail_through(office, port, more=""):
    server = f'host = "127.0.0.1"\nport = {port}\ntls = "none"\nsender = "office@example.com"'
    configure(office, f"[smtp]\n{server}\n{more}")


@pytest.fixture
def mails(bare_office):
    """A function that gives the text of each mail to the operator on call."""
    server = Smtp()
    server.start()
    mail_through(bare_office, server.port)
    configure(bare_office, f'[on_call]\nto = ["{ADDRESS}"]\npause_seconds = 0')

    def texts():
        assert all(each.rcpt_tos == [ADDRESS] for each in server.accepted)
        parse = email.message_from_bytes
        return [parse(e.content, policy=email.policy.SMTP).get_content() for e in server.accepted]

    texts.server = server
    yield texts
    server.stop()


def says(service, status, words=""):
    answers = [fetch(service.port(name), "/healthz") for name in ("Metrics", "HTTP")]
    return all(code == status and words in text for code, text in answers)


@pytest.mark.sqlite
def test_a_frozen_process_with_the_write_lock_is_reported_and_named(office, auction, mails):
    configure(office, "[health]\nstall_seconds = 2\nfrozen_seconds = 1")
    freeze = (
        "import fcntl, os, sys; f = open(sys.argv[1]); fcntl.flock(f, 2); os.kill(os.getpid(), 19)"
    )
    with serving(office, *PORTS) as service:
        wait_for(lambda: says(service, 200))
        frozen = subprocess.Popen([sys.executable, "-c", freeze, office.home / "data/locks/write"])
        try:
            revisions = iter(range(1, 999))
            wait_for(
                lambda: (
                    office.drop(A, bid(A, lot("B1", 5, 1), revision=next(revisions)))
                    and says(service, 503, "'folder in' makes no progress")
                )
            )
            wait_for(lambda: "'folder in' makes no progress" in "".join(mails()))
            assert f"'write', which process {frozen.pid} holds" in service.log
        finally:
            frozen.send_signal(signal.SIGCONT)
            frozen.wait()
        wait_for(lambda: says(service, 200))


def test_a_delivery_that_hangs_on_a_socket_and_an_overdue_gate_are_named(bare_office):
    office = bare_office
    with socket.create_server(("127.0.0.1", 0)) as mute:
        port = mute.getsockname()[1]
        office.open_auction()
        mail_through(office, port, "timeout_seconds = 600")
        office.do("party", "update", A, "--email", "a@example.com", "--channel", "mail")
        office.do("auction", "postpone", MARCH, "--closes", "2027-02-15T13:00", "--reason", "x")
        login = 'tls = "none"\nuser = "gw"\npassword_file = "config/office.toml"'
        configure(
            office, f'[imap]\nhost = "127.0.0.1"\nport = {port}\n{login}\ntimeout_seconds = 600'
        )
        configure(office, "[health]\nstall_seconds = 1\noverdue_seconds = 1")
        with serving(office, *PORTS, now="2027-02-15T13:01") as service:
            wait_for(lambda: says(service, 503, "auction-clears of 2027-02-15"))
            wait_for(lambda: says(service, 503, "'mail and SFTP out' makes no progress"))
            assert says(service, 503, "'mail in' makes no progress")
            mute.close()
    assert any("is overdue" in each["text"] for each in office.json("alert", "list"))


def test_an_urgent_alert_is_mailed_once_and_quotes_no_bid(office, auction, mails, monkeypatch):
    office.send(A, bid(A, lot("B1", 10, "77.77")))
    office.drop("11XSTRANGER----X", "was set aside after an internal error")
    office.run()
    assert (len(office.json("alert", "list")), mails()) == (1, [])

    with monkeypatch.context() as broken:
        broken.setattr(clearing, "clear", lambda bids, *_, **__: int(str(bids)))
        mails.server.refusal = "451 Later"
        office.refused("run", "--once", now="2027-02-15T12:00")
        mails.server.refusal = None
        for _ in range(2):
            office.refused("run", "--once")
    (text,) = mails()
    assert (f"auction-clears {MARCH}" in text, "77.77" in text) == (True, False)


@pytest.mark.postgres
def test_of_two_nodes_one_mails_an_alert(office, auction, mails, tmp_path):
    (office.home / "outbox" / B).rename(office.home / "away")
    (office.home / "outbox" / B).touch()
    twin = type(office)(tmp_path / "second" / "office")
    twin.home.parent.mkdir()
    twin.home.symlink_to(office.home)
    with serving(office), serving(twin):
        office.drop(B, "x")
        wait_for(mails)
        office.drop(A, "x")
        wait_for(lambda: list(office.home.glob(f"outbox/{A}/2*_ACK_*")))
    (text,) = mails()
    assert f"Documents for {B} cannot be delivered" in text


def test_mails_are_spaced_repeated_and_limited():
    settings = OnCall(to=[ADDRESS], pause_seconds=300, repeat_seconds=3600, reminders=2)

    def mailed_at(open_at, minutes):
        history, mails = {}, []
        for minute in range(minutes):
            topics, now = open_at(minute), minute * 60
            history = on_call.without_closed(settings, topics, history, now)
            if due := on_call.due(settings, topics, history, now):
                mails.append((minute, "".join(due)))
                history |= on_call.after_mail(due, history, now)
        return mails

    assert mailed_at(lambda _: ["a"], 600) == [(0, "a"), (60, "a"), (120, "a")]
    assert mailed_at(lambda minute: list("abcd"[: minute + 1]), 50) == [(0, "a"), (5, "bcd")]
    assert mailed_at(lambda minute: ["a"] * (minute % 2), 100) == [(1, "a"), (61, "a")]
    after_a_step_back = on_call.due(settings, ["b"], {"a": Mailed(10**6, 1)}, 0)
    assert after_a_step_back == ["b"]


def test_an_operator_on_call_needs_a_mail_server(bare_office):
    configure(bare_office, f'[on_call]\nto = ["{ADDRESS}"]')
    assert "[on_call] needs an [smtp]" in bare_office.refused("run", "--once")
