"""Parties' public keys and the server's host key."""

from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    PublicFormat,
    load_ssh_public_key,
)

from gateway.errors import Refusal
from gateway.files import read_text, write_whole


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
    key = ed25519.Ed25519PrivateKey.generate()
    public = key.public_key().public_bytes(Encoding.OpenSSH, PublicFormat.OpenSSH)
    write_whole(path.with_name(f"{path.name}.pub"), public + b"\n")
    private = key.private_bytes(Encoding.PEM, PrivateFormat.OpenSSH, NoEncryption())
    write_whole(path, private, mode=0o600)
