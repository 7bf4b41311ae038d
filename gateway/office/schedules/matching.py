"""What flows under one holder's CAI on a day, given the series that each side has."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from gateway.market.nomination import agreed, fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.schedules import flows, splits
from gateway.office.schedules.splits import Areas
from gateway.store import rows, trades
from gateway.store.rights import RIGHTS
from gateway.store.schedules import NOMINATIONS, Nomination

# For one pair of areas, the places in a list of the series that count for each side
Sides = tuple[list[int], list[int]]


def groups(rules: Rulebook, series: Iterable[Nomination]) -> list[list[Nomination]]:
    """One day's series by holding. Where one side leads, the other's are a programme instead."""
    found: dict[tuple[str, str], list[Nomination]] = defaultdict(list)
    for each in sorted(series, key=lambda each: (each.areas, each.schedule, each.position)):
        if each.cai and (each.leading or not rules.nomination.leading_zone):
            found[each.cai, each.holder].append(each)
    return [kept for key in sorted(found) if (kept := _without_superseded(found[key]))]


def _without_superseded(group: Sequence[Nomination]) -> list[Nomination]:
    """A schedule to the office that is cancelled with zeros gives way to those to the TSOs."""
    both_ways = len({each.tso is None for each in group}) > 1
    return [each for each in group if each.sent or not both_ways]


def series_of(step: Step, rules: Rulebook, day: date, cai: str, holder: str) -> list[Nomination]:
    return next(iter(groups(rules, NOMINATIONS.all(step.db, day=day, cai=cai, holder=holder))), [])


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


def unheard(rules: Rulebook, series: Sequence[Nomination], areas: Areas) -> bool:
    """Whether one of the two TSOs of these areas has no series of this holding, for any area."""
    if rules.nomination.leading_zone:
        return False
    heard = {tso for each in series for tso in rules.tsos_of(each.areas, each.tso)}
    return not heard.issuperset(rules.tsos_of(areas))


def settle(
    step: Step, rules: Rulebook, group: Sequence[Nomination], closing: Interval | None = None
) -> list[Nomination]:
    """Fit one holding's series of a day to it, and match the sides. Returns them as they now are.

    In `closing` the gate falls just now, and a side that is still missing stays so.
    """
    if not group:
        return []
    cai, holder, span = str(group[0].cai), group[0].holder, Interval.of_day(group[0].day)
    edge = closing.start if closing else flows.closed_part(step, group[0]).end
    free, series = trades.free(step.db, cai, holder, span), list(group)
    if span.start < edge:
        series = _cut_confirmed(rules, series, free, Interval(span.start, edge))
    if edge < span.end:
        shares = (
            splits.by_area(step, RIGHTS.one(step.db, cai=cai), holder, free)
            if rules.nomination.authorisation
            else None
        )
        series = _match(rules, series, free, shares, Interval(edge, span.end), closing)
    for old, new in zip(group, series, strict=True):
        if (old.own, old.standing, old.leading) != (new.own, new.standing, new.leading):
            NOMINATIONS.change(
                step.db, old, own=new.own, standing=new.standing, leading=new.leading
            )
    return series


def changed(before: Sequence[Nomination], after: Sequence[Nomination]) -> list[Nomination]:
    return [new for old, new in zip(before, after, strict=True) if old.standing != new.standing]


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
        rows.changed(each, own=each.own - cut, standing=each.standing - cut)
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
    flow = Profile()
    for areas, sides in pairs:
        free -= flow
        lone = unheard(rules, series, areas)
        first, second = (
            Profile.total(own[n] for n in at) if at or not lone else None for at in sides
        )
        flow = agreed(rules.nomination.matching, first, second, closing).capped(free)
        leading.update(sides[0] or sides[1])
        for places in sides:
            _fit_some(standing, places, flow)
    return [
        rows.changed(
            each,
            own=each.own - each.own.within(still_open) + own[n],
            standing=each.standing - each.standing.within(still_open) + standing[n],
            leading=n in leading,
        )
        for n, each in enumerate(series)
    ]
