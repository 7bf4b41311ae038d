"""One party's own rights, found without reading anyone else's."""

from sqlalchemy import Connection, select

from gateway.market.time import Interval
from gateway.office.parties.standing import arrangements
from gateway.store import rights
from gateway.store.rights import MOVEMENTS, RIGHTS, Holding, Right


def rights_of(db: Connection, holder: str, span: Interval) -> list[Right]:
    """Those of which it has ever had MW in this time."""
    had = select(MOVEMENTS.c.cai).filter_by(target=holder).where(MOVEMENTS.c.end > span.start)
    own = RIGHTS.c.cai.in_(had.where(MOVEMENTS.c.start < span.end))
    return RIGHTS.all(db, own, order=(RIGHTS.c.start,))


def to_nominate(db: Connection, party: str, day: Interval) -> list[Holding]:
    """Its own holdings, and those of the holders for whom it nominates."""
    served = arrangements(db, day.main_day, day.main_day, nominator=party)
    borders: dict[str, set[str] | None] = {}
    for each in served:
        borders[each.holder] = {each.border, *(borders.get(each.holder) or ())}
    return [
        Holding(right, holder, rights.held(db, right.cai, holder, day))
        for holder, only in (borders | {party: None}).items()
        for right in rights_of(db, holder, day)
        if only is None or right.direction.border in only
    ]
