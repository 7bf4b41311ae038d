"""The ledger of rights: MW move between accounts, and a holding is the sum of its movements."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from sqlalchemy import Boolean, Connection, ForeignKey, Index, Integer, Select, Text, select

from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction
from gateway.market.time import Horizon, Interval
from gateway.store.columns import DIRECTION, HORIZON, INSTANT, NUMBER
from gateway.store.rows import Rows, key, required

# The accounts that are not a party's EIC.
AUCTIONED = "auction"
CURTAILED = "curtailed"
LAPSED = "not-nominated"
RESOLD = "resold"
OFFICE_ACCOUNTS = (AUCTIONED, CURTAILED, LAPSED, RESOLD)


@dataclass(frozen=True, kw_only=True)
class Right:
    """What one party won in one auction."""

    cai: str
    auction: str
    buyer: str
    direction: Direction
    horizon: Horizon
    start: datetime
    end: datetime
    usable: bool

    @property
    def interval(self) -> Interval:
        return Interval(self.start, self.end)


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
    Index(None, "direction", "end"),
    Index(None, "auction"),
)


@dataclass(frozen=True)
class Movement:
    id: int
    cai: str
    source: str
    target: str
    start: datetime
    end: datetime
    mw: Decimal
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
    required("mw", NUMBER),
    required("step", Integer),
    required("cause", Text),
    Index(None, "cai", "end"),
    Index(None, "cause"),
)


@dataclass(frozen=True)
class Holding:
    right: Right
    holder: str
    mw: Profile


def move(
    db: Connection, step: int, cai: str, source: str, target: str, mw: Profile, cause: str
) -> None:
    for run in mw.runs:
        MOVEMENTS.add(db, Movement(MOVEMENTS.next(db), cai, source, target, *run, step, cause))


def movements(db: Connection, cai: str, span: Interval) -> list[Movement]:
    return MOVEMENTS.all(db, MOVEMENTS.c.end > span.start, MOVEMENTS.c.start < span.end, cai=cai)


def balances(moves: Iterable[Movement], span: Interval) -> dict[str, Profile]:
    """Every account that the movements touch, with its MW."""
    parts: dict[str, list[Profile]] = defaultdict(list)
    for movement in moves:
        mw = Profile((Run(movement.start, movement.end, movement.mw),))
        parts[movement.source].append(-mw)
        parts[movement.target].append(mw)
    return {account: Profile.total(each).within(span) for account, each in parts.items()}


def holdings_of(db: Connection, right: Right, span: Interval) -> list[Holding]:
    accounts = balances(movements(db, right.cai, span), span)
    return [
        Holding(right, name, mw) for name, mw in accounts.items() if name not in OFFICE_ACCOUNTS
    ]


def in_force(db: Connection, direction: Direction, span: Interval) -> list[Right]:
    return RIGHTS.all(db, RIGHTS.c.end > span.start, RIGHTS.c.start < span.end, direction=direction)


def holdings(db: Connection, direction: Direction, span: Interval) -> list[Holding]:
    return [
        each for right in in_force(db, direction, span) for each in holdings_of(db, right, span)
    ]


def held(db: Connection, cai: str, holder: str, span: Interval) -> Profile:
    return balances(movements(db, cai, span), span).get(holder, Profile())


def holders(db: Connection, cai: str) -> list[str]:
    """Every party that has ever held a part of this right."""
    targets = db.scalars(select(MOVEMENTS.c.target).filter_by(cai=cai).distinct())
    return sorted(name for name in targets if name not in OFFICE_ACCOUNTS)


def cais(direction: Direction) -> Select[str]:
    return select(RIGHTS.c.cai).filter_by(direction=direction)
