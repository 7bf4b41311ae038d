"""What is confirmed to flow across a border."""

from datetime import date

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate
from gateway.office.step import Step
from gateway.store.schedules import NOMINATIONS


def net(step: Step, direction: Direction, day: date, *gates: Gate) -> Profile:
    """The nominations of these gates, less those in the opposite direction."""
    confirmed = NOMINATIONS.all(
        step.db,
        NOMINATIONS.c.gate.in_(gates),
        day=day,
        border=direction.border,
        leading=True,
        final=True,
    )
    return Profile.total(n.standing if n.direction == direction else -n.standing for n in confirmed)
