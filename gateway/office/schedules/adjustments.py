"""Why the confirmed values of a series differ from those that were sent."""

from collections.abc import Iterator, Sequence

from gateway.documents.messages import Reason
from gateway.market.findings import Code
from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import overruns, programme
from gateway.office.schedules.replies import corridor_rule, matching_rule
from gateway.store import rights
from gateway.store.rights import RIGHTS
from gateway.store.schedules import NOMINATIONS, Nomination


class Adjustments:
    """The reasons for the series of one schedule. What they share is worked out only once."""

    def __init__(self, step: Step) -> None:
        self._step = step
        self._comparisons: dict[str, programme.Comparison] = {}
        self._cuts_by_border: dict[str, list[Reason]] = {}
        self._curtailed: dict[tuple[str, str], bool] = {}

    def of(self, series: Nomination) -> Iterator[Reason]:
        """The reasons for a series that does not stand as it was sent."""
        db, rules = self._step.db, self._step.rules_on(series.border, series.day)
        yield Reason(Code.SERIES_MODIFIED)
        if rules.nomination.leading_zone and not series.leading:
            if rules.border not in self._comparisons:
                compared = programme.compare(self._step, rules, series.party, series.day)
                self._comparisons[rules.border] = compared
            comparison = self._comparisons[rules.border]
            if not comparison.matched_as_sent(series):
                yield Reason(Code.NOT_MATCHING, matching_rule(rules))
            yield from self._why_any_was_cut(series.border, comparison.nominated)
        elif series.cai is None:
            yield Reason(Code.NOT_MATCHING, corridor_rule(rules))
            own = NOMINATIONS.all(db, holder=series.holder, day=series.day, border=series.border)
            yield from self._why_any_was_cut(series.border, own)
        else:
            yield from self._why_cut(series)
            if series.standing != series.own:
                replaced = NOMINATIONS.first(db, cai=series.cai, day=series.day, implied=True)
                text = "The netted programme takes its place." if replaced else matching_rule(rules)
                yield Reason(Code.NOT_MATCHING, text)

    def _why_any_was_cut(self, border: str, nominations: Sequence[Nomination]) -> list[Reason]:
        """Each reason once, for which a nomination behind the border's programme was cut."""
        if border not in self._cuts_by_border:
            reasons = (reason for each in nominations for reason in self._why_cut(each))
            self._cuts_by_border[border] = list(dict.fromkeys(reasons))
        return self._cuts_by_border[border]

    def _why_cut(self, series: Nomination) -> Iterator[Reason]:
        """What took MW from a nomination before the two sides were matched."""
        if series.own == series.sent or series.cai is None:
            return
        problem = _unmet_condition(self._step, series)
        if series.final and overruns.marks_on(self._step, series):
            yield Reason(Code.OVERRUN, "Set to zero: an overrun was not corrected by the gate.")
        elif problem:
            yield Reason(Code.RIGHT_STATUS, problem)
        elif self._is_curtailed(series.cai, series.holder, Interval.of_day(series.day)):
            yield Reason(Code.CURTAILMENT)
        else:
            yield Reason(Code.RIGHT_STATUS, "Cut down to the right that remains.")

    def _is_curtailed(self, cai: str, holder: str, day: Interval) -> bool:
        if (cai, holder) not in self._curtailed:
            moves = rights.movements(self._step.db, cai, day)
            cuts = [move for move in moves if rights.CURTAILED in (move.source, move.target)]
            self._curtailed[cai, holder] = bool(rights.balance(cuts, holder, day))
        return self._curtailed[cai, holder]


def _unmet_condition(step: Step, series: Nomination) -> str | None:
    """What keeps the holder or the sender from nominating, if this series has lost all to it."""
    if series.own and series.gate is not Gate.INTRADAY:
        return None
    right = RIGHTS.one(step.db, cai=series.cai)
    found = usable.obstacles(step, right, series.holder, Interval.of_day(series.day), Use.NOMINATE)
    if found:
        return found[0].text
    zones = step.rulebooks[series.border].sides_of(series.tso)
    return usable.sender_problem(step, series.party, zones)
