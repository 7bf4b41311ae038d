"""Judging a schedule. Series of other borders are rejected singly; any other fault rejects all."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from gateway.documents.codes import DOCUMENT
from gateway.documents.dialects import domain_of
from gateway.documents.messages import Series
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Finding
from gateway.market.nomination import deviations, fit
from gateway.market.profile import Profile
from gateway.market.rulebook import Gate
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.schedules import anomalies, gates, splits, updates
from gateway.office.schedules.series_checks import Proposal, propose
from gateway.store import trades
from gateway.store.rights import Right
from gateway.store.rows import changed
from gateway.store.schedules import NOMINATIONS, OVERRUNS, SCHEDULES, Nomination, Overrun, Schedule


def judge(step: Step, submission: Submission) -> Outcome:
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
    proposals, foreign = propose(step, schedule, earlier, before, submission.series)
    overruns = list(_overruns(step, schedule, proposals))
    faults = [
        *_other_documents(step, schedule, proposals),
        *_missing(before, proposals),
        *(fault for proposal in proposals for fault in proposal.faults),
        *_twice_in_programme(step, proposals),
        *(finding for _, finding, _ in overruns),
    ]
    if not submission.series and not faults:
        faults.append(Finding(Code.LOCAL_RULE, "The schedule has no series."))
    if faults or not proposals:

        def send_anc() -> None:
            anomalies.send(step, schedule, [series for *_, series in overruns], submission.reply_to)
            _mark(step, schedule, [nomination for nomination, *_ in overruns])

        note = f"Revision {earlier.revision} stays in force." if earlier else None
        if any(_zeroes(step, nomination) for nomination, *_ in overruns):
            note = "Unless a valid revision comes before the gate, the nomination is set to zero."
        return reject([*faults, *foreign], note, send_anc if overruns else None)
    nominations = _refitted(step, schedule, proposals)
    return accept(lambda: _store(step, schedule, nominations, submission.reply_to), foreign)


def _is_programme(step: Step, series: Nomination) -> bool:
    leader = step.rulebooks[series.border].nomination.leading_zone
    return not series.leading if leader else series.cai is None


def _places(step: Step, series: Nomination) -> set[tuple[str, bool, str]]:
    rules, is_programme = step.rulebooks[series.border], _is_programme(step, series)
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


def _allowances(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[tuple[Right, Profile, list[Proposal]]]:
    """Each holding that can still change, or each area's part of it: its MW and its series."""
    by_holding: dict[tuple[Right, str], list[Proposal]] = defaultdict(list)
    for proposal in proposals:
        if proposal.right and proposal.measurable:
            by_holding[proposal.right, proposal.nomination.holder].append(proposal)
    day = Interval.of_day(schedule.day)
    for (right, holder), group in by_holding.items():
        if any(proposal.changed or not proposal.nomination.final for proposal in group):
            held = trades.free(step.db, right.cai, holder, day, lapsed_too=True)
            free = right.paid_part(holder, held)
            shares = splits.by_area(step, right, holder, free)
            if shares is None:
                yield right, free - _in_other_areas(step, schedule, group[0].nomination), group
                continue
            for areas in dict.fromkeys(each.nomination.areas for each in group):
                own = [each for each in group if each.nomination.areas == areas]
                yield right, shares.get(areas, Profile()), own


def _in_other_areas(step: Step, schedule: Schedule, series: Nomination) -> Profile:
    """What the other TSOs of the same side have under this CAI."""
    rules = step.rulebooks[series.border]
    if len(rules.areas) == 2:
        return Profile()
    of_cai = NOMINATIONS.all(step.db, day=series.day, cai=series.cai, holder=series.holder)
    others = [each for each in of_cai if each.schedule != schedule.id and not each.implied]
    return Profile.total(
        each.own
        for each in others
        if each.areas != series.areas and rules.sides_of(each.tso) == rules.sides_of(series.tso)
    )


def _refitted(step: Step, schedule: Schedule, proposals: list[Proposal]) -> list[Nomination]:
    """A series that was cut and is repeated gets back what room there now is."""
    series = {proposal.nomination.series: proposal.nomination for proposal in proposals}
    for _, allowed, group in _allowances(step, schedule, proposals):
        changed_first = [each.nomination for each in sorted(group, key=lambda p: not p.changed)]
        if changed_first[0].gate is not Gate.INTRADAY:
            fitted = fit([each.sent for each in changed_first], allowed)
            for each, mw in zip(changed_first, fitted, strict=True):
                series[each.series] = changed(each, own=mw)
    return list(series.values())


def _overruns(
    step: Step, schedule: Schedule, proposals: list[Proposal]
) -> Iterator[tuple[Nomination, Finding, Series]]:
    """at-ch-2011 11: the series of one CAI together stay within the right in every interval."""
    day = Interval.of_day(schedule.day)
    for right, allowed, group in _allowances(step, schedule, proposals):
        if not any(proposal.changed for proposal in group):
            continue
        total = Profile.total(proposal.nomination.own for proposal in group)
        if parts := deviations(total, allowed.positive(), day, above_only=True):
            lead = f"Above the right {right.cai}"
            if splits.other_areas(step.rulebooks[right.direction.border], right):
                lead += f", as it is split for {group[0].examined.series.in_area}"
            if right.awaits_payment(group[0].nomination.holder, day):
                lead += ", which is usable once its invoice is paid"
            reasons = tuple(anomalies.spell_out(Code.OVERRUN, lead, parts))
            more = f" ({len(parts) - 2} more in the ANC)" if len(parts) > 2 else ""
            for each in group:
                finding = each.examined.finding(
                    Code.OVERRUN, f"{lead}: {'; '.join(parts[:2])}{more}."
                )
                yield each.nomination, finding, replace(each.examined.series, reasons=reasons)


def _zeroes(step: Step, series: Nomination) -> bool:
    return step.rulebooks[series.border].nomination.overrun == "zero-at-gate" and not series.final


def _mark(step: Step, schedule: Schedule, overruns: list[Nomination]) -> None:
    """fr-de 5.02: the gate will ask whether these were corrected."""
    for series in (each for each in overruns if _zeroes(step, each)):
        mark = Overrun(
            schedule.party,
            schedule.receiver,
            series.day,
            series.holder,
            series.direction,
            series.gate,
        )
        OVERRUNS.remove(step.db, mark)
        OVERRUNS.add(step.db, mark)


def _store(step: Step, schedule: Schedule, nominations: list[Nomination], reply_to: str) -> None:
    for old in NOMINATIONS.all(step.db, schedule=schedule.id, implied=False):
        NOMINATIONS.remove(step.db, old)
    if SCHEDULES.first(step.db, id=schedule.id):
        SCHEDULES.change(step.db, schedule, **vars(schedule))
    else:
        SCHEDULES.add(step.db, schedule)
    NOMINATIONS.add_all(step.db, nominations)
    for border in dict.fromkeys(nomination.border for nomination in nominations):
        gates.schedule(step, step.rulebooks[border], [schedule.day])
    for mark in OVERRUNS.all(step.db, party=schedule.party, day=schedule.day):
        rules = step.rulebooks[mark.direction.border]
        same_side = set(rules.sides_of(schedule.receiver)) & set(rules.sides_of(mark.receiver))
        corrects = any(each.cai and each.border == rules.border for each in nominations)
        in_time = not gates.closed(step, rules.border, mark.day, mark.gate, mark.direction)
        if same_side and corrects and in_time:
            OVERRUNS.remove(step.db, mark)
    updates.after_schedule(step, nominations, {schedule.party: reply_to})
