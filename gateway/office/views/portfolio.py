"""One party's own rights, found without reading anyone else's."""

from collections import defaultdict

from sqlalchemy import Connection, select

from gateway.market.profile import Profile
from gateway.market.time import MINUTE, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.parties.standing import arrangements
from gateway.office.rights import usable
from gateway.store import rights
from gateway.store.rights import MOVEMENTS, RIGHTS, Holding, Right


def rights_of(db: Connection, holder: str, span: Interval) -> list[Right]:
    """The rights of which a party has ever had MW in this span."""
    in_span = (MOVEMENTS.c.end > span.start, MOVEMENTS.c.start < span.end)
    received = select(MOVEMENTS.c.cai).filter_by(target=holder).where(*in_span)
    return RIGHTS.all(db, RIGHTS.c.cai.in_(received), order=(RIGHTS.c.start,))


def held(db: Connection, right: Right, holder: str, span: Interval) -> Profile:
    """The MW that a party holds of a right in this span."""
    return rights.held(db, right.cai, holder, span)


def may_nominate(step: Step, cai: str | None, holder: str, span: Interval) -> Profile | None:
    """The MW that a holder may nominate under a CAI. None if there is no such right."""
    right = RIGHTS.first(step.db, cai=cai or "")
    return usable.nominable(step, right, holder, span).mw if right else None


def state(step: Step, right: Right, holder: str, span: Interval) -> str:
    """Whether a holder's right is "usable" in this span, "unpaid" or else "blocked"."""
    return usable.state(step, right, holder, span)


def obstacles(step: Step, right: Right, holder: str, span: Interval) -> list[str]:
    """A sentence for each reason why a holder cannot use a right in this span."""
    return [each.text for each in usable.in_the_way(step, right, holder, span)]


def next_day(step: Step, right: Right, held: Profile) -> Interval:
    """The first day of these MW whose gate is still to come, or else their last day.

    A list of rights shows each one's state on that day. With no MW, the right's own days count.
    """
    span = held.span if held else right.interval
    first_open = max(usable.first_open_hour(step, right), span.start)
    return Interval.of_day(day_of(min(first_open, span.end - MINUTE)))


def to_nominate(db: Connection, party: str, day: Interval) -> list[Holding]:
    """The holdings that a party nominates on a day: those of the holders it serves, and its own."""
    borders_by_holder: dict[str, set[str]] = defaultdict(set)
    for arrangement in arrangements(db, day.main_day, day.main_day, nominator=party):
        borders_by_holder[arrangement.holder].add(arrangement.border)
    holdings = []
    for holder in dict.fromkeys([*borders_by_holder, party]):
        for right in rights_of(db, holder, day):
            if holder == party or right.direction.border in borders_by_holder[holder]:
                holdings.append(Holding(right, holder, held(db, right, holder, day)))
    return holdings
