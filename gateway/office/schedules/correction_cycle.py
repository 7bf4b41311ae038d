"""The correction cycle after a gate, in which only series whose two sides differ may change."""

from datetime import date, datetime

from gateway.market.findings import Code, Fault
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate, Rulebook
from gateway.market.time import show
from gateway.office.common.step import Step
from gateway.office.schedules import gates, matching
from gateway.store import deadlines
from gateway.store.schedules import Nomination


def begin(step: Step, rules: Rulebook, day: date, gate: Gate) -> bool:
    """Plan the end of the cycle whose gate falls now. Returns whether that gate has a cycle.

    A rulebook that changes later neither moves that end nor takes it away.
    """
    ends = rules.nomination.final_at(gate, day)
    if not rules.nomination.correction_cycle or ends <= step.at:
        return False
    deadlines.put(step.db, ends, rules.border, gates.CYCLE_ENDS[gate], f"{day}")
    return True


def running_until(step: Step, series: Nomination) -> datetime | None:
    """When the cycle of this series' gate ends, if it is running."""
    end = gates.running_cycle(step, series.border, series.day, series.gate)
    return end.due if end else None


def sides_differ(step: Step, series: Nomination) -> bool:
    """Whether the two sides of this series' holding and areas differ at any time of the day.

    What counts is what the right leaves of each. A side that has sent nothing has 0 MW.
    """
    if series.cai is None:
        return False
    rules = step.rules_on(series.border, series.day)
    group = matching.series_of(step, rules, series.day, series.cai, series.holder)
    for areas, sides in matching.by_areas(rules, group):
        if areas == series.areas:
            first, second = (Profile.total(group[n].own for n in side) for side in sides)
            return first != second
    return False


def correctable_until(step: Step, series: Nomination) -> datetime | None:
    """Until when this series may change although its gate has passed, if it may."""
    until = running_until(step, series)
    return until if until and sides_differ(step, series) else None


def refusal(step: Step, series: Nomination, until: datetime) -> Fault | None:
    """Why this series may not change in the cycle that runs `until` then, if it may not."""
    if sides_differ(step, series):
        return None
    rules = step.rules_on(series.border, series.day)
    group = matching.series_of(step, rules, series.day, series.cai or "", series.holder)
    if any(each.areas == series.areas for each in group):
        why = f"{series.cai} is matched: both sides have the same values"
    else:
        why = f"neither side has nominated {series.cai or 'this series'}"
    gate = gates.passed(step, series.border, series.day, series.gate) or until
    text = (
        f"The {series.gate} gate for {series.day} closed at {show(gate)}, and {why}. In the "
        f"correction cycle, until {show(until)}, only series on which the two sides differ may "
        f"change ({rules.cite(rules.nomination.article)})."
    )
    return Code.GATE, text
