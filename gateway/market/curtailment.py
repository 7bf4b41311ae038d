"""Cutting holdings down to a TSO's limit."""

from collections.abc import Sequence
from dataclasses import dataclass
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


@dataclass(frozen=True, slots=True)
class Exposure:
    """What one holding puts on the border: its right before the gate, its schedule after."""

    horizon: Horizon
    mw: Profile


def cuts(
    exposures: Sequence[Exposure], limit: Sequence[Run], counterflow: Profile, rules: Curtailment
) -> list[Profile]:
    """at-ch-2011 12.2: the MW that each holding loses; group by group, pro rata within one.

    `limit` is a list of runs rather than a profile because a limit of 0 differs from none.
    """
    ordered = Profile.during(limit)
    profiles = [ordered, Profile.of(limit), counterflow, *(e.mw for e in exposures)]
    unnamed = set(Horizon).difference(*rules.order)  # intraday, after a change of rulebook
    order = (unnamed, *rules.order)
    groups = [[n for n, e in enumerate(exposures) if e.horizon in group] for group in order]
    lost: list[list[Run]] = [[] for _ in exposures]
    for stretch, (applies, allowed, opposite, *held) in align(profiles):
        excess = sum(held, ZERO) - opposite - allowed if applies else ZERO
        for group in groups:
            total = sum((held[n] for n in group), ZERO)
            if excess <= 0 or total == 0:
                continue
            remaining = max(total - excess, ZERO)
            for n in group:
                kept = held[n] * remaining // total
                lost[n].append(Run(stretch.start, stretch.end, held[n] - kept))
            excess -= total
    return [Profile.of(runs) for runs in lost]


def compensation_percent(cause: Code, rules: Curtailment) -> Decimal:
    """at-ch-2011 12.1: the share of the auction price that a holder gets back."""
    if cause is Code.FORCE_MAJEURE:
        return rules.force_majeure_percent
    return rules.compensation_percent
