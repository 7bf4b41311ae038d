"""What happens at a nomination gate."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Interval
from gateway.office import gates
from gateway.office.auctions import offers
from gateway.office.schedules import anomalies, confirmations, corridor, netting, sides, updates
from gateway.office.secondary import proceeds
from gateway.office.step import Step
from gateway.store import rights
from gateway.store.deadlines import Deadline
from gateway.store.schedules import NOMINATIONS, OVERRUNS, SCHEDULES, Nomination


def close(step: Step, deadline: Deadline) -> None:
    """The long-term or the daily gate, for one direction or for all that is still open."""
    rules = step.rulebooks[deadline.border]
    gate = next(gate for gate, event in gates.EVENTS.items() if event == deadline.event)
    day_text, _, only = deadline.subject.partition(" ")
    day = date.fromisoformat(day_text)
    span, column = Interval.of_day(day), NOMINATIONS.c
    still_open = [
        column.day == day,
        column.border == rules.border,
        column.gate == gate,
        ~column.final,
    ]
    if only:
        still_open += [column.cai.is_not(None), column.direction == Direction.parse(only)]

    closing = _zero_overruns(step, day, NOMINATIONS.all(step.db, *still_open))
    found = _match(step, rules, closing, span)
    updates.align_programmes(step, rules, day, closing)
    if gate is Gate.DAILY and not only:
        for party in updates.programme_parties(
            NOMINATIONS.all(step.db, day=day, border=rules.border)
        ):
            found += anomalies.of_programme(step, rules, party, day, closed=True)
            corridor.use_daily_rights(step, rules, party, day)
    step.db.execute(NOMINATIONS.table.update().where(*still_open).values(final=True))
    if not only:  # until then a netted programme can use a direction's daily rights
        _lapse(step, rules, day, gate, span)

    _report(
        step, rules, day, NOMINATIONS.all(step.db, day=day, border=rules.border, final=True), found
    )
    offers.refresh_days(step, rules.border, span)
    if gate is Gate.DAILY and not only:
        for direction in rules.directions:
            proceeds.settle_day(step, direction, day, last_call=True)


def close_hour(step: Step, deadline: Deadline) -> None:
    rules, hour = step.rulebooks[deadline.border], gates.hour_of(deadline)
    day = hour.days()[0]
    closing = NOMINATIONS.all(step.db, day=day, border=rules.border, gate=Gate.INTRADAY)
    found = _match(step, rules, closing, hour)
    _lapse(step, rules, day, Gate.INTRADAY, hour)
    _report(step, rules, day, [each for each in closing if each.sent.within(hour)], found)


def _zero_overruns(step: Step, day: date, closing: Sequence[Nomination]) -> list[Nomination]:
    """fr-de 5.02: an overrun that was not corrected takes the holder's whole nomination."""
    marked = {(mark.holder, mark.direction, mark.gate) for mark in OVERRUNS.all(step.db, day=day)}
    return [
        NOMINATIONS.change(step.db, each, own=Profile())
        if each.cai and (each.holder, each.direction, each.gate) in marked
        else each
        for each in closing
    ]


def _match(
    step: Step, rules: Rulebook, closing: Sequence[Nomination], span: Interval
) -> list[anomalies.Found]:
    settled = (sides.settle(step, rules, group, span) for group in sides.groups(rules, closing))
    return [
        each
        for group in settled
        for each in anomalies.between_sides(rules, group, span, closed=True)
    ]


def _lapse(step: Step, rules: Rulebook, day: date, gate: Gate, span: Interval) -> None:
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


def _report(
    step: Step,
    rules: Rulebook,
    day: date,
    final: Sequence[Nomination],
    found: list[anomalies.Found],
) -> None:
    for number in sorted({series.schedule for series in final}):
        confirmations.send(step, SCHEDULES.one(step.db, id=number), at_gate=True)
    anomalies.report(step, found)
    netting.send(step, rules, day)
