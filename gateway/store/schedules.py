"""The schedules in force, and what the TSOs were last told of them."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Boolean, Date, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate
from gateway.store.columns import DIRECTION, GATE, JSON, PROFILE, TEXTS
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

    `party` sent it for `holder`, to a `tso` or else to the office, and `counterpart` sends the
    other side. `areas` are those that it names where they are not the first of their zones.

    `sent` is the last accepted values, `own` what the right leaves of them, and `standing` what
    counts after matching. The `leading` series add up to what flows; the others are the second
    side or a netted programme. An `implied` series is a programme's use of a daily right. A series
    is `final` once its gate has closed.
    """

    schedule: int
    series: str
    position: int
    version: int
    party: str
    holder: str
    counterpart: str
    tso: str | None
    day: date
    border: str
    direction: Direction
    areas: tuple[str, ...]
    leading: bool
    gate: Gate
    cai: str | None
    contract: str | None
    aggregation: str | None
    minutes: int
    sent: Profile
    own: Profile
    standing: Profile
    final: bool
    implied: bool = False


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
    required("holder", Text),
    required("counterpart", Text),
    optional("tso", Text),
    required("areas", TEXTS),
    required("own", PROFILE),
    required("implied", Boolean),
    Index(None, "cai", "holder", "day"),
    Index(None, "holder", "day"),
    Index(None, "counterpart", "day"),
    Index(None, "day", "border"),
    Index(None, "party", "day"),
)
AS_SENT = (NOMINATIONS.c.schedule, NOMINATIONS.c.position)


@dataclass(frozen=True)
class Overrun:
    """A schedule that was rejected as above the right, and has not been followed by a valid one."""

    party: str
    receiver: str
    day: date
    holder: str
    direction: Direction
    gate: Gate


OVERRUNS = Rows(
    "overruns",
    Overrun,
    key("day", Date),
    key("holder", Text, ForeignKey("parties.eic")),
    key("direction", DIRECTION),
    key("gate", GATE),
    key("party", Text, ForeignKey("parties.eic")),
    key("receiver", Text),
)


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
