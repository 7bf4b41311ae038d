"""The host keys of the office's SFTP server: Ed25519, and ECDSA and RSA for older clients."""

from pathlib import Path

import paramiko

from gateway.channels.ssh_keys import KeyType, create_key_pair, new_private_key, write_key_pair
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.service.sealed_values import SealedValue
from gateway.store.database import Database

_FURTHER_TYPES: tuple[KeyType, ...] = ("ecdsa", "rsa")
_CLASSES: dict[KeyType, type[paramiko.PKey]] = {
    "ed25519": paramiko.Ed25519Key,
    "ecdsa": paramiko.ECDSAKey,
    "rsa": paramiko.RSAKey,
}


def ensure(home: Home, database: Database) -> list[paramiko.PKey]:
    """Make the keys that are missing, and return all three.

    The further keys are also kept in the database, sealed with the Ed25519 key. So every node that
    has this key shows the same further keys, whichever node has made them.
    """
    with database.lock("host-keys"):
        if not home.host_key.exists():
            create_key_pair(home.host_key)
        main_key = _load(home, "ed25519")
        # An Ed25519 signature is always the same, and only the key's holder can make it.
        secret = main_key.sign_ssh_data(b"Tieline's further host keys").asbytes()
        for kind in _FURTHER_TYPES:
            path, shared = _path(home, kind), SealedValue(database, f"{kind} host key", secret)
            if not path.exists():
                write_key_pair(path, shared.get() or new_private_key(kind))
            if shared.get() is None:
                _load(home, kind)  # a damaged key must not spread
                shared.put(path.read_bytes())
    return existing(home)


def existing(home: Home) -> list[paramiko.PKey]:
    """The Ed25519 key, and those of the further keys that have been made."""
    further = [_load(home, kind) for kind in _FURTHER_TYPES if _path(home, kind).exists()]
    return [_load(home, "ed25519"), *further]


def _path(home: Home, kind: KeyType) -> Path:
    return home.data / f"ssh_host_{kind}_key"


def _load(home: Home, kind: KeyType) -> paramiko.PKey:
    path = _path(home, kind)
    try:
        return _CLASSES[kind].from_private_key_file(str(path))
    except (OSError, ValueError, paramiko.SSHException):
        advice = "delete it, and `gateway serve` writes it again"
        if kind == "ed25519":
            advice = "delete it to get a new one, which the parties must then be given"
        raise Refusal(
            f"{path} is not a readable {kind} private key. Restore it from a backup, or {advice}."
        ) from None
