"""Comparing a party's programme for one side of the border with its leading nominations."""

from dataclasses import dataclass
from datetime import date

from gateway.market.nomination import Flow, match
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.office.step import Step
from gateway.store.schedules import AS_SENT, NOMINATIONS, SCHEDULES, Nomination


@dataclass(frozen=True)
class Comparison:
    """`expected` goes with `programme`; `missing` are net flows that it has no series for."""

    rules: Rulebook
    nominated: list[Nomination]
    programme: list[Nomination]
    expected: list[Profile]
    missing: list[Flow]

    @property
    def outdated(self) -> set[int]:
        """The programme's schedule, if its last confirmation may no longer hold."""
        pairs = zip(self.programme, self.expected, strict=True)
        return {series.schedule for series, mw in pairs if series.standing != mw or self.missing}

    def matched_as_sent(self, series: Nomination) -> bool:
        """Whether a series of the programme agrees with the nominations before any curtailment."""
        expected, _ = match(
            _as_sent(self.programme), _as_sent(self.nominated), self.rules.directions
        )
        return series.sent == expected[self.programme.index(series)]


def _as_sent(series: list[Nomination]) -> list[Flow]:
    return [Flow(each.direction, each.cai, each.sent) for each in series]


def compare(step: Step, rules: Rulebook, party: str, day: date) -> Comparison:
    series = NOMINATIONS.all(step.db, party=party, day=day, border=rules.border, order=AS_SENT)
    nominated = [each for each in series if each.leading]
    programme = [each for each in series if not each.leading]
    expected, missing = match(
        _as_sent(programme),
        [Flow(each.direction, each.cai, each.standing) for each in nominated],
        rules.directions,
    )
    if nominated and not programme:
        receiver = SCHEDULES.one(step.db, id=nominated[0].schedule).receiver
        if receiver not in rules.tsos:  # addressed to the office, it counts for both sides
            missing = []
    return Comparison(rules, nominated, programme, expected, missing)


def align_programme(step: Step, rules: Rulebook, party: str, day: date) -> Comparison:
    """Let the leading side's values stand in the programme. Returns the comparison before that."""
    comparison = compare(step, rules, party, day)
    for series, expected in zip(comparison.programme, comparison.expected, strict=True):
        if series.standing != expected:
            NOMINATIONS.change(step.db, series, standing=expected)
    return comparison
