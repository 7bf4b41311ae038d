"""What is confirmed to flow across a border."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate
from gateway.market.time import MINUTE, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.schedules import gates
from gateway.store.schedules import NOMINATIONS, Nomination


def closed_part(step: Step, series: Nomination) -> Interval:
    """The first part of its day for which a series is final: all, none, or some intraday hours."""
    if series.gate is Gate.INTRADAY:
        return gates.closed_hours(step, series.border, series.day)
    day = Interval.of_day(series.day)
    return day if series.final else Interval(day.start, day.start)


def confirmed(step: Step, border: str, span: Interval) -> Iterator[Nomination]:
    """The series that make up the flow on these days, as far as their gates have closed."""
    days = NOMINATIONS.c.day.between(day_of(span.start), day_of(span.end - MINUTE))
    for series in NOMINATIONS.all(step.db, days, border=border, leading=True):
        part = closed_part(step, series)
        if part.start < part.end:
            yield replace(series, standing=series.standing.within(part))


def towards(step: Step, direction: Direction, span: Interval) -> Profile:
    """The confirmed MW in one direction, before any netting."""
    found = confirmed(step, direction.border, span)
    return Profile.total(series.standing for series in found if series.direction == direction)


def net(step: Step, direction: Direction, day: date, *of_gates: Gate) -> Profile:
    """The confirmed MW of these gates, less those in the opposite direction. It may be negative."""
    return Profile.total(
        series.standing if series.direction == direction else -series.standing
        for series in confirmed(step, direction.border, Interval.of_day(day))
        if series.gate in of_gates
    )
