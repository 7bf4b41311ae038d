"""The register of parties."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import Boolean, Connection, Text, UniqueConstraint

from gateway.store.columns import EURO, TEXTS
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True)
class Party:
    eic: str
    name: str
    tso: bool = False
    admitted: bool = False
    guarantee: Decimal = Decimal(0)
    related_to: tuple[str, ...] = ()
    acts_for: tuple[str, ...] = ()
    channel: str = "folder"
    email: str | None = None
    unsigned_mail: bool = False
    ssh_keys: tuple[str, ...] = ()


PARTIES = Rows(
    "parties",
    Party,
    key("eic", Text),
    required("name", Text),
    required("tso", Boolean),
    required("admitted", Boolean),
    required("guarantee", EURO),
    required("related_to", TEXTS),
    required("acts_for", TEXTS),
    required("channel", Text),
    optional("email", Text),
    required("unsigned_mail", Boolean),
    required("ssh_keys", TEXTS),
    UniqueConstraint("email"),
)


def groups(db: Connection) -> dict[str, frozenset[str]]:
    """Each party with all its related companies. The relation is mutual and passes along."""
    parties = PARTIES.all(db)
    group = {party.eic: frozenset([party.eic]) for party in parties}
    for party in parties:
        for other in party.related_to:
            joined = group[party.eic] | group[other]
            group.update(dict.fromkeys(joined, joined))
    return group
