"""Bringing schedules into line after a right or another schedule has changed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from gateway.market.rulebook import Rulebook
from gateway.market.time import MINUTE, Horizon, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.schedules import (
    anomalies,
    confirmations,
    corridor,
    flows,
    matching,
    netted_files,
    programme,
)
from gateway.store.rights import RIGHTS
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination


def holdings_in(series: Iterable[Nomination]) -> dict[tuple[str, str], Nomination]:
    """The holdings that these series nominate, by CAI and holder, each with its first series."""
    first: dict[tuple[str, str], Nomination] = {}
    for each in series:
        if each.cai:
            first.setdefault((each.cai, each.holder), each)
    return {holding: first[holding] for holding in sorted(first)}


def programme_parties(series: Iterable[Nomination]) -> list[str]:
    """The parties whose netted programme depends on these series, or is among them."""
    return sorted({each.counterpart if each.leading else each.party for each in series})


def align_programmes(
    step: Step, rules: Rulebook, day: date, series: Iterable[Nomination]
) -> set[int]:
    """Adjust the programmes that depend on these series. Returns the schedules to confirm anew."""
    align = programme.align if rules.nomination.leading_zone else corridor.align
    outdated: set[int] = set()
    for party in programme_parties(series):
        outdated |= align(step, rules, party, day)
    return outdated


def confirm(
    step: Step, schedules: Iterable[int], reply_to: Mapping[str, str] | None = None
) -> None:
    """Send a confirmation of each of these schedules, given by their ids."""
    for number in sorted(schedules):
        schedule = SCHEDULES.one(step.db, id=number)
        confirmations.send(step, schedule, to=(reply_to or {}).get(schedule.party))


def after_schedule(step: Step, series: Sequence[Nomination], reply_to: Mapping[str, str]) -> None:
    """Match a schedule that was just stored, and tell all whom that concerns."""
    day = series[0].day
    to_confirm = {series[0].schedule}
    for border in dict.fromkeys(each.border for each in series):
        rules = step.rules_on(border, day)
        own = [each for each in series if each.border == border]
        found: list[anomalies.Found] = []
        for (cai, holder), first in holdings_in(own).items():
            before = matching.series_of(step, rules, day, cai, holder)
            group = matching.settle(step, rules, before)
            to_confirm |= {each.schedule for each in matching.changed(before, group)}
            closed = flows.closed_part(step, first)
            ahead = Interval(closed.end, Interval.of_day(day).end)
            found += anomalies.between_sides(step, rules, group, ahead, closed=False)
        to_confirm |= align_programmes(step, rules, day, own)
        for party in programme_parties(own):
            found += anomalies.of_programme(step, rules, party, day, closed=False)
        anomalies.report(step, found, reply_to)
    confirm(step, to_confirm, reply_to)


def after_rights(
    step: Step, holdings: Iterable[tuple[str, str, Interval]], *, restore: bool = False
) -> list[Nomination]:
    """Cut schedules down to what these holders may use of these CAIs. Returns the series changed.

    With `restore`, series whose gate is open also get back what they lost, as far as there is room.
    """
    programmes_of: dict[tuple[str, date], list[Nomination]] = defaultdict(list)
    cut: dict[tuple[str, date], list[Nomination]] = defaultdict(list)
    for cai, holder, span in holdings:
        days = NOMINATIONS.c.day.between(day_of(span.start), day_of(span.end - MINUTE))
        found = NOMINATIONS.all(step.db, days, cai=cai, holder=holder)
        for border, day in sorted({(each.border, each.day) for each in found}):
            before = matching.series_of(step, step.rules_on(border, day), day, cai, holder)
            after = matching.settle(step, step.rules_on(border, day), before, restore=restore)
            cut[border, day] += matching.changed(before, after)
        for programme_series in _using_daily_right(step, cai, holder):
            programmes_of[programme_series.border, programme_series.day].append(programme_series)
    for border, day in sorted({*cut, *programmes_of}):
        rules = step.rules_on(border, day)
        series = cut[border, day]
        programmes = align_programmes(step, rules, day, [*series, *programmes_of[border, day]])
        confirm(step, {each.schedule for each in series} | programmes)
        closed_parts = [flows.closed_part(step, each) for each in series]
        if any(part.start < part.end for part in closed_parts):
            netted_files.send(step, rules, day)
    return [each for series in cut.values() for each in series]


def _using_daily_right(step: Step, cai: str, holder: str) -> list[Nomination]:
    """The netted programmes whose corridor depends on this right, although they do not name it."""
    right = RIGHTS.one(step.db, cai=cai)
    border = right.direction.border
    if (
        right.horizon is not Horizon.DAILY
        or not step.rules_on(border, day_of(right.start)).nomination.corridor
    ):
        return []
    day = day_of(right.start)
    return NOMINATIONS.all(step.db, day=day, border=border, holder=holder, cai=None)


def after_daily_auction(step: Step, border: str, day: date) -> None:
    """Daily rights widen the corridor of a programme that is already there."""
    rules = step.rules_on(border, day)
    if rules.nomination.corridor:
        programmes = NOMINATIONS.all(step.db, day=day, border=border, cai=None)
        confirm(step, align_programmes(step, rules, day, programmes))
