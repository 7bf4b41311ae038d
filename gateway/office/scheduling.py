"""Judging a schedule. Series of other borders are rejected singly; any other fault rejects all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from gateway.documents.codes import DOCUMENT
from gateway.documents.messages import Series
from gateway.market.findings import Code, Finding
from gateway.market.nomination import deviations, fit
from gateway.market.profile import Profile
from gateway.market.time import Interval
from gateway.office import gates, matching, reports
from gateway.office.schedule_series import Proposal, propose
from gateway.office.step import Step
from gateway.office.submission import Outcome, Submission, accept, not_admitted, reject
from gateway.store import rights
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Nomination, Schedule


def judge(step: Step, submission: Submission) -> Outcome:
    document, party = submission.document, submission.party
    if document.type != DOCUMENT["schedule"]:
        text = f"A balance group's schedule has type {DOCUMENT['schedule']}, not {document.type}."
        return reject([Finding(Code.LOCAL_RULE, text, document.lines["type"])])
    if not party.admitted:
        return not_admitted(party)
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
        domain=str(document.domain),
        process=str(document.process),
    )
    if earlier and earlier.day != schedule.day:
        text = f"{document.id} is the schedule for {earlier.day}. Give each day an id of its own."
        return reject([Finding(Code.REVISION, text, document.lines["id"])])

    before = {each.series: each for each in NOMINATIONS.all(step.db, schedule=schedule.id)}
    proposals, foreign = propose(step, schedule, earlier, before, submission.series)
    overruns, anomalies = _overruns(step, schedule, proposals)
    faults = [
        *_other_documents(step, schedule, proposals),
        *_missing(before, proposals),
        *(fault for proposal in proposals for fault in proposal.faults),
        *_twice_in_programme(proposals),
        *overruns,
    ]
    if not submission.series and not faults:
        faults.append(Finding(Code.LOCAL_RULE, "The schedule has no series."))
    if faults or not proposals:

        def send_anc() -> None:
            reports.report(step, schedule, anomalies, submission.reply_to)

        note = f"Revision {earlier.revision} stays in force." if earlier else None
        return reject([*faults, *foreign], note, send_anc if anomalies else None)
    nominations = _refitted(step, schedule, proposals)
    return accept(lambda: _store(step, schedule, nominations, submission.reply_to), foreign)


def _other_documents(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[Finding]:
    """One document holds a party's nominations for a border and day, and one its programme."""
    sides = {(each.nomination.border, each.nomination.leading) for each in proposals}
    others = NOMINATIONS.all(
        step.db, NOMINATIONS.c.schedule != schedule.id, party=schedule.party, day=schedule.day
    )
    for number in sorted({n.schedule for n in others if (n.border, n.leading) in sides}):
        other = SCHEDULES.one(step.db, id=number)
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


def _twice_in_programme(proposals: list[Proposal]) -> Iterator[Finding]:
    seen: dict[object, str] = {}
    for proposal in proposals:
        series = proposal.nomination
        first = seen.setdefault((series.direction, series.cai, series.leading), series.series)
        if not series.leading and first != series.series:
            text = f"Series {first} already holds this direction and CAI. Send one series for both."
            yield proposal.examined.finding(Code.SERIES_ID, text)


def _changed_rights(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[tuple[rights.Right, Profile, list[Proposal]]]:
    """Each right with a changed series, the MW that it allows, and all its series."""
    by_right: dict[rights.Right, list[Proposal]] = defaultdict(list)
    for proposal in proposals:
        if proposal.right and proposal.measurable:
            by_right[proposal.right].append(proposal)
    day = Interval.of_day(schedule.day)
    for right, group in by_right.items():
        if any(proposal.changed for proposal in group):
            allowed = rights.entitlement(step.db, right.cai, schedule.party, day)
            yield right, allowed if right.usable else Profile(), group


def _refitted(step: Step, schedule: Schedule, proposals: list[Proposal]) -> list[Nomination]:
    """A curtailed series that is repeated gets back the room that its sister series give up."""
    series = {proposal.nomination.series: proposal.nomination for proposal in proposals}
    for _, allowed, group in _changed_rights(step, schedule, proposals):
        changed_first = [each.nomination for each in sorted(group, key=lambda p: not p.changed)]
        fitted = fit([each.sent for each in changed_first], allowed)
        for each, mw in zip(changed_first, fitted, strict=True):
            series[each.series] = replace(each, standing=mw)
    return list(series.values())


def _overruns(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> tuple[list[Finding], list[Series]]:
    """at-ch-2011 11: the series of one CAI together stay within the right in every interval."""
    day, findings, anomalies = Interval.of_day(schedule.day), [], []
    for right, allowed, group in _changed_rights(step, schedule, proposals):
        total = Profile.total(proposal.nomination.standing for proposal in group)
        if parts := deviations(total, allowed, day, above_only=True):
            lead = f"Above the right {right.cai}"
            lead += "" if right.usable else ", which is usable once its invoice is paid"
            reasons = reports.spell_out(Code.OVERRUN, lead, parts)
            more = f" ({len(parts) - 2} more in the ANC)" if len(parts) > 2 else ""
            for proposal in group:
                text = f"{lead}: {'; '.join(parts[:2])}{more}."
                findings.append(proposal.examined.finding(Code.OVERRUN, text))
                anomalies.append(replace(proposal.examined.series, reasons=tuple(reasons)))
    return findings, anomalies


def _store(step: Step, schedule: Schedule, nominations: list[Nomination], reply_to: str) -> None:
    for old in NOMINATIONS.all(step.db, schedule=schedule.id):
        NOMINATIONS.remove(step.db, old)
    SCHEDULES.remove(step.db, schedule)
    SCHEDULES.add(step.db, schedule)
    for nomination in nominations:
        NOMINATIONS.add(step.db, nomination)
    to_confirm = {schedule.id}
    for border in dict.fromkeys(nomination.border for nomination in nominations):
        rules = step.rulebooks[border]
        gates.schedule(step, rules, [schedule.day])
        comparison = matching.align_programme(step, rules, schedule.party, schedule.day)
        if comparison.programme:
            reports.report_mismatch(step, comparison, reply_to)
        to_confirm |= comparison.outdated
    for number in sorted(to_confirm):
        reports.confirm(step, SCHEDULES.one(step.db, id=number), to=reply_to)
