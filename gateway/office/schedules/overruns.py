"""Overruns: series that nominate more than their right."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from gateway.documents.messages import Series
from gateway.market.findings import Code, Finding
from gateway.market.nomination import deviations, fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.schedules import anomalies, gates, splits
from gateway.office.schedules.proposal import Proposal
from gateway.store import trades
from gateway.store.rights import Right
from gateway.store.rows import changed
from gateway.store.schedules import NOMINATIONS, OVERRUNS, Nomination, Overrun, Schedule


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
            held = trades.free(step.db, right.cai, holder, day, lapsed_too=True)
            free = right.paid_part(holder, held)
            shares = splits.by_area(step, right, holder, free)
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
            if splits.other_areas(step.rulebooks[right.direction.border], right):
                lead += f", as it is split for {group[0].examined.series.in_area}"
            if right.awaits_payment(group[0].nomination.holder, day):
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
    return step.rulebooks[series.border].nomination.overrun == "zero-at-gate" and not series.final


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


def unmark(step: Step, schedule: Schedule, nominations: list[Nomination]) -> None:
    """A valid schedule that comes before the gate corrects the overruns on its side."""
    for mark in OVERRUNS.all(step.db, party=schedule.party, day=schedule.day):
        rules = step.rulebooks[mark.direction.border]
        same_side = set(rules.sides_of(schedule.receiver)) & set(rules.sides_of(mark.receiver))
        corrects = any(each.cai and each.border == rules.border for each in nominations)
        in_time = not gates.closed(step, rules.border, mark.day, mark.gate, mark.direction)
        if same_side and corrects and in_time:
            OVERRUNS.remove(step.db, mark)
