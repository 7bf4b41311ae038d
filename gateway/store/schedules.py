"""The schedules in force, and what the TSOs were last told of them."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Boolean, Date, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate
from gateway.store.columns import DIRECTION, GATE, JSON, PROFILE
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """The header of the last accepted revision."""

    id: int
    party: str
    receiver: str
    document: str
    day: date
    revision: int
    schema_version: str
    domain: str
    process: str


SCHEDULES = Rows(
    "schedules",
    Schedule,
    key("id", Integer),
    required("party", Text, ForeignKey("parties.eic")),
    required("receiver", Text),
    required("document", Text),
    required("day", Date),
    required("revision", Integer),
    required("schema_version", Text),
    required("domain", Text),
    required("process", Text),
    UniqueConstraint("party", "receiver", "document"),
    Index(None, "party", "day"),
)


@dataclass(frozen=True, kw_only=True)
class Nomination:
    """One series of a schedule.

    A `leading` series decides what flows; any other is the other side's programme, which is only
    matched against it. `sent` is the last accepted values and `standing` what counts after
    curtailment or matching. It is `final` once its gate has closed.
    """

    schedule: int
    series: str
    position: int
    version: int
    party: str
    day: date
    border: str
    direction: Direction
    leading: bool
    gate: Gate
    cai: str | None
    contract: str | None
    aggregation: str | None
    minutes: int
    sent: Profile
    standing: Profile
    final: bool


NOMINATIONS = Rows(
    "nominations",
    Nomination,
    key("schedule", Integer, ForeignKey("schedules.id")),
    key("series", Text),
    required("position", Integer),
    required("version", Integer),
    required("party", Text, ForeignKey("parties.eic")),
    required("day", Date),
    required("border", Text),
    required("direction", DIRECTION),
    required("leading", Boolean),
    required("gate", GATE),
    optional("cai", Text, ForeignKey("rights.cai")),
    optional("contract", Text),
    optional("aggregation", Text),
    required("minutes", Integer),
    required("sent", PROFILE),
    required("standing", PROFILE),
    required("final", Boolean),
    Index(None, "day", "border"),
    Index(None, "party", "day"),
)
AS_SENT = (NOMINATIONS.c.schedule, NOMINATIONS.c.position)


@dataclass(frozen=True)
class NettedFile:
    """`series` holds the version and a digest of each series, by its id."""

    border: str
    day: date
    revision: int
    series: dict[str, tuple[int, str]]


NETTED_FILES = Rows(
    "netted_files",
    NettedFile,
    key("border", Text),
    key("day", Date),
    key("revision", Integer),
    required("series", JSON),
)
