"""Cutting holdings down to a TSO's limit."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from gateway.market.findings import Code
from gateway.market.profile import ZERO, Profile, Run, align
from gateway.market.rulebook import Curtailment
from gateway.market.time import Horizon

CAUSES = {
    Code.FORCE_MAJEURE: "force majeure",
    Code.SECURITY: "network security",
    Code.EMERGENCY: "an emergency",
}
CAUSE_KEYS = {
    Code.FORCE_MAJEURE: "force-majeure",
    Code.SECURITY: "security",
    Code.EMERGENCY: "emergency",
}


@dataclass(frozen=True, slots=True)
class Exposure:
    """What one holding puts on the border: its right before the gate, its schedule after."""

    horizon: Horizon
    mw: Profile
    firm: Profile = field(default_factory=Profile)


def cuts(
    exposures: Sequence[Exposure], limit: Sequence[Run], counterflow: Profile, rules: Curtailment
) -> list[Profile]:
    """at-ch-2011 12.2: the MW that each holding loses; group by group, pro rata within one.

    `limit` is a list of runs rather than a profile because a limit of 0 differs from none.
    """
    ordered = Profile.during(limit)
    room = Profile.of(limit) + counterflow - Profile.total(e.firm for e in exposures)
    profiles = [ordered, room, *(e.mw - e.firm for e in exposures)]
    unnamed = set(Horizon).difference(*rules.order)  # intraday, after a change of rulebook
    order = (unnamed, *rules.order)
    groups = [[n for n, e in enumerate(exposures) if e.horizon in group] for group in order]
    lost: list[list[Run]] = [[] for _ in exposures]
    for stretch, (applies, allowed, *held) in align(profiles):
        over = sum(held, ZERO) - allowed if applies else ZERO
        for group in groups:
            total = sum((held[n] for n in group), ZERO)
            if over <= 0 or total == 0:
                continue
            remaining = max(total - over, ZERO)
            for n in group:
                kept = held[n] * remaining // total
                lost[n].append(Run(stretch.start, stretch.end, held[n] - kept))
            over -= total
    return [Profile.of(runs) for runs in lost]


def excess(mw: Profile, limit: Sequence[Run]) -> Profile:
    return (mw - Profile.of(limit)).positive().where(Profile.during(limit))


def compensation_percent(cause: Code, rules: Curtailment, *, later_month: bool = False) -> Decimal:
    """at-ch-2011 12.1, fr-de 1.06: the share of the auction price that a holder gets back."""
    if cause is Code.FORCE_MAJEURE:
        return rules.force_majeure_percent
    if later_month and rules.yearly_later_months_percent is not None:
        return rules.yearly_later_months_percent
    return rules.compensation_percent
