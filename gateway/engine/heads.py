"""A signed head: the office's word that a journal entry has a certain hash.

That hash covers all entries before it. Once a head has left the office, nobody can rewrite those
entries unnoticed, not even the office.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from sqlalchemy import Connection

from gateway.engine import ssh_signature
from gateway.engine.ssh_signature import BEGIN, END
from gateway.store.blobs import BLOBS
from gateway.store.heads import HEADS
from gateway.store.journal import JOURNAL, Entry

PURPOSE = "tieline-journal"
_TITLE = "Tieline journal head"
_HEAD = re.compile(
    rf"(?P<statement>{_TITLE}\n"
    r"office: (?P<office>\S{16})\n"
    r"entry: (?P<entry>[0-9]{1,9})\n"
    r"hash: (?P<hash>[0-9a-f]{64})\n"
    r"signed: (?P<signed>\S{1,40})\n"
    r"(?:auction: (?P<auction>.{1,200})\n)?"
    r"(?:publication: (?P<publication>[0-9a-f]{64})\n)?)"
    rf"(?P<signature>{BEGIN}\n[A-Za-z0-9+/=\n]{{1,1000}}{END})"
)


@dataclass(frozen=True)
class Head:
    """`key` is None if the signature does not hold. `publication` is a document's SHA-256."""

    office: str
    entry: int
    hash: str
    signed: str
    auction: str | None
    publication: str | None
    key: Ed25519PublicKey | None


def write(
    key: Ed25519PrivateKey,
    office: str,
    entry: Entry,
    now: datetime,
    auction: str | None = None,
    publication: str | None = None,
) -> str:
    """The text of a signed head."""
    fields = {
        "office": office,
        "entry": entry.seq,
        "hash": entry.hash,
        "signed": f"{now:%Y-%m-%dT%H:%M:%SZ}",
        "auction": auction,
        "publication": publication,
    }
    lines = [f"{name}: {value}\n" for name, value in fields.items() if value]
    statement = "".join([f"{_TITLE}\n", *lines])
    return statement + ssh_signature.sign(key, PURPOSE, statement.encode())


def read(text: str) -> list[Head]:
    """The heads in a text, such as a TSO's notice. If one is mangled, this raises ValueError."""
    lines = text.replace("\N{NO-BREAK SPACE}", " ").splitlines()  # as a mail program may leave it
    text = "\n".join(line.strip() for line in lines if line.strip())
    heads = []
    for found in _HEAD.finditer(text):
        key = ssh_signature.signer(found["signature"], PURPOSE, found["statement"].encode())
        office, entry, *rest = found.group(
            "office", "entry", "hash", "signed", "auction", "publication"
        )
        entry_hash, signed, auction, publication = rest
        heads.append(Head(office, int(entry), entry_hash, signed, auction, publication, key))
    if not heads:
        raise ValueError(f"it holds no whole signed head, from `{_TITLE}` to `{END}`")
    if len(heads) < max(text.count(_TITLE), text.count(BEGIN)):
        raise ValueError("one of its signed heads is incomplete or mangled")
    return heads


def contradiction(db: Connection, head: Head) -> str | None:
    """What the stored journal says against a head. The chain itself is checked by the audit."""
    name = f"The head signed at {head.signed}"
    if head.key is None:
        return f"{name} was altered: its signature does not hold."
    entry = JOURNAL.first(db, seq=head.entry)
    if entry is None:
        return f"{name} names entry {head.entry}, but the journal ends before it."
    if entry.hash != head.hash:
        return (
            f"{name} gives entry {head.entry} another hash. "
            "The journal up to that entry is not what it was."
        )
    if head.publication and not BLOBS.count(db, sha=head.publication):
        return f"{name} names a publication of {head.auction} that the office no longer has."
    return None


def check_stored(db: Connection) -> Iterator[str]:
    """The office's own copies of its heads fit the journal. The first that does not says enough."""
    for stored in HEADS.all(db):
        problem = contradiction_of_text(db, stored.text)
        if problem:
            yield problem
            return


def contradiction_of_text(db: Connection, text: str) -> str | None:
    """The same for the text of a stored head."""
    try:
        (head,) = read(text)
    except ValueError:
        return "A stored head of the journal was altered."
    return contradiction(db, head)
