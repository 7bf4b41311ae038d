"""The register of parties."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import Boolean, Connection, Date, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.errors import Refusal
from gateway.store.columns import EURO, INSTANT, TEXTS
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True)
class Party:
    """`admitted` and `guarantee` hold on every border, unless an admission says otherwise."""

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
    guarantee_stated: bool = False
    balance_group_in: tuple[str, ...] = ()
    certificates: tuple[str, ...] = ()
    fallback: str | None = None
    dialect: str = "cim"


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
    required("guarantee_stated", Boolean),
    required("balance_group_in", TEXTS),
    required("certificates", TEXTS),
    optional("fallback", Text),
    required("dialect", Text),
    UniqueConstraint("email"),
)


@dataclass(frozen=True, kw_only=True)
class Server:
    """A party's own SFTP server. With `direct`, files are written under their final name."""

    party: str
    host: str
    port: int
    user: str
    host_key: str
    deliver_to: str | None
    collect_from: str | None
    direct: bool = False


SERVERS = Rows(
    "servers",
    Server,
    key("party", Text, ForeignKey("parties.eic")),
    required("host", Text),
    required("port", Integer),
    required("user", Text),
    required("host_key", Text),
    optional("deliver_to", Text),
    optional("collect_from", Text),
    required("direct", Boolean),
)


class Standing(StrEnum):
    NONE = "none"
    APPLIED = "applied"
    ADMITTED = "admitted"
    REFUSED = "refused"
    SUSPENDED = "suspended"
    EXCLUDED = "excluded"
    DEREGISTERED = "deregistered"


BARRED = (Standing.SUSPENDED, Standing.EXCLUDED)


@dataclass(frozen=True, kw_only=True)
class Admission:
    """A party's standing on one border. `met` are the requirements that it has shown to meet.

    A bar `for_debt_to` a TSO ends once the party has paid, and has the `guarantee_needed`.
    """

    party: str
    border: str
    standing: str
    since: datetime
    met: tuple[str, ...] = ()
    reason: str | None = None
    until: datetime | None = None
    for_debt_to: str | None = None
    guarantee_needed: Decimal = Decimal(0)


ADMISSIONS = Rows(
    "admissions",
    Admission,
    key("party", Text, ForeignKey("parties.eic")),
    key("border", Text),
    required("standing", Text),
    required("since", INSTANT),
    required("met", TEXTS),
    optional("reason", Text),
    optional("until", INSTANT),
    optional("for_debt_to", Text),
    required("guarantee_needed", EURO),
)


@dataclass(frozen=True)
class Collateral:
    """A party's guarantee with one collecting TSO, its last day, and what has been drawn.

    `drawn_general` is what this TSO has drawn from the guarantee that counts everywhere.
    """

    party: str
    book: str
    guarantee: Decimal = Decimal(0)
    expires: date | None = None
    drawn: Decimal = Decimal(0)
    drawn_general: Decimal = Decimal(0)


COLLATERAL = Rows(
    "collateral",
    Collateral,
    key("party", Text, ForeignKey("parties.eic")),
    key("book", Text, ForeignKey("parties.eic")),
    required("guarantee", EURO),
    optional("expires", Date),
    required("drawn", EURO),
    required("drawn_general", EURO),
)


@dataclass(frozen=True, kw_only=True)
class Arrangement:
    """From `start` up to `end`, `nominator` sends the holder's schedules to one side."""

    holder: str
    border: str
    zone: str
    start: date
    end: date | None
    nominator: str
    kind: str


ARRANGEMENTS = Rows(
    "arrangements",
    Arrangement,
    key("holder", Text, ForeignKey("parties.eic")),
    key("border", Text),
    key("zone", Text),
    key("start", Date),
    optional("end", Date),
    required("nominator", Text, ForeignKey("parties.eic")),
    required("kind", Text),
    Index(None, "nominator"),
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


def known(db: Connection, eic: str) -> Party:
    """The party with this code, which an operator has named."""
    party = PARTIES.first(db, eic=eic)
    if party is None:
        raise Refusal(f"{eic} is not a party. Add it first with `gateway party add`.")
    return party
