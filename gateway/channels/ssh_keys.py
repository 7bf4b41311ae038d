"""Parties' public keys and the office's own key pairs."""

from pathlib import Path
from typing import Literal

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    PublicFormat,
    load_ssh_private_key,
    load_ssh_public_key,
)

from gateway.errors import Refusal
from gateway.files import read_text, write_whole

KeyType = Literal["ed25519", "ecdsa", "rsa"]


def read_public_keys(path: Path) -> list[str]:
    """The keys of an OpenSSH `.pub` or `authorized_keys` file, each as `type base64`."""
    text = read_text(path, escape=True)
    if "PRIVATE KEY" in text or text.startswith("PuTTY-User-Key-File"):
        raise Refusal(f"{path} is a private key. Ask the party for its public key, the .pub file.")
    keys = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            key = load_ssh_public_key(" ".join(line.split()[:2]).encode())
        except (ValueError, UnsupportedAlgorithm):
            raise Refusal(
                f"{path}, line {number}: not an OpenSSH public key such as `ssh-ed25519 AAAA...`. "
                "`ssh-keygen -i -f FILE` converts one that PuTTY exported."
            ) from None
        strong_rsa = isinstance(key, rsa.RSAPublicKey) and key.key_size >= 2048
        if not (
            strong_rsa or isinstance(key, ed25519.Ed25519PublicKey | ec.EllipticCurvePublicKey)
        ):
            raise Refusal(f"{path}, line {number}: use Ed25519, ECDSA, or RSA from 2048 bits.")
        keys.append(key.public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH).decode())
    if not keys:
        raise Refusal(f"{path} holds no public key.")
    return keys


def create_key_pair(path: Path) -> None:
    """An Ed25519 key at `path`, and its public half beside it as `.pub`."""
    write_key_pair(path, new_private_key("ed25519"))


def new_private_key(kind: KeyType) -> bytes:
    """A new key in OpenSSH's format."""
    key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey | ed25519.Ed25519PrivateKey
    if kind == "rsa":
        key = rsa.generate_private_key(65537, 3072)
    elif kind == "ecdsa":
        key = ec.generate_private_key(ec.SECP256R1())
    else:
        key = ed25519.Ed25519PrivateKey.generate()
    return key.private_bytes(Encoding.PEM, PrivateFormat.OpenSSH, NoEncryption())


def write_key_pair(path: Path, private: bytes) -> None:
    """Write a private key to `path`, and its public half beside it as `.pub`."""
    key = load_ssh_private_key(private, None)
    public = key.public_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH)
    write_whole(path.with_name(f"{path.name}.pub"), public + b"\n")
    write_whole(path, private, mode=0o600)
