"""S/MIME certificates and keys. A party's certificate is trusted because it is registered."""

import base64
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from gateway.errors import Refusal


@dataclass(frozen=True)
class Identity:
    """One of the office's own certificates, with its key and the certificates of its issuers."""

    certificate: x509.Certificate
    key: rsa.RSAPrivateKey
    chain: tuple[x509.Certificate, ...] = ()


def der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


@lru_cache(maxsize=2048)
def stored(text: str) -> x509.Certificate:
    return x509.load_der_x509_certificate(base64.b64decode(text))


def is_valid(certificate: x509.Certificate, at: datetime) -> bool:
    return certificate.not_valid_before_utc <= at <= certificate.not_valid_after_utc


def _load(data: bytes) -> list[x509.Certificate]:
    """The certificates of a file in PEM, or the one in DER."""
    if b"-----BEGIN" in data:
        return list(dict.fromkeys(x509.load_pem_x509_certificates(data)))
    return [x509.load_der_x509_certificate(data)]


def _holders_own(chain: list[x509.Certificate]) -> x509.Certificate:
    """The first certificate that has issued none of the others. A chain may be in any order."""
    issuers = {each.issuer for each in chain if each.issuer != each.subject}
    return next((each for each in chain if each.subject not in issuers), chain[0])


def read(path: Path) -> str:
    """A party's certificate, in the form that the register keeps."""
    data = path.read_bytes()
    if b"PRIVATE KEY" in data:
        raise Refusal(f"{path} holds a private key. Ask the party for its certificate alone.")
    try:
        certificate = _holders_own(_load(data))
        key = certificate.public_key()
    except (ValueError, UnsupportedAlgorithm):
        raise Refusal(f"{path} is not an X.509 certificate in PEM or DER.") from None
    strong_rsa = isinstance(key, rsa.RSAPublicKey) and key.key_size >= 2048
    if not (strong_rsa or isinstance(key, ec.EllipticCurvePublicKey)):
        raise Refusal(f"{path}: use RSA from 2048 bits, or for signing alone ECDSA.")
    return base64.b64encode(der(certificate)).decode()


def identity(certificate_file: Path, key_file: Path, password: str | None) -> Identity:
    """OSError says what is wrong with the files."""
    try:
        in_file = _load(certificate_file.read_bytes())
    except ValueError:
        raise OSError(f"{certificate_file} is not an X.509 certificate in PEM or DER") from None
    try:
        key = _private_key(key_file.read_bytes(), password)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        raise OSError(f"{key_file} is not a private key in PEM, or its password is wrong") from None
    if isinstance(key, rsa.RSAPrivateKey):
        for certificate in in_file:
            if certificate.public_key() == key.public_key():
                chain = tuple(each for each in in_file if each != certificate)
                return Identity(certificate, key, chain)
    raise OSError(f"{key_file} is not the RSA key of {certificate_file}")


@lru_cache(maxsize=16)
def _private_key(data: bytes, password: str | None) -> object:
    return serialization.load_pem_private_key(data, password.encode() if password else None)
