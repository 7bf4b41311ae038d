"""What flows under one holder's CAI on a day, given the series that each side has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from gateway.market.nomination import agreed, fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.market.time import Interval
from gateway.office import flows
from gateway.office.schedules import splits
from gateway.office.schedules.splits import Areas
from gateway.office.step import Step
from gateway.store import trades
from gateway.store.rights import RIGHTS
from gateway.store.schedules import AS_SENT, NOMINATIONS, Nomination

# For one pair of areas, the places in a list of the series that count for each side
Sides = tuple[list[int], list[int]]


def series_of(step: Step, rules: Rulebook, day: date, cai: str, holder: str) -> list[Nomination]:
    """Where one side leads, the other's series are a programme, and take no part here."""
    order = (NOMINATIONS.c.areas, *AS_SENT)
    found = NOMINATIONS.all(step.db, day=day, cai=cai, holder=holder, order=order)
    return [each for each in found if each.leading or not rules.nomination.leading_zone]


def by_areas(rules: Rulebook, series: Sequence[Nomination]) -> Iterator[tuple[Areas, Sides]]:
    for areas in dict.fromkeys(each.areas for each in series):
        first, second = (
            [
                n
                for n, each in enumerate(series)
                if each.areas == areas
                and (rules.nomination.leading_zone or zone in rules.sides_of(each.tso))
            ]
            for zone in rules.zones
        )
        yield areas, (first, second)


def settle(
    step: Step, rules: Rulebook, day: date, cai: str, holder: str, closing: Interval | None = None
) -> list[Nomination]:
    """Fit the series to the holding, and match the sides. Returns those whose values changed.

    In `closing` the gate falls just now, and a side that is still missing stays so.
    """
    before = series_of(step, rules, day, cai, holder)
    if not before:
        return []
    span = Interval.of_day(day)
    edge = closing.start if closing else flows.closed_part(step, before[0]).end
    free = trades.free(step.db, cai, holder, span)
    series = _cut_confirmed(rules, before, free, Interval(span.start, edge))
    if edge < span.end:
        shares = splits.by_area(step, RIGHTS.one(step.db, cai=cai), holder, free)
        series = _match(rules, series, free, shares, Interval(edge, span.end), closing)
    changed = []
    for old, new in zip(before, series, strict=True):
        if old != new:
            NOMINATIONS.change(
                step.db, old, own=new.own, standing=new.standing, leading=new.leading
            )
            if old.standing != new.standing:
                changed.append(new)
    return changed


def _fit_some(values: list[Profile], places: Sequence[int], limit: Profile) -> None:
    for n, mw in zip(places, fit([values[n] for n in places], limit), strict=True):
        values[n] = mw


def _cut_confirmed(
    rules: Rulebook, series: Sequence[Nomination], free: Profile, closed: Interval
) -> list[Nomination]:
    """After the gate a holding equals its confirmed schedule, which so follows a cut."""
    kept = [each.standing.within(closed) for each in series]
    _fit_some(kept, [n for n, each in enumerate(series) if each.leading], free)
    for areas, sides in by_areas(rules, series):
        flow = Profile.total(
            kept[n] for n, s in enumerate(series) if s.leading and s.areas == areas
        )
        for side in sides:
            _fit_some(kept, [n for n in side if not series[n].leading], flow)
    lost = (each.standing.within(closed) - mw for each, mw in zip(series, kept, strict=True))
    return [
        replace(each, own=each.own - cut, standing=each.standing - cut)
        for each, cut in zip(series, lost, strict=True)
    ]


def _match(
    rules: Rulebook,
    series: Sequence[Nomination],
    free: Profile,
    shares: dict[Areas, Profile] | None,
    still_open: Interval,
    closing: Interval | None,
) -> list[Nomination]:
    own = [each.own.within(still_open) for each in series]
    pairs = list(by_areas(rules, series))
    for side in (0, 1):
        for areas, sides in pairs if shares else ():
            _fit_some(own, sides[side], (shares or {}).get(areas, Profile()))
        _fit_some(own, [n for _, sides in pairs for n in sides[side]], free)

    standing, leading = list(own), set()
    for _, sides in pairs:
        first, second = (Profile.total(own[n] for n in at) if at else None for at in sides)
        flow = agreed(rules.nomination.matching, first, second, closing).capped(free)
        free -= flow
        leading.update(sides[0] or sides[1])
        for places in sides:
            _fit_some(standing, places, flow)
    return [
        replace(
            each,
            own=each.own - each.own.within(still_open) + own[n],
            standing=each.standing - each.standing.within(still_open) + standing[n],
            leading=n in leading,
        )
        for n, each in enumerate(series)
    ]
