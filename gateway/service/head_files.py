"""Holding the journal against signed heads that someone has kept outside the office."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from gateway.config.office import Config
from gateway.engine import heads, ssh_signature
from gateway.errors import Refusal
from gateway.files import read_text
from gateway.service.head_signing import signing_key
from gateway.store import restores


class Checked(NamedTuple):
    """`key` is the fingerprint of the head's signer. `own_key` says that it is the office's."""

    file: str
    entry: int
    signed: str
    auction: str | None
    key: str | None
    own_key: bool
    problem: str | None


def check(db: Connection, config: Config, files: Sequence[Path]) -> list[Checked]:
    """Check each head in the files.

    One that another key has signed is checked too, as an office could swap its key to disown it.
    """
    own = signing_key(config.home)
    own_key = ssh_signature.fingerprint(own.public_key()) if own else None
    checked = []
    for file in files:
        for head in _read(file, config.file.office.eic):
            key = ssh_signature.fingerprint(head.key) if head.key else None
            problem = heads.contradiction(db, head)
            if problem and key and restores.has_been_restored(db):
                problem += " The office was restored from a backup, and lacks what came after that."
            is_own = key is not None and key == own_key
            checked.append(
                Checked(str(file), head.entry, head.signed, head.auction, key, is_own, problem)
            )
    return checked


def _read(file: Path, office: str) -> list[heads.Head]:
    try:
        found = heads.read(read_text(file, escape=True))
    except ValueError as error:
        raise Refusal(f"{file}: {error}.") from None
    for head in found:
        if head.key and head.office != office:
            raise Refusal(f"{file} is a head of the office {head.office}. This is {office}.")
    return found
