"""Signing, verifying, encrypting and decrypting in CMS (RFC 5652), as S/MIME needs it."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from asn1crypto import algos, cms, core
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.exceptions import InvalidSignature, InvalidTag
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.padding import PKCS7

from gateway.channels.certificates import Identity, der

_HASHES: dict[str, hashes.HashAlgorithm] = {
    "sha256": hashes.SHA256(),
    "sha384": hashes.SHA384(),
    "sha512": hashes.SHA512(),
}
_SHORTEST_TAG = 12


class Broken(Exception):
    """Its text says why the mail cannot be trusted or read."""


class _GcmParameters(core.Sequence):  # type: ignore[misc]
    _fields: ClassVar = [("nonce", core.OctetString), ("tag_length", core.Integer, {"default": 12})]


def _hash(algorithm: Any, *, sha1_too: bool = False) -> hashes.HashAlgorithm:
    name = algorithm["algorithm"].native
    if name == "sha1" and sha1_too:
        return hashes.SHA1()
    if name not in _HASHES:
        raise Broken(f"It uses {name}; SHA-256, SHA-384 or SHA-512 is needed.")
    return _HASHES[name]


def _digest(algorithm: hashes.HashAlgorithm, content: bytes) -> bytes:
    digest = hashes.Hash(algorithm)
    digest.update(content)
    return digest.finalize()


def _padding_parameters(digest: str) -> dict[str, Any]:
    """What PSS and OAEP state of their hash function."""
    named = {"algorithm": digest}
    return {
        "hash_algorithm": named,
        "mask_gen_algorithm": {"algorithm": "mgf1", "parameters": named},
    }


def _name(certificate: x509.Certificate) -> dict[str, Any]:
    parsed = asn1_x509.Certificate.load(der(certificate))
    return {
        "issuer_and_serial_number": {"issuer": parsed.issuer, "serial_number": parsed.serial_number}
    }


def _names(identifier: Any, certificate: x509.Certificate) -> bool:
    parsed, chosen = asn1_x509.Certificate.load(der(certificate)), identifier.chosen
    if identifier.name == "subject_key_identifier":
        return bool(chosen.native == parsed.key_identifier)
    return bool(
        chosen["serial_number"].native == parsed.serial_number and chosen["issuer"] == parsed.issuer
    )


def is_signed(data: bytes) -> bool:
    return bool(cms.ContentInfo.load(data)["content_type"].native == "signed_data")


def signed_content(data: bytes) -> bytes:
    return bytes(cms.ContentInfo.load(data)["content"]["encap_content_info"]["content"])


def signer(
    data: bytes, content: bytes, known: Iterable[x509.Certificate]
) -> x509.Certificate | None:
    """The known certificate that has signed this content. Those in the mail prove nothing."""
    infos = cms.ContentInfo.load(data)["content"]["signer_infos"]
    claimed = [(info, each) for each in known for info in infos if _names(info["sid"], each)]
    for info, certificate in claimed:
        if _verifies(info, content, certificate):
            return certificate
    if claimed:
        raise Broken("Its signature does not fit its content.")
    return None


def _verifies(info: Any, content: bytes, certificate: x509.Certificate) -> bool:
    algorithm, attributes = _hash(info["digest_algorithm"]), info["signed_attrs"]
    if not isinstance(attributes, core.Void):
        values = {each["type"].native: each["values"].native for each in attributes}
        if (values.get("message_digest"), values.get("content_type")) != (
            [_digest(algorithm, content)],
            ["data"],
        ):
            return False
        content = b"\x31" + attributes.dump()[1:]  # they are signed as a SET
    key, signature, scheme = (
        certificate.public_key(),
        info["signature"].native,
        info["signature_algorithm"],
    )
    try:
        if isinstance(key, ec.EllipticCurvePublicKey):
            key.verify(signature, content, ec.ECDSA(algorithm))
        elif not isinstance(key, rsa.RSAPublicKey):
            return False
        elif scheme["algorithm"].native == "rsassa_pss":
            given = scheme["parameters"]
            mask = padding.MGF1(_hash(given["mask_gen_algorithm"]["parameters"], sha1_too=True))
            key.verify(
                signature,
                content,
                padding.PSS(mask, given["salt_length"].native),
                _hash(given["hash_algorithm"]),
            )
        else:
            key.verify(signature, content, padding.PKCS1v15(), algorithm)
    except InvalidSignature:
        return False
    return True


def sign(content: bytes, identity: Identity, *, pss: bool, digest: str) -> bytes:
    """A detached signature, which carries the certificate and its chain (RFC 8550, 2.3)."""
    hashing = _HASHES[digest]
    attributes = cms.CMSAttributes(
        [
            {"type": "content_type", "values": ["data"]},
            {"type": "message_digest", "values": [_digest(hashing, content)]},
        ]
    )
    scheme: dict[str, Any] = {"algorithm": "rsassa_pkcs1v15"}
    filling: padding.AsymmetricPadding = padding.PKCS1v15()
    if pss:
        parameters = _padding_parameters(digest) | {"salt_length": hashing.digest_size}
        scheme = {"algorithm": "rsassa_pss", "parameters": parameters}
        filling = padding.PSS(padding.MGF1(hashing), hashing.digest_size)
    info = {
        "version": "v1",
        "sid": _name(identity.certificate),
        "digest_algorithm": {"algorithm": digest},
        "signed_attrs": attributes,
        "signature_algorithm": scheme,
        "signature": identity.key.sign(attributes.dump(), filling, hashing),
    }
    signed = {
        "version": "v1",
        "digest_algorithms": [{"algorithm": digest}],
        "encap_content_info": {"content_type": "data"},
        "certificates": [
            asn1_x509.Certificate.load(der(each))
            for each in (identity.certificate, *identity.chain)
        ],
        "signer_infos": [info],
    }
    return bytes(cms.ContentInfo({"content_type": "signed_data", "content": signed}).dump())


def _recipient(certificate: x509.Certificate, secret: bytes, *, oaep: bool, digest: str) -> Any:
    key, hashing = certificate.public_key(), _HASHES[digest]
    assert isinstance(key, rsa.RSAPublicKey)
    filling = padding.OAEP(padding.MGF1(hashing), hashing, None) if oaep else padding.PKCS1v15()
    scheme = (
        {"algorithm": "rsaes_oaep", "parameters": _padding_parameters(digest)}
        if oaep
        else {"algorithm": "rsaes_pkcs1v15"}
    )
    info = {
        "version": "v0",
        "rid": _name(certificate),
        "key_encryption_algorithm": scheme,
        "encrypted_key": key.encrypt(secret, filling),
    }
    return cms.RecipientInfo({"ktri": info})


def encrypt(
    content: bytes, recipients: Sequence[x509.Certificate], *, oaep: bool, digest: str, cipher: str
) -> bytes:
    """`cipher` is a name such as "aes-256-cbc" or "aes-128-gcm". `digest` is for OAEP."""
    _, bits, mode = cipher.split("-")
    gcm = mode == "gcm"
    secret, nonce = os.urandom(int(bits) // 8), os.urandom(12 if gcm else 16)
    body: dict[str, Any] = {
        "version": "v0",
        "recipient_infos": [
            _recipient(each, secret, oaep=oaep, digest=digest) for each in recipients
        ],
    }
    if gcm:
        sealing = Cipher(algorithms.AES(secret), modes.GCM(nonce)).encryptor()
        hidden, body["mac"] = sealing.update(content) + sealing.finalize(), sealing.tag
        algorithm = {
            "algorithm": f"aes{bits}_gcm",
            "parameters": _GcmParameters({"nonce": nonce, "tag_length": 16}),
        }
    else:
        padder, hiding = (
            PKCS7(128).padder(),
            Cipher(algorithms.AES(secret), modes.CBC(nonce)).encryptor(),
        )
        hidden = hiding.update(padder.update(content) + padder.finalize()) + hiding.finalize()
        algorithm = {"algorithm": f"aes{bits}_cbc", "parameters": nonce}
    body["auth_encrypted_content_info" if gcm else "encrypted_content_info"] = {
        "content_type": "data",
        "content_encryption_algorithm": algos.EncryptionAlgorithm(algorithm),
        "encrypted_content": hidden,
    }
    kind = "authenticated_enveloped_data" if gcm else "enveloped_data"
    return bytes(cms.ContentInfo({"content_type": kind, "content": body}).dump())


def _secret(body: Any, identities: Sequence[Identity]) -> bytes:
    for info in (each.chosen for each in body["recipient_infos"] if each.name == "ktri"):
        for identity in (each for each in identities if _names(info["rid"], each.certificate)):
            scheme = info["key_encryption_algorithm"]
            filling: padding.AsymmetricPadding = padding.PKCS1v15()
            if scheme["algorithm"].native == "rsaes_oaep":
                given = scheme["parameters"] or algos.RSAESOAEPParams({})
                mask = padding.MGF1(_hash(given["mask_gen_algorithm"]["parameters"], sha1_too=True))
                filling = padding.OAEP(mask, _hash(given["hash_algorithm"], sha1_too=True), None)
            return identity.key.decrypt(info["encrypted_key"].native, filling)
    raise Broken("It is encrypted for a certificate that this office has no key for.")


def decrypt(data: bytes, identities: Sequence[Identity]) -> bytes:
    whole = cms.ContentInfo.load(data)
    body, gcm = whole["content"], whole["content_type"].native == "authenticated_enveloped_data"
    info = body["auth_encrypted_content_info" if gcm else "encrypted_content_info"]
    algorithm, hidden = info["content_encryption_algorithm"], info["encrypted_content"].native
    name = algorithm["algorithm"].native
    if not (name.startswith("aes") and name.endswith("_gcm" if gcm else "_cbc")):
        raise Broken(f"It is encrypted with {name}; AES in CBC or GCM is needed.")
    try:
        key = algorithms.AES(_secret(body, identities))
        if gcm:
            nonce = _GcmParameters.load(algorithm["parameters"].dump())["nonce"].native
            opening = Cipher(key, modes.GCM(nonce, body["mac"].native, _SHORTEST_TAG)).decryptor()
            if not isinstance(body["auth_attrs"], core.Void):
                opening.authenticate_additional_data(b"\x31" + body["auth_attrs"].dump()[1:])
            return opening.update(hidden) + opening.finalize()
        showing, unpadder = (
            Cipher(key, modes.CBC(algorithm["parameters"].native)).decryptor(),
            PKCS7(128).unpadder(),
        )
        return unpadder.update(showing.update(hidden) + showing.finalize()) + unpadder.finalize()
    except (ValueError, InvalidTag):
        raise Broken("It cannot be decrypted; it may have been altered.") from None
