"""Transfers, resales, and how holders split their rights between areas."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import Connection, Date, ForeignKey, Index, Integer, Text

from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, MINUTE, Interval, at, day_of
from gateway.store import rights
from gateway.store.columns import DIRECTION, INSTANT, PROFILE, RUNS
from gateway.store.rows import Rows, key, optional, required
from gateway.store.statements import memory


class State(StrEnum):
    PENDING = "pending"
    DONE = "done"
    DECLINED = "declined"
    LAPSED = "lapsed"
    WITHDRAWN = "withdrawn"
    HANDED_BACK = "handed-back"
    LOST = "lost"


@dataclass(frozen=True, kw_only=True)
class Transfer:
    """While it is pending, its MW stay the holder's, but can be neither nominated nor traded."""

    id: int
    holder: str
    beneficiary: str
    cai: str
    document: str
    series: str
    schema_version: str
    start: datetime
    end: datetime
    mw: Profile
    noticed_at: datetime
    lapses_at: datetime
    answer_version: str | None = None
    state: str = State.PENDING
    completed_in: int | None = None  # a step of the journal

    @property
    def span(self) -> Interval:
        """The time of its notice, without the days of 0 MW at either end."""
        moved = self.mw.span
        first_day, last_day = day_of(moved.start), day_of(moved.end - MINUTE)
        return Interval(max(self.start, at(first_day)), min(self.end, at(last_day + DAY)))


TRANSFERS = Rows(
    "transfers",
    Transfer,
    key("id", Integer),
    required("holder", Text, ForeignKey("parties.eic")),
    required("beneficiary", Text, ForeignKey("parties.eic")),
    required("cai", Text, ForeignKey("rights.cai")),
    required("document", Text),
    required("series", Text),
    required("schema_version", Text),
    required("start", INSTANT),
    required("end", INSTANT),
    required("mw", PROFILE),
    required("noticed_at", INSTANT),
    required("lapses_at", INSTANT),
    optional("answer_version", Text),
    optional("completed_in", Integer),
    required("state", Text),
    Index(None, "cai", "holder", "state"),
    Index(None, "holder", "document"),
)


def on_notice(db: Connection, cai: str, holder: str) -> Profile:
    pending = TRANSFERS.all(db, cai=cai, holder=holder, state=State.PENDING)
    return Profile.total(transfer.mw for transfer in pending)


def free(
    db: Connection, cai: str, holder: str, span: Interval, *, lapsed_too: bool = False
) -> Profile:
    """What a holder may nominate or trade; `lapsed_too` gives what it could until the gate."""
    key = "free", cai, holder, span, lapsed_too
    known, unchanged = memory(db, "movements"), memory(db, "transfers")
    if key not in known or key not in unchanged:
        moves = rights.movements(db, cai, span)
        counted = [move for move in moves if not (lapsed_too and move.target == rights.LAPSED)]
        held = rights.balance(counted, holder, span)
        known[key] = unchanged[key] = (held - on_notice(db, cai, holder)).positive()
        if lapsed_too and len(counted) == len(moves):
            known[*key[:-1], False] = unchanged[*key[:-1], False] = known[key]
    found: Profile = known[key]
    return found


@dataclass(frozen=True, kw_only=True)
class Resale:
    """MW returned to a monthly `auction`, or to the daily auction of one `day`."""

    id: int
    holder: str
    cai: str
    direction: Direction
    document: str
    series: str
    auction: str | None
    day: date | None
    asked: Profile
    mw: Profile
    deadline: datetime
    state: str = State.PENDING


RESALES = Rows(
    "resales",
    Resale,
    key("id", Integer),
    required("holder", Text, ForeignKey("parties.eic")),
    required("cai", Text, ForeignKey("rights.cai")),
    required("direction", DIRECTION),
    required("document", Text),
    required("series", Text),
    optional("auction", Text),
    optional("day", Date),
    required("asked", PROFILE),
    required("mw", PROFILE),
    required("deadline", INSTANT),
    required("state", Text),
    Index(None, "auction"),
    Index(None, "day", "direction"),
    Index(None, "holder", "document"),
)


@dataclass(frozen=True, kw_only=True)
class Split:
    """The MW of a holding that go to one area other than its zone's first."""

    holder: str
    document: str
    series: str
    cai: str
    area: str
    runs: tuple[Run, ...]
    deadline: datetime
    step: int


SPLITS = Rows(
    "splits",
    Split,
    key("holder", Text, ForeignKey("parties.eic")),
    key("document", Text),
    key("series", Text),
    required("cai", Text, ForeignKey("rights.cai")),
    required("area", Text),
    required("runs", RUNS),
    required("deadline", INSTANT),
    required("step", Integer),
    Index(None, "cai", "holder"),
)
