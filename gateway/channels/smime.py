"""Taking the S/MIME layers off a mail, and putting them on."""

import base64
import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from email import message_from_bytes, policy
from email.message import Message
from hashlib import sha256

from cryptography import x509

from gateway.channels import certificates, cms
from gateway.channels.certificates import Identity

_MOST_LAYERS = 4


@dataclass(frozen=True)
class Keys:
    """The office's own, each registered certificate's EIC, and the addresses that need none."""

    own: Sequence[Identity] = ()
    parties: Mapping[x509.Certificate, str] = field(default_factory=dict)
    unsigned: Container[str | None] = ()


@dataclass(frozen=True)
class Opened:
    """Only `content` is covered by the signature. A `stranger` has signed with no known key."""

    content: Message
    signer: str | None = None
    stranger: bool = False


@dataclass(frozen=True)
class Algorithms:
    """How a mail is signed and encrypted, by the names of `gateway party mail`."""

    signature: str
    digest: str
    key_transport: str
    cipher: str


def _payload(part: Message) -> bytes:
    data = part.get_payload(decode=True)
    if not isinstance(data, bytes):
        raise cms.Broken("Its S/MIME part is empty.")
    return data


def _signed_parts(raw: bytes, mail: Message) -> tuple[list[bytes], bytes]:
    """The first part's own bytes, with either reading of their line ends, and the signature."""
    boundary = re.escape(str(mail.get_boundary()).encode())
    _, content, signature, *_ = re.split(
        rb"(?:\r?\n|\A)--" + boundary + rb"(?:--)?[ \t]*(?:\r?\n|\Z)", raw
    )
    return [re.sub(rb"\r?\n", b"\r\n", content), content], _payload(message_from_bytes(signature))


def unwrap(raw: bytes, keys: Keys, received_at: datetime) -> Opened:
    signer, stranger = None, False
    for _ in range(_MOST_LAYERS + 1):
        mail = message_from_bytes(raw, policy=policy.default)
        kind = mail.get_content_type()
        if kind == "multipart/signed" and "pkcs7" in str(mail.get_param("protocol", "")).lower():
            readings, data = _signed_parts(raw, mail)
        elif kind.endswith("pkcs7-mime") or (mail.get_filename() or "").lower() == "smime.p7m":
            data = _payload(mail)
            if not cms.is_signed(data):
                raw = cms.decrypt(data, keys.own)
                continue
            readings = [cms.signed_content(data)]
        else:
            return Opened(mail, signer, stranger and signer is None)
        try:
            raw, certificate = readings[0], cms.signer(data, readings[0], keys.parties)
        except cms.Broken:
            raw, certificate = readings[-1], cms.signer(data, readings[-1], keys.parties)
        if certificate and not certificates.is_valid(certificate, received_at):
            raise cms.Broken(
                f"The certificate of {keys.parties[certificate]} that signed it holds from "
                f"{certificate.not_valid_before_utc:%Y-%m-%d} to "
                f"{certificate.not_valid_after_utc:%Y-%m-%d}."
            )
        signer, stranger = (keys.parties[certificate], stranger) if certificate else (signer, True)
    raise cms.Broken(f"It has more than {_MOST_LAYERS} S/MIME layers.")


def _attached(kind: str, name: str, data: bytes) -> bytes:
    head = (
        f'Content-Type: application/{kind}; name="{name}"\nContent-Transfer-Encoding: base64\n'
        f'Content-Disposition: attachment; filename="{name}"\n\n'
    )
    return (head.encode() + base64.encodebytes(data)).replace(b"\n", b"\r\n")


def wrap(
    body: bytes, identity: Identity | None, recipients: Sequence[x509.Certificate], use: Algorithms
) -> bytes:
    """Sign a MIME entity if there is a key, and then encrypt it if there are recipients."""
    if identity:
        signature = cms.sign(body, identity, pss=use.signature == "rsa-pss", digest=use.digest)
        boundary = f"=_signed_{sha256(body).hexdigest()[:24]}"
        head = (
            'Content-Type: multipart/signed; protocol="application/pkcs7-signature";\r\n'
            f' micalg=sha-{use.digest.removeprefix("sha")}; boundary="{boundary}"\r\n'
        )
        parts = (head.encode(), body, _attached("pkcs7-signature", "smime.p7s", signature))
        body = f"\r\n--{boundary}\r\n".encode().join(parts) + f"\r\n--{boundary}--\r\n".encode()
    if recipients:
        oaep = use.key_transport == "rsa-oaep"
        data = cms.encrypt(body, recipients, oaep=oaep, digest=use.digest, cipher=use.cipher)
        kind = "authEnveloped-data" if use.cipher.endswith("gcm") else "enveloped-data"
        body = _attached(f"pkcs7-mime; smime-type={kind}", "smime.p7m", data)
    return body
