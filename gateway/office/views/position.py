"""One party's position by month of delivery: what it holds, has nominated, pays and earns."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from sqlalchemy import Connection, func, select

from gateway.market.profile import ZERO, Profile
from gateway.market.rulebook import Direction
from gateway.market.time import Interval, add_months, at, day_of
from gateway.office.accounts import charges
from gateway.store import rights
from gateway.store.columns import EURO
from gateway.store.invoices import CHARGES
from gateway.store.rights import MOVEMENTS, RIGHTS
from gateway.store.schedules import NOMINATIONS


def _amounts() -> dict[str, Decimal]:
    return defaultdict(Decimal)


@dataclass
class Position:
    """One direction in one month.

    `moved` has the MWh that came from each of the office's accounts, less those that went there.
    Those from and to other parties stand under "". `charged` has the EUR before VAT by kind of
    charge; a credit is negative. `nominated` is the MWh that the gates have confirmed.
    """

    month: date
    direction: Direction
    moved: dict[str, Decimal] = field(default_factory=_amounts)
    charged: dict[str, Decimal] = field(default_factory=_amounts)
    nominated: Decimal = ZERO

    @property
    def bought(self) -> Decimal:
        return self.moved[rights.AUCTIONED]

    @property
    def transferred(self) -> Decimal:
        """The MWh received from other parties, less those given to them."""
        return self.moved[""]

    @property
    def resold(self) -> Decimal:
        return ZERO - self.moved[rights.RESOLD]

    @property
    def lost(self) -> Decimal:
        """The MWh that were curtailed, or forfeited in a default."""
        return ZERO - self.moved[rights.CURTAILED] - self.moved[rights.FORFEITED]

    @property
    def held(self) -> Decimal:
        """The MWh that were or are there to be nominated."""
        return self.bought + self.transferred - self.resold - self.lost

    @property
    def unused(self) -> Decimal:
        """The MWh that were not nominated by their gate."""
        return ZERO - self.moved[rights.LAPSED]

    @property
    def ahead(self) -> Decimal:
        """The MWh whose gate is still to come."""
        return self.held - self.nominated - self.unused

    @property
    def price(self) -> Decimal:
        return self.charged[charges.CAPACITY]

    def earned(self, kind: str) -> Decimal:
        """What the party is credited for "resale", "unnominated" or "curtailment"."""
        return ZERO - self.charged[kind]

    @property
    def balance(self) -> Decimal:
        """All credits less all charges."""
        return ZERO - sum(self.charged.values(), ZERO)

    @property
    def other_charges(self) -> Decimal:
        """Interest, and what a default has cost."""
        named = (charges.CAPACITY, *charges.CREDITS)
        return sum((net for kind, net in self.charged.items() if kind not in named), ZERO)


def of_year(db: Connection, eic: str, year: int) -> list[Position]:
    """Each month and direction of a year in which a party has had rights or amounts."""
    first, end = date(year, 1, 1), date(year + 1, 1, 1)
    found: dict[tuple[date, Direction], Position] = {}

    def position(day: date, direction: Direction) -> Position:
        key = day.replace(day=1), direction
        if key not in found:
            found[key] = Position(*key)
        return found[key]

    span = Interval(at(first), at(end))
    for direction, source, target, mw in _movements(db, eic, span):
        other, sign = (source, 1) if target == eic else (target, -1)
        account = other if other in rights.OFFICE_ACCOUNTS else ""
        for month, mwh in _by_month(mw.within(span)):
            position(month, direction).moved[account] += sign * mwh

    n = NOMINATIONS.c
    confirmed = select(n.day, n.direction, n.standing).where(n.day >= first, n.day < end)
    for day, direction, mw in db.execute(confirmed.filter_by(holder=eic, leading=True, final=True)):
        if mw:
            position(day, direction).nominated += mw.mwh

    c = CHARGES.c
    groups = (c.month, c.direction, c.kind)
    amounts = select(*groups, func.sum(c.net, type_=EURO)).where(c.month >= first, c.month < end)
    for month, direction, kind, net in db.execute(amounts.where(c.party == eic).group_by(*groups)):
        position(month, direction).charged[kind] += net
    return sorted(found.values(), key=lambda each: (each.month, str(each.direction)))


def _movements(
    db: Connection, eic: str, span: Interval
) -> list[tuple[Direction, str, str, Profile]]:
    """The direction, source, target and MW of each movement to or from a party."""
    m = MOVEMENTS.c
    in_span = (m.end > span.start, m.start < span.end)
    own_rights = select(m.cai).where(m.target == eic, *in_span).correlate(None)
    query = (
        select(RIGHTS.c.direction, m.source, m.target, m.mw)
        .join_from(MOVEMENTS.table, RIGHTS.table)
        .where(m.cai.in_(own_rights), (m.source == eic) | (m.target == eic), *in_span)
    )
    return list(db.execute(query).tuples())


def _by_month(mw: Profile) -> list[tuple[date, Decimal]]:
    """The MWh of each month that has any."""
    if not mw:
        return []
    span = mw.span
    month, end = day_of(span.start).replace(day=1), span.end
    if end <= at(add_months(month, 1)):
        return [(month, mw.mwh)]
    parts = []
    while at(month) < end:
        following = add_months(month, 1)
        parts.append((month, mw.within(Interval(at(month), at(following))).mwh))
        month = following
    return [(month, mwh) for month, mwh in parts if mwh]
