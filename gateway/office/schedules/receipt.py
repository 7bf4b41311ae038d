"""Judging a schedule. Series of other borders are rejected singly; any other fault rejects all."""

from collections.abc import Iterator

from gateway.documents.codes import DOCUMENT
from gateway.documents.dialects import domain_of
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Finding
from gateway.office.common.step import Step
from gateway.office.schedules import (
    anomalies,
    default_series,
    gates,
    in_force,
    overruns,
    size_limits,
    updates,
)
from gateway.office.schedules.proposal import Proposal
from gateway.office.schedules.series_checks import propose
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination, Schedule


def judge(step: Step, submission: Submission) -> Outcome:
    """Accept or reject a schedule. A rejected one leaves the last accepted revision in force."""
    document, party = submission.document, submission.party
    if document.type != DOCUMENT["schedule"]:
        text = f"A balance group's schedule has type {DOCUMENT['schedule']}, not {document.type}."
        return reject([Finding(Code.LOCAL_RULE, text, document.lines["type"])])
    if not (party.admitted or party.balance_group_in):
        text = f"{party.eic} is not registered as a balance group. Ask the auction office."
        return reject([Finding(Code.NOT_ADMITTED, text)])
    assert document.interval is not None, "the header checks have seen the interval"
    earlier = SCHEDULES.first(
        step.db, party=party.eic, receiver=document.receiver, document=document.id
    )
    schedule = Schedule(
        id=earlier.id if earlier else SCHEDULES.next(step.db),
        party=party.eic,
        receiver=document.receiver,
        document=document.id,
        day=document.interval.main_day,
        revision=submission.revision,
        schema_version=str(document.version),
        domain=domain_of(document),
        process=str(document.process),
    )
    if earlier and earlier.day != schedule.day:
        text = f"{document.id} is the schedule for {earlier.day}. Give each day an id of its own."
        return reject([Finding(Code.REVISION, text, document.lines["id"])])

    before = {
        each.series: each for each in NOMINATIONS.all(step.db, schedule=schedule.id, implied=False)
    }
    ours = [e for e in submission.series if step.route(e.series.out_area, e.series.in_area)]
    too_many = size_limits.too_many_series(step, schedule, len(before), len(ours))
    if too_many:
        return reject([too_many], in_force.after_rejection(step, earlier) if earlier else None)
    proposals, foreign = propose(step, schedule, earlier, before, submission.series)
    too_high = list(overruns.find(step, schedule, proposals))
    faults = [
        *_other_documents(step, schedule, proposals),
        *_missing(before, proposals),
        *(fault for proposal in proposals for fault in proposal.faults),
        *_twice_in_programme(step, proposals),
        *(finding for _, finding, _ in too_high),
    ]
    if not submission.series and not faults:
        faults.append(Finding(Code.LOCAL_RULE, "The schedule has no series."))
    if faults or not proposals:

        def send_anc() -> None:
            anomalies.send(step, schedule, [series for *_, series in too_high], submission.reply_to)
            overruns.mark(step, schedule, [nomination for nomination, *_ in too_high])

        note = in_force.after_rejection(step, earlier) if earlier else None
        if any(overruns.zeroes_at_gate(step, nomination) for nomination, *_ in too_high):
            note = "Unless a valid revision comes before the gate, the nomination is set to zero."
        return reject([*faults, *foreign], note, send_anc if too_high else None)
    nominations = overruns.refitted(step, schedule, proposals)
    corrected = overruns.corrected_by(step, schedule, nominations)

    def take_effect() -> None:
        overruns.unmark(step, corrected)
        _store(step, schedule, nominations, submission.reply_to)

    return accept(take_effect, foreign, overruns.warning(step, nominations, corrected))


def _is_programme(step: Step, series: Nomination) -> bool:
    """Whether a series only follows the nominations, as a programme does."""
    leader = step.rules_on(series.border, series.day).nomination.leading_zone
    return not series.leading if leader else series.cai is None


def _places(step: Step, series: Nomination) -> set[tuple[str, bool, str]]:
    """What a series occupies: its border, whether it is a programme, and each TSO it is for."""
    rules = step.rulebooks[series.border]
    is_programme = _is_programme(step, series)
    tsos = [" ".join(series.areas)] if is_programme else rules.tsos_of(series.areas, series.tso)
    return {(series.border, is_programme, tso) for tso in tsos}


def _other_documents(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[Finding]:
    """For a day and a TSO, one document holds a party's nominations, and one its programme."""
    places = {place for each in proposals for place in _places(step, each.nomination)}
    of_day = NOMINATIONS.all(step.db, party=schedule.party, day=schedule.day, implied=False)
    others = [each for each in of_day if each.schedule != schedule.id]
    for number in sorted({n.schedule for n in others if places & _places(step, n)}):
        other = SCHEDULES.one(step.db, id=number)
        if default_series.is_made_by_office(step, other):
            continue
        cancelled = not any(n.sent or n.final for n in others if n.schedule == number)
        if cancelled and other.receiver != schedule.receiver:
            continue
        text = (
            f"Your schedule for {schedule.day} is {other.document}, addressed to {other.receiver}. "
            f"Send a change as its revision {other.revision + 1}."
        )
        yield Finding(Code.REVISION, text)


def _missing(before: dict[str, Nomination], proposals: list[Proposal]) -> Iterator[Finding]:
    for name in sorted(before.keys() - {proposal.nomination.series for proposal in proposals}):
        text = (
            "A new revision repeats every earlier series. To cancel this one, send it with zeros."
        )
        yield Finding(Code.SERIES_MISSING, text, series=name)


def _twice_in_programme(step: Step, proposals: list[Proposal]) -> Iterator[Finding]:
    seen: dict[object, str] = {}
    for proposal in proposals:
        series = proposal.nomination
        if not _is_programme(step, series):
            continue
        first = seen.setdefault((series.direction, series.areas, series.cai), series.series)
        if first != series.series:
            text = f"Series {first} already holds this direction and CAI. Send one series for both."
            yield proposal.examined.finding(Code.SERIES_ID, text)


def _store(step: Step, schedule: Schedule, nominations: list[Nomination], reply_to: str) -> None:
    for old in NOMINATIONS.all(step.db, schedule=schedule.id, implied=False):
        NOMINATIONS.remove(step.db, old)
    if SCHEDULES.first(step.db, id=schedule.id):
        SCHEDULES.change(step.db, schedule, **vars(schedule))
    else:
        SCHEDULES.add(step.db, schedule)
    default_series.hand_over(step, schedule, nominations)
    NOMINATIONS.add_all(step.db, nominations)
    for border in dict.fromkeys(nomination.border for nomination in nominations):
        gates.schedule(step, border, [schedule.day])
    updates.after_schedule(step, nominations, {schedule.party: reply_to})
