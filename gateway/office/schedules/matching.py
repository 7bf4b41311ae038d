"""What flows under one holder's CAI on a day, given the series that each side has."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from gateway.market.nomination import agreed, fit, pro_rata
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.schedules import flows, splits
from gateway.office.schedules.splits import Areas
from gateway.store import rows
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
    kept = [_without_superseded(found[key]) for key in sorted(found)]
    return [group for group in kept if group]


def _without_superseded(group: Sequence[Nomination]) -> list[Nomination]:
    """A schedule to the office that is cancelled with zeros gives way to those to the TSOs."""
    both_ways = len({each.tso is None for each in group}) > 1
    return [each for each in group if each.sent or not both_ways]


def series_of(step: Step, rules: Rulebook, day: date, cai: str, holder: str) -> list[Nomination]:
    """The series that nominate one holding on a day."""
    found = groups(rules, NOMINATIONS.all(step.db, day=day, cai=cai, holder=holder))
    return found[0] if found else []


def by_areas(rules: Rulebook, series: Sequence[Nomination]) -> Iterator[tuple[Areas, Sides]]:
    """For each pair of areas, which of the series count for the first zone and for the second."""
    for areas in dict.fromkeys(each.areas for each in series):
        sides: Sides = ([], [])
        for n, each in enumerate(series):
            if each.areas != areas:
                continue
            for zone, side in zip(rules.zones, sides, strict=True):
                if rules.nomination.leading_zone or zone in rules.sides_of(each.tso):
                    side.append(n)
        yield areas, sides


def unheard(rules: Rulebook, series: Sequence[Nomination], areas: Areas) -> bool:
    """Whether one of the two TSOs of these areas has no series of this holding, for any area."""
    if rules.nomination.leading_zone:
        return False
    heard = {tso for each in series for tso in rules.tsos_of(each.areas, each.tso)}
    return not heard.issuperset(rules.tsos_of(areas))


def settle(
    step: Step,
    rules: Rulebook,
    group: Sequence[Nomination],
    closing: Interval | None = None,
    *,
    restore: bool = False,
) -> list[Nomination]:
    """Fit one holding's series of a day to it, and match the sides. Returns them as they now are.

    In `closing` the gate falls just now, and a side that is still missing stays so. A series that
    was cut stays cut, unless `restore` gives it back what there is now room for.
    """
    series = matched(step, rules, group, closing, restore=restore)
    for old, new in zip(group, series, strict=True):
        if (old.own, old.standing, old.leading) != (new.own, new.standing, new.leading):
            NOMINATIONS.change(
                step.db, old, own=new.own, standing=new.standing, leading=new.leading
            )
    return series


def matched(
    step: Step,
    rules: Rulebook,
    group: Sequence[Nomination],
    closing: Interval | None = None,
    *,
    restore: bool = False,
) -> list[Nomination]:
    """The series as `settle` would leave them. Nothing is stored, so a page can ask too."""
    if not group:
        return []
    right = RIGHTS.one(step.db, cai=group[0].cai)
    holder = group[0].holder
    span = Interval.of_day(group[0].day)
    # The gate has closed for the part of the day before `edge`.
    edge = closing.start if closing else flows.closed_part(step, group[0]).end
    allowed = usable.allowance(step, right, holder, span, open_from=edge).mw
    series = list(group)
    if span.start < edge:
        series = _cut_confirmed(rules, series, allowed, Interval(span.start, edge))
    if edge < span.end:
        still_open = Interval(edge, span.end)
        wanted = [_wanted(step, rules, each, restore).within(still_open) for each in series]
        shares = splits.by_area(step, right, holder, allowed, group[0].day)
        series = _match(rules, series, wanted, allowed, shares, still_open, closing)
    return series


def changed(before: Sequence[Nomination], after: Sequence[Nomination]) -> list[Nomination]:
    """The series whose standing values are no longer what they were."""
    return [new for old, new in zip(before, after, strict=True) if old.standing != new.standing]


def _wanted(step: Step, rules: Rulebook, series: Nomination, restore: bool) -> Profile:
    """The MW that a series asks for. It asks for none if its sender may no longer send it."""
    if usable.sender_problem(step, series.party, rules.sides_of(series.tso)):
        return Profile()
    return series.sent if restore else series.own


def _fit_areas(
    rules: Rulebook, values: list[Profile], by_area: Sequence[Sequence[int]], limit: Profile
) -> None:
    """Like `_fit_some`, for the places of several areas. A cut falls on the areas in proportion."""
    if len(by_area) == 1:
        _fit_some(values, by_area[0], limit)
        return
    totals = [Profile.total(values[n] for n in places) for places in by_area]
    shares = pro_rata(totals, limit, rules.nomination.cut_unit)
    for places, share in zip(by_area, shares, strict=True):
        _fit_some(values, places, share)


def _fit_some(values: list[Profile], places: Sequence[int], limit: Profile) -> None:
    """Cut the values at these places in the list, so that together they keep to the limit."""
    for n, mw in zip(places, fit([values[n] for n in places], limit), strict=True):
        values[n] = mw


def _cut_confirmed(
    rules: Rulebook, series: Sequence[Nomination], free: Profile, closed: Interval
) -> list[Nomination]:
    """Cut confirmed series down to the holding. After the gate, only a cut makes it smaller."""
    kept = [each.standing.within(closed) for each in series]
    leading: dict[Areas, list[int]] = defaultdict(list)
    for n, each in enumerate(series):
        if each.leading:
            leading[each.areas].append(n)
    _fit_areas(rules, kept, list(leading.values()), free)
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
    wanted: Sequence[Profile],
    free: Profile,
    shares: dict[Areas, Profile] | None,
    still_open: Interval,
    closing: Interval | None,
) -> list[Nomination]:
    """Fit each side to the holding and to its areas' `shares`, then match the two sides."""
    own = list(wanted)
    pairs = list(by_areas(rules, series))
    for side in (0, 1):
        if shares:
            for areas, sides in pairs:
                _fit_some(own, sides[side], shares.get(areas, Profile()))
        _fit_areas(rules, own, [sides[side] for _, sides in pairs], free)

    standing = list(own)
    leading: set[int] = set()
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
