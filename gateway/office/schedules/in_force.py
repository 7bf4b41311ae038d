"""What an acknowledgement says of the revision in force. The gate must count just that."""

from gateway.engine.submission import Resend, Submission
from gateway.office.common.step import Step
from gateway.office.schedules import overruns
from gateway.store.schedules import AS_SENT, NOMINATIONS, SCHEDULES, Nomination, Schedule

_MOST_NAMED = 3


def after_rejection(step: Step, schedule: Schedule) -> str:
    """What holds of the last accepted revision when a later one is rejected."""
    series = _series(step, schedule)
    sentences = [f"Revision {schedule.revision} stays in force.", _changes(series)]
    return " ".join(filter(None, [*sentences, overruns.warning(step, series)]))


def on_resend(step: Step, submission: Submission) -> Resend:
    """fr-de 5.02: sending the last valid revision again corrects an overrun."""
    document = submission.document
    schedule = SCHEDULES.one(
        step.db, party=submission.party.eic, receiver=document.receiver, document=document.id
    )
    series = _series(step, schedule)
    corrected = []
    if submission.revision == schedule.revision:
        corrected = overruns.corrected_by(step, schedule, series)
    sentences = [
        "The overrun since then no longer counts." if corrected else None,
        _changes(series),
        overruns.warning(step, series, corrected),
    ]
    return Resend(" ".join(filter(None, sentences)), lambda: overruns.unmark(step, corrected))


def _series(step: Step, schedule: Schedule) -> list[Nomination]:
    return NOMINATIONS.all(step.db, schedule=schedule.id, implied=False, order=AS_SENT)


def _changes(series: list[Nomination]) -> str | None:
    """A sentence on the series that no longer count as they were sent, if there are any."""
    names = [each.series for each in series if each.standing != each.sent]
    if not names:
        return None
    more = " and others" if len(names) > _MOST_NAMED else ""
    named = ", ".join(names[:_MOST_NAMED])
    return f"For series {named}{more}, the values of the last confirmation count, not those sent."
