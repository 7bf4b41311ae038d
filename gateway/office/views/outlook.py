"""What the nomination gates will make of a party's rights, if nothing more is sent.

It asks the functions that the gates ask, and stores nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum

from gateway.market.profile import Profile, plain
from gateway.market.rulebook import Gate, Rulebook
from gateway.market.time import MARKET, Interval, day_of, show
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.schedules import corridor, default_nominations, gates, matching, overruns
from gateway.office.views import portfolio
from gateway.store.rights import Holding, Right
from gateway.store.schedules import Nomination


class State(StrEnum):
    """One word for an outlook. A right that is "unpaid" or "blocked" cannot be nominated."""

    DONE = "done"
    CLOSED = "closed"
    WAITING = "waiting"
    ONE_SIDED = "one-sided"
    MISMATCH = "mismatch"
    OVERRUN = "overrun"
    UNPAID = "unpaid"
    BLOCKED = "blocked"


@dataclass(frozen=True)
class Outlook:
    """One holding on one day. `text` says in a sentence what will happen to it.

    `allowed` is what may be nominated, and `sides` what has been, by zone; a side that has nothing
    is left out. `confirmed` is what will stand after the gate, or does. `closes` is the next gate
    that matters: that of a missing side, if it is earlier. `series` are as the gate leaves them.
    """

    right: Right
    holder: str
    day: date
    closes: datetime
    held: Profile
    allowed: Profile
    sides: dict[str, Profile]
    confirmed: Profile
    series: list[Nomination]
    state: State
    text: str

    @property
    def needs_action(self) -> bool:
        """Whether MW will be lost at the gate that the party has not chosen to leave unused."""
        return self.state not in (State.DONE, State.CLOSED)


def of_party(step: Step, eic: str, day: date) -> list[Outlook]:
    """The outlook of each holding that a party has or nominates on a day."""
    found = []
    for holding in portfolio.to_nominate(step.db, eic, Interval.of_day(day)):
        outlook = of_holding(step, holding, day)
        if outlook.held or outlook.allowed or outlook.series:
            found.append(outlook)
    return found


def of_holding(step: Step, holding: Holding, day: date) -> Outlook:
    """What the gate will confirm of one holding."""
    right, holder = holding.right, holding.holder
    rules, span = step.rules_on(right.direction.border, day), Interval.of_day(day)
    still_open = _still_open(step, right, day)
    stored = matching.series_of(step, rules, day, right.cai, holder)
    series, zeroed = stored, False
    if still_open:
        zeroed = any(overruns.marks_on(step, each) for each in stored)
        wanted = [replace(each, own=Profile()) for each in stored] if zeroed else stored
        series = matching.matched(step, rules, wanted, still_open)
    sides = _sides(rules, stored)
    outlook = Outlook(
        right=right,
        holder=holder,
        day=day,
        closes=_next_gate(step, holding, day, still_open, sides),
        held=holding.mw,
        allowed=usable.allowance(step, right, holder, span, lapsed_too=True).mw,
        sides=sides,
        confirmed=Profile.total(each.standing for each in series if each.leading),
        series=series,
        state=State.CLOSED,
        text="",
    )
    if still_open is None:
        text = f"The gate has closed, and {plain(outlook.confirmed.mwh)} MWh are confirmed."
        return replace(outlook, text=text)
    if not stored and gates.running_cycle(step, rules.border, day, Gate.of(right.horizon)):
        return replace(outlook, text="The gate has closed, and nothing is nominated.")
    by_default = default_nominations.foreseen(step, holding, day)
    if by_default is not None:
        when = _clock(step, outlook.closes)
        text = f"Your default nomination will nominate {plain(by_default.mwh)} MWh at {when}."
        return replace(outlook, confirmed=by_default, state=State.DONE, text=text)
    state, text = _verdict(step, outlook, still_open, zeroed=zeroed)
    return replace(outlook, state=state, text=text)


def _still_open(step: Step, right: Right, day: date) -> Interval | None:
    """The part of the day whose gate is still to come."""
    span, gate, border = Interval.of_day(day), Gate.of(right.horizon), right.direction.border
    if gate is Gate.INTRADAY:
        edge = gates.closed_hours(step, border, day).end
        return Interval(edge, span.end) if edge < span.end else None
    return None if gates.closed(step, border, day, gate, right.direction) else span


def _sides(rules: Rulebook, series: Sequence[Nomination]) -> dict[str, Profile]:
    sides: dict[str, Profile] = {}
    for _, pair in matching.by_areas(rules, series):
        for zone, places in zip(rules.zones, pair, strict=True):
            if places:
                own = Profile.total(series[n].own for n in places)
                sides[zone] = sides.get(zone, Profile()) + own
    return sides


def _next_gate(
    step: Step, holding: Holding, day: date, still_open: Interval | None, sides: dict[str, Profile]
) -> datetime:
    direction, gate = holding.right.direction, Gate.of(holding.right.horizon)
    rules = step.rules_on(direction.border, day)
    if gate is Gate.INTRADAY:
        ahead = holding.mw.within(still_open) if still_open else Profile()
        start = ahead.span.start if ahead else Interval.of_day(day).end - gates.intraday_unit(rules)
        return start - gates.intraday_lead(rules)
    if cycle := gates.running_cycle(step, direction.border, day, gate):
        return cycle.due
    missing = tuple(zone for zone in rules.zones if zone not in sides)
    first = rules.nomination.closes(gate, day, direction, missing)
    return first if first > step.at else rules.nomination.closes(gate, day, direction)


def _verdict(
    step: Step, outlook: Outlook, still_open: Interval, *, zeroed: bool
) -> tuple[State, str]:
    right, holder = outlook.right, outlook.holder
    rules, span = step.rules_for(right.direction, outlook.day), Interval.of_day(outlook.day)
    final = outlook.closes
    if rules.nomination.correction_cycle and Gate.of(right.horizon) is not Gate.INTRADAY:
        final = rules.nomination.final_at(Gate.of(right.horizon), outlook.day)
    when = f"at {_clock(step, final if outlook.series else outlook.closes)}"
    state = usable.state(step, right, holder, span)
    if state != "usable":
        return State(state), " ".join(portfolio.obstacles(step, right, holder, span))
    if zeroed:
        return State.OVERRUN, f"An overrun is not corrected; this will be 0 {when}."
    if rules.nomination.corridor and Gate.of(right.horizon) is Gate.DAILY:
        bounds = corridor.of(step, rules, holder, outlook.day)
        if bounds:
            used = plain(bounds.daily_use(right.direction).mwh)
            return State.DONE, f"Your netted programme will use {used} MWh of daily rights."
    allowed, confirmed = outlook.allowed.within(still_open), outlook.confirmed.within(still_open)
    if not outlook.series:
        if not allowed:
            return State.DONE, "Nothing is left to nominate."
        return State.WAITING, f"Nothing is nominated; {plain(allowed.mwh)} MWh will lapse {when}."
    nominated = [mw.within(still_open) for mw in outlook.sides.values()]
    if any(mw != confirmed for mw in nominated):
        left = f"{plain(confirmed.mwh)} MWh" if confirmed else "0"
        missing = _missing_tsos(rules, outlook.series)
        if missing:
            names = f"{' and '.join(missing)} {'is' if len(missing) == 1 else 'are'}"
            return State.ONE_SIDED, f"{names} missing; this will be {left} {when}."
        if len(set(nominated)) > 1:
            return State.MISMATCH, f"The two sides differ; this will be {left} {when}."
        return State.MISMATCH, f"Not all that is nominated counts; this will be {left} {when}."
    text = f"{plain(confirmed.mwh)} MWh will be confirmed {when}."
    unused = (allowed - confirmed).positive()
    return State.DONE, f"{text} {plain(unused.mwh)} MWh are not nominated." if unused else text


def _missing_tsos(rules: Rulebook, series: Sequence[Nomination]) -> list[str]:
    """The names of the TSOs that lack a series which the other side has."""
    names = []
    for areas, pair in matching.by_areas(rules, series):
        for zone, places in zip(rules.zones, pair, strict=True):
            if not places:
                tsos = rules.tsos_of(areas)
                names += [a.tso_name for a in rules.areas if a.zone == zone and a.tso in tsos]
    return list(dict.fromkeys(names))


def _clock(step: Step, instant: datetime) -> str:
    """The time alone if it is today, and else with its day."""
    today = day_of(instant) == day_of(step.at)
    return f"{instant.astimezone(MARKET):%H:%M}" if today else show(instant)
