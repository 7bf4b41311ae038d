"""fr-de 5.03: how a netted programme becomes flows by CAI, in the areas that it names."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from gateway.documents import codes
from gateway.market.nomination import fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Horizon
from gateway.office.common.step import Step
from gateway.office.schedules import corridor
from gateway.office.schedules.corridor import Corridor
from gateway.office.schedules.splits import Areas
from gateway.store.rights import Right
from gateway.store.schedules import NOMINATIONS, Nomination


def use_daily_rights(step: Step, rules: Rulebook, party: str, day: date) -> None:
    """At the gate, what a programme differs from the reservation is put down to the daily rights.

    That takes the place of the party's daily nominations by CAI.
    """
    bounds = corridor.of(step, rules, party, day)
    if bounds is None:
        return
    for direction in (bounds.outward, bounds.outward.opposite):
        holdings = corridor.daily_rights(step, direction, party, day)
        # What is nominated by CAI is served first, and then what is left of each right.
        nominated = [_nominated(bounds, each.right.cai) for each in holdings]
        first = [Profile.total(by_area.values()) for by_area in nominated]
        rest = [each.mw - mw for each, mw in zip(holdings, first, strict=True)]
        used = fit([*first, *rest], bounds.daily_use(direction))
        for n, holding in enumerate(holdings):
            by_area = nominated[n]
            kept = dict(zip(by_area, fit(list(by_area.values()), used[n]), strict=True))
            home = bounds.programme[0].areas
            kept[home] = kept.get(home, Profile()) + used[len(holdings) + n]
            _imply(step, bounds.programme[0], holding.right, kept)


def _nominated(bounds: Corridor, cai: str) -> dict[Areas, Profile]:
    """The MW that are nominated under this CAI to each area."""
    found: dict[Areas, Profile] = defaultdict(Profile)
    for series in bounds.nominated:
        if series.cai == cai:
            found[series.areas] += series.standing
    return found


def _imply(step: Step, model: Nomination, right: Right, by_area: dict[Areas, Profile]) -> None:
    """Store a programme's use of one daily right, and cut the series by CAI down to it."""
    sides: dict[tuple[Areas, str | None], list[Nomination]] = defaultdict(list)
    for each in NOMINATIONS.all(step.db, day=model.day, cai=right.cai, holder=model.holder):
        sides[each.areas, each.tso].append(each)
    for (areas, _), side in sides.items():
        fitted = fit([each.standing for each in side], by_area.get(areas, Profile()))
        for each, mw in zip(side, fitted, strict=True):
            NOMINATIONS.change(step.db, each, standing=mw, leading=False)
    for areas, mw in by_area.items():
        implied = replace(
            model,
            series=f" {right.cai} {' '.join(areas)}",  # no sender's id starts with a space
            direction=right.direction,
            areas=areas,
            cai=right.cai,
            contract=codes.CONTRACT[Horizon.DAILY],
            sent=mw,
            own=mw,
            standing=mw,
            leading=True,
            implied=True,
        )
        NOMINATIONS.add(step.db, implied)


def in_programmed_areas(
    step: Step, rules: Rulebook, day: date, confirmed: Sequence[Nomination]
) -> list[Nomination]:
    """A day's confirmed flows, moved to the areas that the final programmes name.

    A reservation of 50 MW to one area that is programmed as 30 and 20 MW becomes two flows.
    """
    flows = list(confirmed)
    if rules.nomination.corridor is None:
        return flows
    programmes = NOMINATIONS.all(step.db, day=day, border=rules.border, cai=None, final=True)
    for party in sorted({each.holder for each in programmes}):
        bounds = corridor.of(step, rules, party, day)
        assert bounds is not None, "the party has a programme"
        own = [each for each in flows if _is_programmed(bounds, each)]
        flows = [each for each in flows if not _is_programmed(bounds, each)] + _moved(bounds, own)
    return flows


def _is_programmed(bounds: Corridor, series: Nomination) -> bool:
    """A programme covers all of its party's flows but the long-term ones against the corridor."""
    if series.holder != bounds.programme[0].holder:
        return False
    return series.direction == bounds.outward or series.gate is Gate.DAILY


def _moved(bounds: Corridor, flows: list[Nomination]) -> list[Nomination]:
    """Move flows between the areas until each area's net is that of its programme."""
    outward = bounds.outward
    # For each area, by how much its net flow outward must still rise
    wanting: dict[Areas, Profile] = defaultdict(Profile, bounds.by_area)
    for series in flows:
        wanting[series.areas] -= corridor.net_of([series], outward)

    moved = []
    for series in sorted(flows, key=lambda each: each.direction != outward):
        left = series.standing
        for areas in sorted(wanting.keys() - {series.areas}):
            # A flow outward leaves an area that has too much. A flow back goes to such an area.
            falls, rises = series.areas, areas
            if series.direction != outward:
                falls, rises = rises, falls
            mw = left.capped((-wanting[falls]).positive()).capped(wanting[rises].positive())
            if mw:
                wanting[falls] += mw
                wanting[rises] -= mw
                left -= mw
                moved.append(replace(series, areas=areas, standing=mw))
        moved.append(replace(series, standing=left))
    return moved + _without_cai(bounds.programme[0], outward, wanting)


def _without_cai(
    model: Nomination, outward: Direction, wanting: dict[Areas, Profile]
) -> list[Nomination]:
    """Flows that go out of one area and back into another. They cancel out, and use no right."""
    found = []
    for areas, mw in sorted(wanting.items()):
        for direction, part in ((outward, mw.positive()), (outward.opposite, (-mw).positive())):
            if part:
                found.append(replace(model, areas=areas, direction=direction, standing=part))
    return found
