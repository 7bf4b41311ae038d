"""ECP over AMQP 1.0, against a broker on loopback."""

import random
import socket
import sys
import threading
import uuid
from urllib.error import HTTPError
from urllib.request import urlopen

import pytest

pytest.importorskip("proton", reason="Qpid Proton is not installed")

from proton import SSL, Message

from gateway.channels import amqp_messages
from gateway.config import office as office_config
from gateway.config.home import Home
from gateway.service.incoming_ecp import IncomingEcp
from gateway.service.runner import Runner
from tests.channels.ecp_broker import EVENTS, INBOX, REPLIES, Broker
from tests.channels.test_delivery import answered, queue, states
from tests.support import oracle
from tests.support.bank import alerts
from tests.support.files import A, B, bid
from tests.support.mail import BID, self_signed, verdicts
from tests.support.replies import Reply
from tests.support.servers import serving, wait_for

CODE = "10V000000000001X"


@pytest.fixture
def broker(office, auction, monkeypatch):
    """An auction is open, and A works by ECP."""
    monkeypatch.setattr("gateway.service.incoming_ecp._ROUND_SECONDS", 0.2)
    server = Broker()
    office.news(A)
    with office.config.open("a") as config:
        config.write(f'[ecp]\nhost = "127.0.0.1"\nport = {server.port}\ntls = "none"\n')
        config.write('message_type = "AUCTION"\n')
    office.do("party", "ecp", A, "--code", CODE)
    office.do("party", "update", A, "--channel", "ecp")
    server.start()
    yield server
    server.stop()


def tracked(office):
    return [each["state"] for each in office.json("outbox", "ecp")]


@pytest.mark.both_databases
def test_a_bid_is_answered_once_however_often_it_is_delivered(office, broker):
    office.do("party", "ecp", A, "--code", CODE, "--message-type", "ACK=AUCTION-ACK")
    broker.put(INBOX, BID.encode(), senderCode=CODE, messageID="m1", baMessageID="bid1")
    broker.forgets = True
    office.run()
    broker.forgets = False
    office.run()
    assert (broker.accepted, verdicts(office), alerts(office)) == (2, ["accepted"], "")
    (answer,) = broker.sent()
    oracle.assert_valid(answer.body)
    name = office.json("outbox", "ecp")[0]["file"]
    assert (Reply(name, answer.body).codes, answer.durable) == (["A01"], True)
    assert answer.properties == {
        "receiverCode": CODE,
        "messageType": "AUCTION-ACK",
        "baMessageID": answer.correlation_id,
        "senderApplication": "Tieline",
    }
    assert tracked(office) == ["sent"]

    # The events overtake the reply, and each other.
    for state in ("RECEIVED", "DELIVERED"):
        broker.put(EVENTS, state, messageID="e1")
    office.run()
    broker.put(REPLIES, None, answer.correlation_id, messageID="e1")
    office.run()
    assert tracked(office) == ["received"]


def test_a_message_that_cannot_be_stored_stays_with_the_broker(office, broker):
    def disk_is_full(arrivals):
        raise OSError("No space left on device")

    broker.put(INBOX, BID.encode(), senderCode=CODE)
    config = office_config.load(Home(office.home))
    with Runner(config.home) as runner:
        reader = IncomingEcp(
            config, config.file.ecp, runner.engine, threading.Event(), disk_is_full
        )
        reader.documents.read_all()
    assert (broker.accepted, broker.released, "No space left" in alerts(office)) == (0, 1, True)
    office.run()
    assert (verdicts(office), alerts(office)) == (["accepted"], "")


def test_only_the_code_proves_the_sender_and_no_message_blocks_the_queue(office, broker):
    office.edit(office.config, "max_file_mb = 20", "max_file_mb = 1")
    broker.put(INBOX, BID.encode(), senderCode=A)  # an EIC is no registered code
    broker.put(INBOX, BID.encode())
    broker.put(INBOX, bid(B).encode(), senderCode=CODE)
    broker.put(INBOX, b" " * 1_200_000, senderCode=CODE)
    broker.put(INBOX, {"a": "map"}, senderCode=CODE)
    broker.queues[INBOX].append(b"\x00\x53\x74\xff no AMQP")
    broker.put(INBOX, BID, senderCode=CODE)  # as a text
    office.run()
    assert verdicts(office) == [
        *("unknown-sender", "unknown-sender", "rejected", "rejected"),
        *("noted", "unknown-sender", "accepted"),
    ]
    assert b"larger than 1 MB" in broker.sent()[1].body
    assert (broker.accepted, "neither bytes nor a text" in alerts(office)) == (7, True)


def test_a_body_in_several_sections_is_read_whole():
    head = Message(properties={"senderCode": CODE}).encode()
    sections = b"".join(b"\x00\x53\x75\xa0\x03" + part for part in (b"<a>", b"one", b"two"))
    message = amqp_messages.decode(head + sections)
    assert (message.body, message.properties) == (b"<a>onetwo", {"senderCode": CODE})
    assert amqp_messages.decode(head + sections[:-1]).body is None


def test_a_damaged_message_is_read_without_an_exception():
    whole = Message(b"<a/>", id=uuid.UUID(int=1), properties={"senderCode": CODE, "n": 1}).encode()
    chance, bodies = random.Random(1), set()
    for _ in range(2000):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] = chance.randrange(256)
        bodies.add(amqp_messages.decode(bytes(damaged)).body)
    assert {None, b"<a/>"} < bodies


def test_a_failure_that_ecp_reports_counts_as_a_bounce(office, broker):
    queue(office, "ONE")
    (first,) = broker.sent()
    for _ in range(2):
        broker.put(REPLIES, None, first.correlation_id, errorID="7", errorMessage="No path")
    office.run()
    assert (states(office)[-1], "ECP has failed: 7, No path" in alerts(office)) == ("bounced", True)
    office.do("outbox", "retry")
    (second,) = broker.sent()
    assert (second.body, second.correlation_id != first.correlation_id) == (first.body, True)

    office.do("party", "update", A, "--fallback", "folder")
    broker.put(EVENTS, "FAILED", baMessageID=second.correlation_id)
    office.run()
    assert (answered(office.news(A)), broker.sent()) == (["ONE"], [])


def test_a_document_that_stays_unconfirmed_raises_an_alert(office, broker):
    queue(office, "ONE")
    (sent,) = broker.sent()
    broker.put(REPLIES, None, sent.correlation_id, messageID="e1")
    assert "not confirmed" not in office.run("2027-02-08T12:14").err
    assert f"not confirmed 1 document(s) for {A}" in office.run("2027-02-08T12:15").err
    broker.put(EVENTS, "DELIVERED", messageID="e1")
    office.run()
    assert (tracked(office), alerts(office)) == (["delivered"], "")


def test_without_events_the_endpoints_reply_confirms_a_document(office, broker):
    office.edit(office.config, "\n[ecp]", '\n[ecp]\nevents = ""')
    queue(office, "ONE")
    broker.put(REPLIES, None, broker.sent()[0].correlation_id, messageID="e1")
    office.run("2027-02-08T13:00")
    assert (tracked(office), alerts(office)) == (["accepted"], "")


def test_without_proton_the_office_works_and_says_what_to_install(office, broker, monkeypatch):
    monkeypatch.setitem(sys.modules, "proton", None)
    assert "install Tieline with its extra `ecp`" in queue(office, "ONE").err
    assert (verdicts(office), states(office)[-1]) == (["accepted"], "waiting")


def test_a_full_broker_parks_nothing_but_a_message_that_is_too_large_does(office, broker):
    broker.refusal = "amqp:resource-limit-exceeded"
    queue(office, "ONE")
    assert (states(office)[-1], "resource-limit-exceeded" in alerts(office)) == ("waiting", True)
    broker.refusal = "amqp:link:message-size-exceeded"
    office.run()
    assert states(office)[-1] == "parked"
    broker.refusal = None
    office.do("outbox", "retry")
    assert (len(broker.sent()), alerts(office)) == (1, "")


def test_an_invoices_pdf_goes_as_a_second_message_or_not_at_all(office, broker):
    def types():
        return [(each.properties["messageType"], each.body[:4]) for each in broker.sent()]

    office.award({B: 5}, "2027-04", pay=False)
    invoice = [each for each in office.json("outbox", "list") if "_INV_" in each["file"]][-1]
    broker.sent()
    office.do(
        "party", "ecp", B, "--code", "B", "--message-type", "OWN", "--message-type", "PDF=none"
    )
    office.do("party", "update", B, "--channel", "ecp")
    office.do("outbox", "resend", invoice["id"])
    assert types() == [("OWN", b"<?xm")]
    office.do("party", "ecp", B, "--code", "B", "--message-type", "PDF=COPY")
    office.do("outbox", "resend", invoice["id"])
    assert types() == [("AUCTION", b"<?xm"), ("COPY", b"%PDF")]


def health(service):
    try:
        return urlopen(f"http://127.0.0.1:{service.port('Metrics')}/healthz").read().decode()
    except HTTPError as error:
        return error.read().decode()


def test_serve_reconnects_is_unhealthy_meanwhile_and_limits_a_party(office, broker):
    office.edit(office.config, "files_per_minute = 3000", "files_per_minute = 2")
    with serving(office, "--metrics-port", "0") as service:
        broker.put(INBOX, bid(A, name="ONE").encode(), senderCode=CODE)
        wait_for(broker.sent)
        broker.stop()
        wait_for(lambda: "'ECP in' is failing" in health(service))
        assert "The ECP inbox cannot be read" in alerts(office)
        broker.put(INBOX, bid(A, name="TWO").encode(), senderCode=CODE)
        broker.start()
        (answer,) = wait_for(broker.sent)
        broker.put(EVENTS, "DELIVERED", answer.correlation_id)
        wait_for(lambda: tracked(office)[-1] == "delivered" and not alerts(office))
        assert health(service) == "OK\n"
        for name in "XYZ":
            broker.put(INBOX, bid(A, name=name).encode(), senderCode=CODE)
        wait_for(lambda: len(tracked(office)) == 5)
    first, second, *_, last = verdicts(office)
    assert (first, second, last) == ("accepted", "accepted", "rejected")
    assert "more than [intake] admits" in alerts(office)


@pytest.mark.skipif(not SSL.present(), reason="the broker's Proton was built without OpenSSL")
def test_tls_is_verified_on_both_sides(office, broker):
    self_signed(office.home / "both.pem")
    broker.stop()
    broker.start(office.home / "both.pem")
    broker.put(INBOX, BID.encode(), senderCode=CODE)
    office.edit(office.config, 'tls = "none"\nmessage', "message")
    assert "certificate verify failed" in office.call("doctor").out
    office.edit(office.config, "\n[ecp]", '\n[ecp]\nca_file = "both.pem"')
    assert "The ECP inbox cannot be read" in office.run().err
    office.edit(office.config, "\n[ecp]", '\n[ecp]\nclient_certificate = "both.pem"')
    office.run()
    assert (verdicts(office), len(broker.sent())) == (["accepted"], 1)


def test_the_doctor_opens_each_queue_and_takes_nothing(office, broker):
    broker.put(INBOX, BID.encode(), senderCode=CODE)
    assert {"ECP", f"ECP with {A}"} < {each["check"] for each in office.json("doctor")}
    assert (len(broker.queues[INBOX]), broker.sent()) == (1, [])
    office.edit(office.config, "\n[ecp]", '\n[ecp]\nevents = "missing"')
    assert "no queue missing (amqp:not-found)" in office.call("doctor").out
    with socket.create_server(("127.0.0.1", 0)) as mute:
        port = f"port = {mute.getsockname()[1]}\ntimeout_seconds = 1"
        office.edit(office.config, f"port = {broker.port}", port)
        assert office.call("doctor").code == 1
    office.config.write_text(office.config.read_text().partition("[ecp]\nevents")[0])
    assert "add an [ecp] section" in office.call("doctor").out


def test_a_faulty_address_is_refused(office):
    assert "needs `party ecp`" in office.refused("party", "update", A, "--channel", "ecp")
    office.do("party", "ecp", A, "--code", CODE)
    office.do("party", "update", A, "--fallback", "ecp")
    for arguments, words in (
        ((B, "--code", CODE), f"belongs to {A}"),
        ((B, "--code", "two words"), "no ECP code"),
        ((B, "--code", "B", "--message-type", "ack=X"), "no message type"),
        ((B, "--code", "B", "--message-type", "X", "--message-type", "Y"), "two message types"),
        ((B, "--code", "B", "--message-type", "ACK=none"), "Only an invoice's copies"),
        ((A, "--remove"), "needs `party ecp`"),
    ):
        assert words in office.refused("party", "ecp", *arguments)
    assert office.json("party", "show", A)["ecp"] == [{"code": CODE, "message_types": []}]
