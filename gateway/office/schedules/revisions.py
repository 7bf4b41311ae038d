"""Holding a series against its last revision: what has changed, and whether it still may."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from gateway.market.findings import Code, Fault
from gateway.market.nomination import repeats
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval, show
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import correction_cycle, corridor, flows, gates, programme
from gateway.office.schedules.proposal import Proposal
from gateway.store import rows
from gateway.store.schedules import Nomination, Schedule
from gateway.store.statements import memory


def against_earlier(
    step: Step,
    schedule: Schedule,
    earlier: Schedule | None,
    old: Nomination | None,
    draft: Proposal,
) -> Proposal:
    """Judge how a series differs from `old`, the same series in the `earlier` revision.

    Repeating the last accepted values or the confirmed ones is no change.
    """
    new = draft.nomination
    same_flow = old and (old.direction, old.areas, old.cai) == (new.direction, new.areas, new.cai)
    if old and not (same_flow and (old.holder == new.holder or not old.own)):
        text = (
            f"This id stands for {old.direction}, "
            f"{old.cai or 'netted'}, in its first areas and for "
            f"{old.holder}. Cancel that series with zeros, and give the new one another id."
        )
        return draft.with_faults([(Code.SERIES_ID, text)])
    if old and old.holder == new.holder:
        before = old
    else:
        before = rows.changed(new, sent=Profile(), own=Profile(), standing=_imposed(step, new))
    changed = not repeats(new.sent, before.sent, before.standing)

    faults = list(_version_faults(schedule, earlier, old, new, changed=changed))
    too_late = late(step, new, before) if changed else None
    if too_late:
        faults.append(too_late)
    if changed and new.sent:
        faults += _condition_faults(step, new)
    # Where a series cannot change or has not, an earlier cut stays in force.
    closed = flows.closed_part(step, new) if changed else Interval.of_day(new.day)
    own = new.sent
    if closed.start < closed.end:
        own = own - own.within(closed) + before.own.capped(own).within(closed)
    new = rows.changed(new, own=own, standing=before.standing, leading=before.leading)
    return replace(draft, nomination=new, changed=changed).with_faults(faults)


def _version_faults(
    schedule: Schedule,
    earlier: Schedule | None,
    old: Nomination | None,
    new: Nomination,
    *,
    changed: bool,
) -> Iterator[Fault]:
    due = f"its version must be {schedule.revision}, not {new.version}"
    if old and changed and new.version < schedule.revision:
        yield Code.SERIES_VERSION, f"The series has changed, so {due}."
    elif old and new.version < old.version:
        yield (
            Code.SERIES_VERSION,
            f"Version {new.version} is older than the accepted version {old.version}.",
        )
    elif not old and earlier and new.version <= earlier.revision:
        yield Code.SERIES_VERSION, f"The series is new, so {due}."


def _condition_faults(step: Step, series: Nomination) -> list[Fault]:
    """What keeps the holder from nominating at all. Unpaid MW count as an overrun instead."""
    rules = step.rules_on(series.border, series.day)
    day = Interval.of_day(series.day)
    found = usable.party_obstacles(step, rules, series.holder, day, Use.NOMINATE)
    return usable.faults(found, series.sent)


def _imposed(step: Step, new: Nomination) -> Profile:
    """What was confirmed for a programme's direction before the programme had a series for it."""
    if new.cai:
        return Profile()
    known = memory(step.db, "nominations")  # each series of a programme asks the same
    key = "imposed", step.seq, new.party, new.day, new.direction, new.areas
    if key not in known:
        known[key] = _missing_in_programme(step, new)
    imposed: Profile = known[key]
    return imposed


def _missing_in_programme(step: Step, new: Nomination) -> Profile:
    rules = step.rules_on(new.border, new.day)
    bounds = corridor.of(step, rules, new.party, new.day)
    missing = [flow for model, flow in bounds.missing if model.areas == new.areas] if bounds else []
    if rules.nomination.leading_zone:
        missing = programme.compare(step, rules, new.party, new.day).missing
    return Profile.total(flow.mw for flow in missing if flow.direction == new.direction)


def late(step: Step, series: Nomination, before: Nomination | None) -> Fault | None:
    """Why a series that differs from `before` comes too late, if it does."""
    if series.gate is Gate.INTRADAY:
        return _late_for_an_hour(step, series, before) if before else None
    if until := correction_cycle.running_until(step, series):
        return correction_cycle.refusal(step, series, until)
    rules = step.rules_on(series.border, series.day)
    one_way = series.direction if series.cai else None
    closed = gates.closed(step, series.border, series.day, series.gate, one_way)
    for_all = rules.nomination.closes(series.gate, series.day, one_way)
    for_side = rules.nomination.closes(series.gate, series.day, one_way, rules.sides_of(series.tso))
    if for_side < for_all and for_side <= step.at:
        closed = for_side
    if closed is None:
        return None
    gate = f"{series.gate} gate for {series.day}"
    if ended := gates.cycle_ended(step, series.border, series.day, series.gate):
        return _gate_fault(step, f"The correction cycle after the {gate}", ended)
    return _gate_fault(step, f"The {gate}", closed)


def _late_for_an_hour(step: Step, series: Nomination, before: Nomination) -> Fault | None:
    """The first hour in which an intraday series has changed although its gate has closed."""
    rules = step.rules_on(series.border, series.day)
    lead = gates.intraday_lead(rules)
    for hour in flows.closed_part(step, series).split(gates.intraday_unit(rules)):
        sent = series.sent.within(hour)
        if not repeats(sent, before.sent.within(hour), before.standing.within(hour)):
            return _gate_fault(step, f"The intraday gate for {show(hour.start)}", hour.start - lead)
    return None


def _gate_fault(step: Step, gate: str, closed: datetime) -> Fault:
    text = f"{gate} closed at {show(closed)}; the schedule was received at {show(step.at)}."
    return Code.GATE, text
