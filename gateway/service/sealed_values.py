"""Secrets that all nodes of an office must share, kept encrypted in its database.

Each is sealed with another secret that the nodes have outside the database. So a copy of the
database gives none away, and a value is out of use as soon as that other secret is replaced.
"""

import base64
import hmac
import os

from gateway.store import meta
from gateway.store.database import Database

_NONCE_BYTES = 12


class SealedValue:
    """One value, found by its `purpose` and the random `secret` that seals it."""

    def __init__(self, database: Database, purpose: str, secret: bytes) -> None:
        from cryptography.hazmat.primitives.ciphers.aead import AESGCM

        self._database = database
        self._cipher = AESGCM(hmac.digest(secret, f"key of {purpose}".encode(), "sha256"))
        label = hmac.digest(secret, f"name of {purpose}".encode(), "sha256").hex()[:16]
        self._name = f"sealed {purpose} {label}"

    def get(self) -> bytes | None:
        with self._database.reading() as db:
            stored = meta.get(db, self._name)
        if stored is None:
            return None
        sealed = base64.b64decode(stored)
        return self._cipher.decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], None)

    def put(self, value: bytes) -> None:
        nonce = os.urandom(_NONCE_BYTES)
        sealed = nonce + self._cipher.encrypt(nonce, value, None)
        with self._database.writing() as db:
            meta.put(db, self._name, base64.b64encode(sealed).decode())
