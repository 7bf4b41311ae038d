"""A nomination gate: schedules become final, unused rights lapse, and the TSOs are told."""

from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.auctions import offers
from gateway.office.common.step import Step
from gateway.office.schedules import closing, correction_cycle, default_nominations, gates, updates
from gateway.office.schedules.closing import Closing
from gateway.office.secondary import proceeds
from gateway.store.deadlines import Deadline
from gateway.store.schedules import NOMINATIONS


def close(step: Step, deadline: Deadline) -> None:
    """The long-term or the daily gate of one delivery day."""
    now = Closing.of(step, deadline)
    default_nominations.make(step, now)
    if correction_cycle.begin(step, now.rules, now.day, now.gate):
        closing.ask_for_corrections(step, now)
    else:
        _make_final(step, now)


def end_corrections(step: Step, deadline: Deadline) -> None:
    """The end of the correction cycle that followed such a gate."""
    _make_final(step, Closing.of(step, deadline))


def _make_final(step: Step, now: Closing) -> None:
    rules, day = now.rules, now.day
    span = Interval.of_day(day)

    series = closing.zero_overruns(step, closing.open_series(step, now))
    anomalies = closing.match_sides(step, rules, series, span)
    updates.align_programmes(step, rules, day, series)
    if now.is_last_of_day:
        anomalies += closing.fix_programmes(step, rules, day)
    final = closing.make_final(step, now)
    if now.only is None:  # until then a netted programme can use a direction's daily rights
        closing.lapse_unnominated(step, rules, day, now.gate, span)
    closing.report(step, rules, day, final, anomalies)

    offers.refresh_days(step, rules.border, span)
    if now.is_last_of_day:
        for direction in rules.directions:
            proceeds.settle_day(step, direction, day, last_call=True)


def close_hour(step: Step, deadline: Deadline) -> None:
    """The intraday gate of one hour."""
    hour = gates.hour_of(deadline)
    day = hour.days()[0]
    rules = step.rules_on(deadline.border, day)

    series = NOMINATIONS.all(step.db, day=day, border=rules.border, gate=Gate.INTRADAY)
    anomalies = closing.match_sides(step, rules, series, hour)
    closing.lapse_unnominated(step, rules, day, Gate.INTRADAY, hour)
    in_this_hour = [each for each in series if each.sent.within(hour)]
    closing.report(step, rules, day, in_this_hour, anomalies)
