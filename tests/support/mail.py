"""Mail as partners write and read it, and their certificates."""

import ipaddress
import ssl
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from email.message import EmailMessage
from functools import cache

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from tests.support import oracle
from tests.support.files import A, bid, lot
from tests.support.replies import Replies, Reply

DESK = "desk@example.com"
GATE = datetime(2027, 2, 15, 11, 0, tzinfo=UTC)
EARLY = GATE - timedelta(days=7)
BID = bid(A, lot("B1", 20, 2))


@cache
def _key(name):
    return (
        ec.generate_private_key(ec.SECP256R1())
        if "ec" in name
        else rsa.generate_private_key(65537, 2048)
    )


def certificate(folder, name, until="2040-01-01", common_name=None):
    """Writes `name.crt` and `name.key`. All have the same serial number."""
    key, subject = _key(name), x509.Name.from_rfc4514_string(f"CN={common_name or name}")
    span = (datetime.fromisoformat(f"{day}T00:00Z") for day in ("2020-01-01", until))
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    made = (
        x509.CertificateBuilder(subject, subject, key.public_key(), 1, *span)
        .add_extension(loopback, critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    (folder / f"{name}.key").write_bytes(secret)
    (folder / f"{name}.crt").write_bytes(made.public_bytes(pem))
    return folder / f"{name}.crt"


def self_signed(path):
    """Writes a certificate for 127.0.0.1 with its key, and returns a server's context."""
    made = certificate(path.parent, "ec-server")
    path.write_bytes(made.read_bytes() + made.with_suffix(".key").read_bytes())
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


def mail(*documents, sender="Desk <DESK@example.com>", **headers):
    message = EmailMessage()
    message["From"], message["To"] = sender, "office@example.com"
    message["Date"] = "Mon, 01 Jan 2001 00:00:00 +0000"
    for name, value in headers.items():
        message[name.replace("_", "-")] = value
    message.set_content("Regards")
    for number, document in enumerate(documents):
        message.add_attachment(
            document.encode(), "application", "octet-stream", filename=f"ä{number}"
        )
    return message


def delivered(smtp):
    replies = Replies()
    for envelope in list(smtp.accepted):
        assert envelope.rcpt_tos == [DESK]
        mail = message_from_bytes(envelope.content, policy=policy.default)
        attachment, *copies = mail.iter_attachments()
        is_invoice = "_INV_" in attachment.get_filename()
        assert [each.get_content_type() for each in copies] == ["application/pdf"] * is_invoice
        oracle.assert_valid(attachment.get_content())
        replies.append(Reply(attachment.get_filename(), attachment.get_content()))
    return replies


def verdicts(office):
    return [each["verdict"] for each in office.json("message", "list")]
