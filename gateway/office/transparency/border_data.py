"""A direction's NTC, nominated capacity and scheduled exchanges. They name no party."""

from datetime import date

from sqlalchemy import select

from gateway.documents.codes import CONTRACT
from gateway.documents.messages import Series
from gateway.market.profile import Profile, Run, whole
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import MINUTE, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.schedules import flows, gates
from gateway.office.transparency import items
from gateway.office.transparency.items import Item
from gateway.store import limits
from gateway.store.schedules import NETTED_FILES, Nomination

_CONTRACTS = {
    Gate.LONG_TERM: items.LONG_TERM,
    Gate.DAILY: CONTRACT["daily"],
    Gate.INTRADAY: CONTRACT["intraday"],
}


def ntc(step: Step, direction: Direction, span: Interval, contract: str) -> list[Series]:
    """The lowest NTC that the TSOs have stated. It is the same for every `contract` type."""
    runs = limits.stated(step.db, direction, span)
    periods = items.periods(Profile.of(runs), Profile.during(runs))
    return [items.series(step, Item.NTC, direction, contract, periods)] if periods else []


class Flows:
    """The confirmed schedules of a border, as far as their gates have closed."""

    def __init__(self, step: Step, border: str, span: Interval) -> None:
        self._step, self._span = step, span
        self._confirmed = list(flows.confirmed(step, border, span))
        self._known = {gate: _closed(step, border, span, gate) for gate in Gate}

    def nominated(self, direction: Direction) -> list[Series]:
        """A series for each gate, with all MW in this direction before any netting."""
        found = []
        for gate, contract in _CONTRACTS.items():
            own = [each for each in self._confirmed if each.gate is gate]
            periods = items.periods(_towards(own, direction), self._known[gate].within(self._span))
            if periods and (own or gate is not Gate.INTRADAY):
                found.append(items.series(self._step, Item.NOMINATED, direction, contract, periods))
        return found

    def exchanges(self, direction: Direction) -> list[Series]:
        """The net flow, day-ahead and in total. 50 MW against 20 MW back are 30 MW, and 0 back."""
        day_ahead = [each for each in self._confirmed if each.gate is not Gate.INTRADAY]
        known = self._known[Gate.LONG_TERM].within(self._span)
        found = []
        for contract, own in ((CONTRACT["daily"], day_ahead), (items.TOTAL, self._confirmed)):
            back = Profile.total(each.standing for each in own if each.direction != direction)
            periods = items.periods((_towards(own, direction) - back).positive(), known)
            if periods:
                found.append(items.series(self._step, Item.EXCHANGES, direction, contract, periods))
        return found


def _towards(confirmed: list[Nomination], direction: Direction) -> Profile:
    return Profile.total(each.standing for each in confirmed if each.direction == direction)


def _closed(step: Step, border: str, span: Interval, gate: Gate) -> Profile:
    """1 wherever the nominations of a gate are final."""
    within = NETTED_FILES.c.day.between(day_of(span.start), day_of(span.end - MINUTE))
    query = select(NETTED_FILES.c.day).filter_by(border=border).where(within).distinct()
    days: list[date] = sorted(step.db.scalars(query))
    runs = []
    for day in days:
        part = Interval.of_day(day)
        if part.end > step.at and gate is Gate.INTRADAY:
            part = gates.closed_hours(step, border, day)
        elif part.start > step.at and gate is Gate.DAILY and gates.pending(step, border, day, gate):
            continue
        if part.start < part.end:
            runs.append(Run(part.start, part.end, whole(1)))
    return Profile.of(runs)
