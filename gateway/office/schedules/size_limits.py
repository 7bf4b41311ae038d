"""How many series a party may schedule for a day, and ask for again by status requests."""

from collections.abc import Sequence

from sqlalchemy import select

from gateway.documents.messages import Kind
from gateway.market.findings import Code, Finding
from gateway.market.time import MINUTE
from gateway.office.common.step import Step
from gateway.store.messages import MESSAGES, Verdict
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Schedule


def too_many_series(step: Step, schedule: Schedule, before: int, now: int) -> Finding | None:
    """The fault of a schedule that grows from `before` to `now` series, if that is too many.

    One that does not grow always passes, as a revision must repeat every earlier series.
    """
    limits = step.settings.limits
    if limits is None or now <= before:
        return None
    total = now
    for other in SCHEDULES.all(step.db, party=schedule.party, day=schedule.day):
        if other.receiver == schedule.receiver and other.id != schedule.id:
            total += NOMINATIONS.count(step.db, schedule=other.id, implied=False)
    if total <= limits.series_per_day:
        return None
    text = (
        f"That makes {total:,} series for {schedule.day} to {schedule.receiver}, and the office's "
        f"limit is {limits.series_per_day:,}. Send one series for each CAI and direction, or ask "
        "the office to raise limits.series_per_day."
    )
    return Finding(Code.LOCAL_RULE, text)


def too_much_asked(step: Step, sender: str, schedules: Sequence[Schedule]) -> Finding | None:
    """The fault of a status request whose answer would repeat too many series.

    Each request of the last minute counts as much as this one. With a limit of 5,000, a party with
    100 series can ask 50 times a minute.
    """
    limits = step.settings.limits
    if limits is None or not schedules:
        return None
    most = limits.status_series_per_minute
    days = sorted({schedule.day for schedule in schedules})
    receivers = {schedule.receiver for schedule in schedules}
    asked_for = select(SCHEDULES.c.id).where(
        SCHEDULES.c.party == schedules[0].party,
        SCHEDULES.c.day.between(days[0], days[-1]),
        SCHEDULES.c.receiver.in_(receivers),
    )
    series = NOMINATIONS.count(step.db, NOMINATIONS.c.schedule.in_(asked_for), implied=False)
    earlier = MESSAGES.count(
        step.db,
        MESSAGES.c.received_at > step.at - MINUTE,
        party=sender,
        kind=Kind.STATUS_REQUEST,
        verdict=Verdict.ACCEPTED,
    )
    if series * (earlier + 1) <= most or (len(days) == 1 and not earlier):
        return None
    advice = "Ask again in a minute." if earlier else "Ask for one day at a time."
    text = (
        f"The answer would have {series:,} series, after {earlier} other status requests in the "
        f"last minute. The office's limit is {most:,} series a minute. {advice}"
    )
    return Finding(Code.LOCAL_RULE, text)
