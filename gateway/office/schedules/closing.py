"""What a nomination gate does to the schedules: matching, lapsing and the final reports."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.schedules import (
    anomalies,
    confirmations,
    gates,
    matching,
    netted_files,
    overruns,
    programme_flows,
    updates,
)
from gateway.store import rights
from gateway.store.deadlines import Deadline
from gateway.store.rows import Where
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination


@dataclass(frozen=True)
class Closing:
    """A long-term or daily gate that falls now, for `only` one direction or for both."""

    rules: Rulebook
    gate: Gate
    day: date
    only: Direction | None

    @classmethod
    def of(cls, step: Step, deadline: Deadline) -> "Closing":
        """The gate that a deadline stands for, or whose correction cycle it ends."""
        events = [*gates.EVENTS.items(), *gates.CYCLE_ENDS.items()]
        gate = next(gate for gate, event in events if event == deadline.event)
        day, _, direction = deadline.subject.partition(" ")
        only = Direction.parse(direction) if direction else None
        return cls(
            step.rules_on(deadline.border, date.fromisoformat(day)),
            gate,
            date.fromisoformat(day),
            only,
        )

    @property
    def is_last_of_day(self) -> bool:
        """Whether only intraday gates follow for this delivery day."""
        return self.gate is Gate.DAILY and self.only is None

    @property
    def conditions(self) -> list[Where]:
        """The SQL conditions that pick the series which this gate closes."""
        column = NOMINATIONS.c
        picked = [column.day == self.day, column.border == self.rules.border]
        picked += [column.gate == self.gate, ~column.final]
        if self.only:
            picked += [column.cai.is_not(None), column.direction == self.only]
        return picked


def open_series(step: Step, closing: Closing) -> list[Nomination]:
    """The series that this gate is about to close."""
    return NOMINATIONS.all(step.db, *closing.conditions)


def make_final(step: Step, closing: Closing) -> list[Nomination]:
    """Close the gate's series. Returns all final series of the day, also those of earlier gates."""
    step.db.execute(NOMINATIONS.table.update().where(*closing.conditions).values(final=True))
    return NOMINATIONS.all(step.db, day=closing.day, border=closing.rules.border, final=True)


def fix_programmes(step: Step, rules: Rulebook, day: date) -> list[anomalies.Found]:
    """At the day's last gate, netted programmes use the daily rights. Returns their anomalies."""
    found: list[anomalies.Found] = []
    for party in updates.programme_parties(NOMINATIONS.all(step.db, day=day, border=rules.border)):
        found += anomalies.of_programme(step, rules, party, day, closed=True)
        programme_flows.use_daily_rights(step, rules, party, day)
    return found


def zero_overruns(step: Step, closing: Sequence[Nomination]) -> list[Nomination]:
    """fr-de 5.02: an overrun that was not corrected takes the holder's whole nomination."""
    series = []
    for each in closing:
        if overruns.marks_on(step, each):
            series.append(NOMINATIONS.change(step.db, each, own=Profile()))
        else:
            series.append(each)
    return series


def match_sides(
    step: Step, rules: Rulebook, closing: Sequence[Nomination], span: Interval
) -> list[anomalies.Found]:
    """Match the two sides of each holding for the last time. Returns where they differ."""
    found: list[anomalies.Found] = []
    for group in matching.groups(rules, closing):
        settled = matching.settle(step, rules, group, span)
        found += anomalies.between_sides(step, rules, settled, span, closed=True)
    return found


def ask_for_corrections(step: Step, closing: Closing) -> None:
    """A correction cycle begins: report each series whose other side differs or is missing."""
    rules, span = closing.rules, Interval.of_day(closing.day)
    found: list[anomalies.Found] = []
    for group in matching.groups(rules, open_series(step, closing)):
        found += anomalies.between_sides(step, rules, group, span, closed=False)
    anomalies.report(step, found)


def lapse_unnominated(step: Step, rules: Rulebook, day: date, gate: Gate, span: Interval) -> None:
    """at-ch-2011 11, use it or lose it: from here on a holding equals its confirmed schedule."""
    nominated: dict[tuple[str | None, str], list[Profile]] = defaultdict(list)
    for series in NOMINATIONS.all(step.db, day=day, border=rules.border, gate=gate, leading=True):
        nominated[series.cai, series.holder].append(series.standing)
    unused = []
    for direction in rules.directions:
        for holding in rights.holdings(step.db, direction, span):
            if Gate.of(holding.right.horizon) is gate:
                key = holding.right.cai, holding.holder
                unused.append((*key, holding.mw - Profile.total(nominated[key]).within(span)))
    rights.move_all(step.db, step.seq, unused, rights.LAPSED, f"{gate} gate")


def report(
    step: Step,
    rules: Rulebook,
    day: date,
    final: Sequence[Nomination],
    found: list[anomalies.Found],
) -> None:
    """Send the final confirmations, the anomaly reports and the TSOs' netted files."""
    for number in sorted({series.schedule for series in final}):
        confirmations.send(step, SCHEDULES.one(step.db, id=number), at_gate=True)
    anomalies.report(step, found)
    netted_files.send(step, rules, day)
