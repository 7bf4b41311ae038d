"""Sharing out a cut whose time falls under several versions of the rulebook."""

from collections.abc import Sequence

from gateway.market import curtailment
from gateway.market.curtailment import Exposure
from gateway.market.profile import Profile, Run
from gateway.market.time import Interval
from gateway.office.common.step import Step


def cuts(
    step: Step,
    border: str,
    exposures: Sequence[Exposure],
    limit: Sequence[Run],
    counterflow: Profile,
) -> list[Profile]:
    """The MW that each holding loses. Each day is cut in the order of its own version."""
    lost = [Profile() for _ in exposures]
    if not limit:
        return lost
    span = Interval(min(run.start for run in limit), max(run.end for run in limit))
    for rules, part in step.rules_over(border, span):
        unit = rules.nomination.cut_unit
        found = curtailment.cuts(exposures, limit, counterflow, rules.curtailment, unit)
        lost = [before + more.within(part) for before, more in zip(lost, found, strict=True)]
    return lost
