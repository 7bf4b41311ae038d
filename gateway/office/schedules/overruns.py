"""Overruns: series that nominate more than their right."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gateway.documents.messages import Series
from gateway.market.findings import Code, Finding
from gateway.market.nomination import deviations, fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import anomalies, gates, splits
from gateway.office.schedules.proposal import Proposal
from gateway.store.rights import Right
from gateway.store.rows import changed
from gateway.store.schedules import NOMINATIONS, OVERRUNS, Nomination, Overrun, Schedule

_WARNING = (
    "An overrun is not corrected. Unless a valid schedule comes to the side that got it before "
    "the gate, the nomination is set to zero."
)


def _allowances(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[tuple[Right, Profile, list[Proposal]]]:
    """Each holding that can still change, or each area's part of it: its MW and its series."""
    by_holding: dict[tuple[Right, str], list[Proposal]] = defaultdict(list)
    for proposal in proposals:
        if proposal.right and proposal.measurable:
            by_holding[proposal.right, proposal.nomination.holder].append(proposal)
    day = Interval.of_day(schedule.day)
    for (right, holder), group in by_holding.items():
        if any(proposal.changed or not proposal.nomination.final for proposal in group):
            free = usable.allowance(step, right, holder, day, lapsed_too=True).mw
            shares = splits.by_area(step, right, holder, free, schedule.day)
            if shares is None:
                yield right, free - _in_other_areas(step, schedule, group[0].nomination), group
                continue
            for areas in dict.fromkeys(each.nomination.areas for each in group):
                own = [each for each in group if each.nomination.areas == areas]
                yield right, shares.get(areas, Profile()), own


def _in_other_areas(step: Step, schedule: Schedule, series: Nomination) -> Profile:
    """What the other TSOs of the same side have under this CAI."""
    rules = step.rulebooks[series.border]
    if len(rules.areas) == 2:
        return Profile()
    of_cai = NOMINATIONS.all(step.db, day=series.day, cai=series.cai, holder=series.holder)
    others = [each for each in of_cai if each.schedule != schedule.id and not each.implied]
    return Profile.total(
        each.own
        for each in others
        if each.areas != series.areas and rules.sides_of(each.tso) == rules.sides_of(series.tso)
    )


def refitted(step: Step, schedule: Schedule, proposals: list[Proposal]) -> list[Nomination]:
    """The series to store. One that was cut and is repeated gets back what room there now is."""
    series = {proposal.nomination.series: proposal.nomination for proposal in proposals}
    for _, allowed, group in _allowances(step, schedule, proposals):
        changed_first = [each.nomination for each in sorted(group, key=lambda p: not p.changed)]
        if changed_first[0].gate is not Gate.INTRADAY:
            fitted = fit([each.sent for each in changed_first], allowed)
            for each, mw in zip(changed_first, fitted, strict=True):
                series[each.series] = changed(each, own=mw)
    return list(series.values())


def find(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[tuple[Nomination, Finding, Series]]:
    """at-ch-2011 11: the series of one CAI together stay within the right in every interval."""
    day = Interval.of_day(schedule.day)
    for right, allowed, group in _allowances(step, schedule, proposals):
        if not any(proposal.changed for proposal in group):
            continue
        total = Profile.total(proposal.nomination.own for proposal in group)
        parts = deviations(total, allowed.positive(), day, above_only=True)
        if parts:
            lead = f"Above the right {right.cai}"
            if splits.other_areas(step.rules_on(right.direction.border, schedule.day), right):
                lead += f", as it is split for {group[0].examined.series.in_area}"
            obstacles = usable.obstacles(step, right, group[0].nomination.holder, day, Use.NOMINATE)
            if any(each.is_payment for each in obstacles):
                lead += ", which is usable once its invoice is paid"
            reasons = tuple(anomalies.spell_out(Code.OVERRUN, lead, parts))
            more = f" ({len(parts) - 2} more in the ANC)" if len(parts) > 2 else ""
            for each in group:
                finding = each.examined.finding(
                    Code.OVERRUN, f"{lead}: {'; '.join(parts[:2])}{more}."
                )
                yield each.nomination, finding, replace(each.examined.series, reasons=reasons)


def zeroes_at_gate(step: Step, series: Nomination) -> bool:
    """Whether the gate sets this series to zero, unless its overrun is corrected."""
    policy = step.rules_on(series.border, series.day).nomination.overrun
    return policy == "zero-at-gate" and series.gate is Gate.LONG_TERM and not series.final


def marks_on(step: Step, series: Nomination) -> list[Overrun]:
    """The uncorrected overruns for which the gate sets this series to zero, or has done so."""
    policy = step.rules_on(series.border, series.day).nomination.overrun
    if policy != "zero-at-gate" or series.gate is not Gate.LONG_TERM or not series.cai:
        return []
    return OVERRUNS.all(
        step.db, day=series.day, holder=series.holder, direction=series.direction, gate=series.gate
    )


def warning(
    step: Step, nominations: Iterable[Nomination], corrected: Sequence[Overrun] = ()
) -> str | None:
    """What to tell a party if the coming gate will set one of these series to zero."""
    for series in nominations:
        if not series.final and any(mark not in corrected for mark in marks_on(step, series)):
            return _WARNING
    return None


def mark(step: Step, schedule: Schedule, overruns: list[Nomination]) -> None:
    """fr-de 5.02: note these overruns, as the gate will ask whether they were corrected."""
    for series in overruns:
        if not zeroes_at_gate(step, series):
            continue
        overrun = Overrun(
            schedule.party,
            schedule.receiver,
            series.day,
            series.holder,
            series.direction,
            series.gate,
        )
        OVERRUNS.remove(step.db, overrun)
        OVERRUNS.add(step.db, overrun)


def corrected_by(step: Step, schedule: Schedule, nominations: list[Nomination]) -> list[Overrun]:
    """The overruns that a valid schedule corrects: those on its side whose gate is still open."""
    found = []
    for overrun in OVERRUNS.all(step.db, party=schedule.party, day=schedule.day):
        rules = step.rulebooks[overrun.direction.border]
        same_side = set(rules.sides_of(schedule.receiver)) & set(rules.sides_of(overrun.receiver))
        by_cai = any(each.cai and each.border == rules.border for each in nominations)
        too_late = gates.closed(step, rules.border, overrun.day, overrun.gate, overrun.direction)
        if same_side and by_cai and not too_late:
            found.append(overrun)
    return found


def unmark(step: Step, corrected: Iterable[Overrun]) -> None:
    """Forget overruns that have been corrected."""
    for overrun in corrected:
        OVERRUNS.remove(step.db, overrun)
