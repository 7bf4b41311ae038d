"""at-ch-2011 11: comparing a party's programme for one side with the leading side's nominations."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from gateway.market.nomination import Flow, match
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.office.common.step import Step
from gateway.store.schedules import AS_SENT, NOMINATIONS, Nomination


@dataclass(frozen=True)
class Comparison:
    """A party's programme, beside the nominations that the leading side has accepted.

    `expected` has the values that each series of the programme should have. `missing` are the net
    flows for which the programme has no series.
    """

    rules: Rulebook
    nominated: list[Nomination]
    programme: list[Nomination]
    expected: list[Profile]
    missing: list[Flow]

    def matched_as_sent(self, series: Nomination) -> bool:
        """Whether a series of the programme agrees with the nominations before any curtailment."""
        return series.sent == self._expected_as_sent[series.schedule, series.series]

    @cached_property
    def _expected_as_sent(self) -> dict[tuple[int, str], Profile]:
        expected, _ = match(
            _as_sent(self.programme), _as_sent(self.nominated), self.rules.directions
        )
        names = ((each.schedule, each.series) for each in self.programme)
        return dict(zip(names, expected, strict=True))


def _as_sent(series: list[Nomination]) -> list[Flow]:
    return [Flow(each.direction, each.cai, each.sent) for each in series]


def compare(step: Step, rules: Rulebook, party: str, day: date) -> Comparison:
    """Compare a party's programme with the nominations of all holders that it sends it for."""
    where = {"day": day, "border": rules.border}
    nominated = NOMINATIONS.all(
        step.db, counterpart=party, leading=True, order=AS_SENT, limit=None, **where
    )
    programme = NOMINATIONS.all(
        step.db, party=party, leading=False, order=AS_SENT, limit=None, **where
    )
    if not programme:  # addressed to the office, a series counts for both sides
        nominated = [each for each in nominated if each.tso]
    expected, missing = match(
        _as_sent(programme),
        [Flow(each.direction, each.cai, each.standing) for each in nominated],
        rules.directions,
    )
    return Comparison(rules, nominated, programme, expected, missing)


def align(step: Step, rules: Rulebook, party: str, day: date) -> set[int]:
    """Let the leading side's values stand. Returns the schedules to confirm anew."""
    comparison = compare(step, rules, party, day)
    outdated = set()
    for series, expected in zip(comparison.programme, comparison.expected, strict=True):
        if series.standing != expected:
            NOMINATIONS.change(step.db, series, standing=expected)
        if series.standing != expected or comparison.missing:
            outdated.add(series.schedule)
    return outdated
