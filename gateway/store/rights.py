"""The ledger of rights: MW move between accounts, and a holding is the sum of its movements."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import (
    Boolean,
    Connection,
    ForeignKey,
    Index,
    Integer,
    Select,
    Text,
    bindparam,
    select,
)

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction
from gateway.market.time import Horizon, Interval
from gateway.store.columns import DIRECTION, HORIZON, INSTANT, PROFILE
from gateway.store.rows import Rows, key, required
from gateway.store.statements import Statement, memory

# The accounts that are not a party's EIC.
AUCTIONED = "auction"
CURTAILED = "curtailed"
FORFEITED = "forfeited"
LAPSED = "not-nominated"
RESOLD = "resold"
OFFICE_ACCOUNTS = (AUCTIONED, CURTAILED, FORFEITED, LAPSED, RESOLD)


@dataclass(frozen=True, kw_only=True)
class Right:
    """What one party won in one auction. `unpaid` is 1 in the months that it has yet to pay."""

    cai: str
    auction: str
    buyer: str
    direction: Direction
    horizon: Horizon
    start: datetime
    end: datetime
    usable: bool
    unpaid: Profile = field(default_factory=Profile)

    @property
    def interval(self) -> Interval:
        return Interval(self.start, self.end)

    def paid_part(self, holder: str, mw: Profile) -> Profile:
        """What a holder may use of these MW. Only paid MW can have gone to another."""
        if not self.usable:
            return Profile()
        return mw - mw.where(self.unpaid) if self.unpaid and holder == self.buyer else mw


RIGHTS = Rows(
    "rights",
    Right,
    key("cai", Text),
    required("auction", Text, ForeignKey("auctions.id")),
    required("buyer", Text, ForeignKey("parties.eic")),
    required("direction", DIRECTION),
    required("horizon", HORIZON),
    required("start", INSTANT),
    required("end", INSTANT),
    required("usable", Boolean),
    required("unpaid", PROFILE),
    Index(None, "direction", "end"),
    Index(None, "auction"),
)


@dataclass(frozen=True)
class Movement:
    """`start` and `end` are those of its MW."""

    id: int
    cai: str
    source: str
    target: str
    start: datetime
    end: datetime
    mw: Profile
    step: int
    cause: str


MOVEMENTS = Rows(
    "movements",
    Movement,
    key("id", Integer),
    required("cai", Text, ForeignKey("rights.cai")),
    required("source", Text),
    required("target", Text),
    required("start", INSTANT),
    required("end", INSTANT),
    required("mw", PROFILE),
    required("step", Integer),
    required("cause", Text),
    Index(None, "cai", "end"),
    Index(None, "cai", "target"),
    Index(None, "cause"),
    Index(None, "target", "end"),
)
# An EIC is digits and capitals, and so sorts before the office's accounts.
_HOLDERS = Statement(
    select(MOVEMENTS.c.target)
    .where(MOVEMENTS.c.cai == bindparam("cai"), MOVEMENTS.c.target < min(OFFICE_ACCOUNTS))
    .distinct()
    .order_by(MOVEMENTS.c.target)
)


@dataclass(frozen=True)
class Holding:
    right: Right
    holder: str
    mw: Profile


def move(
    db: Connection, step: int, cai: str, source: str, target: str, mw: Profile, cause: str
) -> None:
    move_all(db, step, [(cai, source, mw)], target, cause)


def move_all(
    db: Connection, step: int, parts: Iterable[tuple[str, str, Profile]], target: str, cause: str
) -> None:
    """Each part is a CAI, its source and its MW."""
    if moving := [part for part in parts if part[2]]:
        rows = [
            Movement(number, cai, source, target, mw.span.start, mw.span.end, mw, step, cause)
            for number, (cai, source, mw) in enumerate(moving, MOVEMENTS.next(db))
        ]
        MOVEMENTS.add_all(db, rows)


def movements(db: Connection, cai: str, span: Interval) -> list[Movement]:
    return MOVEMENTS.during(db, span, cai=cai)


def balances(moves: Iterable[Movement], span: Interval) -> dict[str, Profile]:
    """Every account that the movements touch, with its MW."""
    parts: dict[str, list[Profile]] = defaultdict(list)
    for movement in moves:
        mw = movement.mw.within(span)
        parts[movement.source].append(-mw)
        parts[movement.target].append(mw)
    return {account: Profile.total(each) for account, each in parts.items()}


def balance(moves: Sequence[Movement], account: str, span: Interval) -> Profile:
    received = Profile.total(move.mw.within(span) for move in moves if move.target == account)
    return received - Profile.total(
        move.mw.within(span) for move in moves if move.source == account
    )


def in_force(db: Connection, direction: Direction, span: Interval) -> list[Right]:
    return RIGHTS.during(db, span, direction=direction)


def holdings(db: Connection, direction: Direction, span: Interval) -> list[Holding]:
    such = cais(direction).where(RIGHTS.c.end > span.start, RIGHTS.c.start < span.end)
    overlap = (MOVEMENTS.c.end > span.start, MOVEMENTS.c.start < span.end)
    moves: dict[str, list[Movement]] = defaultdict(list)
    for movement in MOVEMENTS.all(db, MOVEMENTS.c.cai.in_(such), *overlap):
        moves[movement.cai].append(movement)
    return [
        Holding(right, name, balance(moves[right.cai], name, span))
        for right in in_force(db, direction, span)
        for name in dict.fromkeys(movement.target for movement in moves[right.cai])
        if name not in OFFICE_ACCOUNTS
    ]


def held(db: Connection, cai: str, holder: str, span: Interval) -> Profile:
    return balance(movements(db, cai, span), holder, span)


def holders(db: Connection, cai: str) -> list[str]:
    """Every party that has ever held a part of this right."""
    known, key = memory(db, "movements"), ("holders", cai)
    if key not in known:
        wanted = {"cai": cai}
        known[key] = _HOLDERS.rows(db, wanted, only=(MOVEMENTS.table, wanted))
    return [name for (name,) in known[key]]


def cais(direction: Direction) -> Select[str]:
    return select(RIGHTS.c.cai).filter_by(direction=direction)
