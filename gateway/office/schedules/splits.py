"""fr-de 5.02: a holder splits its long-term rights between the areas of the importing zone."""

from collections.abc import Sequence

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
    if not (
        authorisation
        and authorisation.direction == str(right.direction)
        and right.horizon.long_term
    ):
        return []
    return [area.eic for area in rules.areas if area.zone == right.direction.sink][1:]


def by_area(step: Step, right: Right, holder: str, mw: Profile) -> dict[Areas, Profile] | None:
    """Each area's part of these MW, or None if any area may have all. The first gets the rest."""
    others = other_areas(step.rulebooks[right.direction.border], right)
    if not others:
        return None
    assigned: dict[str, Sequence[Run]] = dict.fromkeys(others, ())
    for split in SPLITS.all(step.db, cai=right.cai, holder=holder, order=(SPLITS.c.step,)):
        if split.area in assigned:
            assigned[split.area] = overlaid(assigned[split.area], split.runs)
    span = mw.span if mw else right.interval
    cuts = (m for m in rights.movements(step.db, right.cai, span) if m.target == rights.CURTAILED)
    uncut = mw - rights.balance(list(cuts), holder, span)
    parts = [  # a curtailment falls on the areas alike
        Profile.of(
            (s.start, s.end, own * kept // whole)
            for s, (own, kept, whole) in align([part, mw, uncut])
            if whole
        )
        for part in fit([Profile.of(runs) for runs in assigned.values()], uncut)
    ]
    return {(): mw - Profile.total(parts)} | {
        (a,): part for a, part in zip(others, parts, strict=True)
    }
