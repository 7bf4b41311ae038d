"""The time in which a right's cut can still be undone: that whose nomination gate is open."""

from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval, at, day_of
from gateway.office.common.step import Step
from gateway.office.schedules import gates
from gateway.store.rights import Right


def open_part(step: Step, right: Right, mw: Profile) -> Profile:
    """Those of a right's MW that can still be nominated. Gates close one day after the other."""
    border = right.direction.border
    gate = Gate.of(right.horizon)
    if not mw:
        return mw
    for day in mw.span.days():
        if gate is Gate.INTRADAY:
            closed = gates.closed_hours(step, border, day)
            return mw - mw.within(closed)
        if day >= day_of(step.at) and not gates.closed(step, border, day, gate, right.direction):
            return mw.within(Interval(at(day), mw.span.end))
    return Profile()
