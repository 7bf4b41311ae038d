"""Cutting holdings down to a TSO's limit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from gateway.market.findings import Code
from gateway.market.profile import ONE, ZERO, Profile, Run, align, share
from gateway.market.rulebook import Curtailment
from gateway.market.time import Horizon

# Each cause of an order, in the words of a sentence
CAUSES = {
    Code.FORCE_MAJEURE: "force majeure",
    Code.SECURITY: "network security",
    Code.EMERGENCY: "an emergency",
}
# Each cause as the rulebooks and the command line name it
CAUSE_KEYS = {
    Code.FORCE_MAJEURE: "force-majeure",
    Code.SECURITY: "security",
    Code.EMERGENCY: "emergency",
}


@dataclass(frozen=True, slots=True)
class Exposure:
    """What one holding puts on the border: its right before the gate, its schedule after.

    `confirmed` is 1 where these MW are a schedule. Only `cuts` with a finer unit need to know.
    """

    horizon: Horizon
    mw: Profile
    firm: Profile = field(default_factory=Profile)
    holder: str = ""
    confirmed: Profile = field(default_factory=Profile)


def cuts(
    exposures: Sequence[Exposure],
    limit: Sequence[Run],
    counterflow: Profile,
    rules: Curtailment,
    schedule_unit: Decimal = ONE,
) -> list[Profile]:
    """at-ch-2011 12.2: the MW that each holding loses; group by group, pro rata within one.

    Holdings of 100 MW yearly, 30 and 20 MW monthly and 10 MW daily must go down to 133 MW. The
    daily one loses all. The monthly ones share the remaining 33 MW, and keep 19 and 13 MW.

    A right is rounded down to whole MW, and a confirmed schedule to the `schedule_unit`.
    `limit` is a list of runs rather than a profile because a limit of 0 differs from none.
    """
    is_limited = Profile.during(limit)
    room = Profile.of(limit) + counterflow - Profile.total(each.firm for each in exposures)
    cuttable = [each.mw - each.firm for each in exposures]
    groups = _groups(exposures, rules)
    lost: list[list[Run]] = [[] for _ in exposures]
    confirmed = [each.confirmed for each in exposures]
    for stretch, (limited, allowed, *values) in align([is_limited, room, *cuttable, *confirmed]):
        if not limited:
            continue
        held = values[: len(exposures)]
        units = [schedule_unit if is_schedule else ONE for is_schedule in values[len(exposures) :]]
        too_much = sum(held, ZERO) - allowed
        for group in groups:
            total = sum((held[n] for n in group), ZERO)
            if too_much <= 0 or total == 0:
                continue
            remaining = max(total - too_much, ZERO)
            kept = {n: share(held[n], remaining, total, units[n]) for n in group}
            if rules.rounded_for_each == "holder":
                for places in _by_holder(exposures, group, units):
                    _round_together(kept, places, held, remaining, total, units[places[0]])
            for n in group:
                lost[n].append(Run(stretch.start, stretch.end, held[n] - kept[n]))
            too_much -= total
    return [Profile.of(runs) for runs in lost]


def _groups(exposures: Sequence[Exposure], rules: Curtailment) -> list[list[int]]:
    """The places of the exposures in their list, for each group in the order of cutting."""
    # Intraday rights may be left from a rulebook that had them. They are cut first.
    unnamed = set(Horizon).difference(*rules.order)
    groups = []
    for horizons in (unnamed, *rules.order):
        groups.append([n for n, each in enumerate(exposures) if each.horizon in horizons])
    return groups


def _by_holder(
    exposures: Sequence[Exposure], group: list[int], units: Sequence[Decimal]
) -> list[list[int]]:
    """The places of a group that are rounded together: those of one holder with the same unit."""
    places: dict[tuple[str, Decimal], list[int]] = defaultdict(list)
    for n in group:
        places[exposures[n].holder, units[n]].append(n)
    return list(places.values())


def _round_together(
    kept: dict[int, Decimal],
    places: list[int],
    held: Sequence[Decimal],
    remaining: Decimal,
    total: Decimal,
    unit: Decimal,
) -> None:
    """at-si-2010 1: round once for a holder, and give its holdings what single rounding has lost.

    100 MW are cut to 98. A holder of 30 and 20 MW keeps 49 MW, and not 29 + 19. The spare MW goes
    to the holding that rounding has cost the most, here the one of 20 MW with its 19.6.
    """
    together = share(sum((held[n] for n in places), ZERO), remaining, total, unit)
    spare = together - sum((kept[n] for n in places), ZERO)
    for n in sorted(places, key=lambda n: held[n] * remaining % (total * unit), reverse=True):
        more = min(spare, held[n] - kept[n], unit)
        kept[n] += more
        spare -= more


def excess(mw: Profile, limit: Sequence[Run]) -> Profile:
    """By how much these MW lie above a limit. Where there is no limit, that is nothing."""
    return (mw - Profile.of(limit)).positive().where(Profile.during(limit))


def compensation_percent(cause: Code, rules: Curtailment, *, later_month: bool = False) -> Decimal:
    """at-ch-2011 12.1, fr-de 1.06: the share of the auction price that a holder gets back."""
    if cause is Code.FORCE_MAJEURE:
        return rules.force_majeure_percent
    if later_month and rules.yearly_later_months_percent is not None:
        return rules.yearly_later_months_percent
    return rules.compensation_percent
