"""The series that default nominations have made, beside the schedule that a party sends later.

A default nomination is confirmed at the long-term gate. The party's schedule for its daily rights
may then leave that series out, or repeat it as it would repeat one of its own.
"""

from collections.abc import Sequence

from gateway.documents.messages import Kind
from gateway.office.common.step import Step
from gateway.store.messages import ACCEPTED
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination, Schedule

PREFIX = "DEFAULT-"


def is_made_by_office(step: Step, schedule: Schedule) -> bool:
    """Whether a schedule holds default nominations, and its party has never sent it."""
    if not schedule.document.startswith(PREFIX):
        return False
    sent = ACCEPTED.all(
        step.db,
        party=schedule.party,
        kind=Kind.SCHEDULE,
        receiver=schedule.receiver,
        document=schedule.document,
    )
    return not sent


def made_for(step: Step, schedule: Schedule) -> dict[tuple[str | None, str], Nomination]:
    """The default series of a schedule's party, day and receiver, by CAI and holder."""
    found = {}
    for other in SCHEDULES.all(step.db, party=schedule.party, day=schedule.day):
        same_receiver = other.receiver == schedule.receiver and other.id != schedule.id
        if same_receiver and is_made_by_office(step, other):
            for each in NOMINATIONS.all(step.db, schedule=other.id):
                found[each.cai, each.holder] = each
    return found


def hand_over(step: Step, schedule: Schedule, series: Sequence[Nomination]) -> None:
    """Remove the default series that the party's own schedule now holds, so none counts twice."""
    made = made_for(step, schedule)
    for each in series:
        if default := made.pop((each.cai, each.holder), None):
            NOMINATIONS.remove(step.db, default)
            if NOMINATIONS.first(step.db, schedule=default.schedule) is None:
                SCHEDULES.remove(step.db, SCHEDULES.one(step.db, id=default.schedule))
