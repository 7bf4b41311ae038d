"""fr-de 5.02: a holder splits its long-term rights between the areas of the importing zone."""

from collections.abc import Sequence
from datetime import date

from gateway.market.nomination import fit
from gateway.market.offer import overlaid
from gateway.market.profile import Profile, Run, align
from gateway.market.rulebook import Rulebook
from gateway.office.common.step import Step
from gateway.store import rights
from gateway.store.rights import Right
from gateway.store.trades import SPLITS

# The areas that a series names where they are not the first of their zones
Areas = tuple[str, ...]


def other_areas(rules: Rulebook, right: Right) -> list[str]:
    """The areas to which a part of this right can be assigned."""
    authorisation = rules.nomination.authorisation
    if not (authorisation and authorisation.holds_for(right.direction) and right.horizon.long_term):
        return []
    return [area.eic for area in rules.areas if area.zone == right.direction.sink][1:]


def by_area(
    step: Step, right: Right, holder: str, mw: Profile, day: date
) -> dict[Areas, Profile] | None:
    """Each area's part of these MW, or None if any area may have all. The first gets the rest."""
    others = other_areas(step.rules_on(right.direction.border, day), right)
    if not others:
        return None
    assigned: dict[str, Sequence[Run]] = dict.fromkeys(others, ())
    for split in SPLITS.all(step.db, cai=right.cai, holder=holder, order=(SPLITS.c.step,)):
        if split.area in assigned:
            assigned[split.area] = overlaid(assigned[split.area], split.runs)
    span = mw.span if mw else right.interval
    moves = rights.movements(step.db, right.cai, span)
    cuts = [move for move in moves if rights.CURTAILED in (move.source, move.target)]
    uncut = mw - rights.balance(cuts, holder, span)
    wanted = fit([Profile.of(runs) for runs in assigned.values()], uncut)
    parts = [_after_cut(part, mw, uncut) for part in wanted]
    shares: dict[Areas, Profile] = {(): mw - Profile.total(parts)}
    for area, part in zip(others, parts, strict=True):
        shares[(area,)] = part
    return shares


def _after_cut(part: Profile, kept: Profile, uncut: Profile) -> Profile:
    """A curtailment falls on the areas alike. If 100 MW are cut to 50, a part of 30 becomes 15."""
    runs = []
    for stretch, (own, left, whole) in align([part, kept, uncut]):
        if whole:
            runs.append((stretch.start, stretch.end, own * left // whole))
    return Profile.of(runs)
