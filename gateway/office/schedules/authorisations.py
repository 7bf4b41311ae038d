"""fr-de 5.01: Capacity Usage Authorisations, and the weekly split that they rest on."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from gateway.documents import codes
from gateway.documents.form import Examined
from gateway.documents.messages import Series
from gateway.market.findings import Code, Fault, Finding
from gateway.market.nomination import deviations
from gateway.market.profile import Profile
from gateway.market.rulebook import Direction, Gate, Rulebook
from gateway.market.time import Interval, day_of, is_midnight, show
from gateway.office import gates
from gateway.office import rights as documents
from gateway.office.schedules import splits, updates
from gateway.office.secondary import claims
from gateway.office.step import Label, Step
from gateway.office.submission import Outcome, Submission, accept, reject
from gateway.store import rights, trades
from gateway.store.deadlines import Deadline
from gateway.store.rights import RIGHTS, Holding, Right
from gateway.store.schedules import NOMINATIONS
from gateway.store.trades import SPLITS, Split


def at_deadline(step: Step, deadline: Deadline) -> None:
    rules = step.rulebooks[deadline.border]
    for direction in rules.directions:
        send(step, direction, date.fromisoformat(deadline.subject))


def send(step: Step, direction: Direction, day: date) -> None:
    """Tell each holder what it may nominate to each area, if this direction has authorisations."""
    rules, span = step.rulebooks[direction.border], Interval.of_day(day)
    authorisation, due = rules.nomination.authorisation, gates.authorisation_due(rules, day)
    if not (authorisation and due and authorisation.direction == str(direction) and due <= step.at):
        return
    by_holder: dict[str, list[Series]] = defaultdict(list)
    for holding in rights.holdings(step.db, direction, span):
        if trades.free(step.db, holding.right.cai, holding.holder, span, lapsed_too=True):
            for areas, mw in _by_area(step, holding, day).items():
                series = documents.series_of(step, replace(holding, mw=mw), span, areas)
                by_holder[holding.holder].append(
                    replace(series, business=codes.BUSINESS["authorisation"])
                )
    for holder, series_list in sorted(by_holder.items()):
        step.send(holder, documents.document(series_list, span), Label(day, "RGT", "CUA"))


def _by_area(step: Step, holding: Holding, day: date) -> dict[splits.Areas, Profile]:
    right, holder = holding.right, holding.holder
    shares = splits.by_area(step, right, holder, holding.mw)
    if shares and gates.closed(step, right.direction.border, day, Gate.LONG_TERM):
        confirmed = NOMINATIONS.all(step.db, day=day, cai=right.cai, holder=holder, leading=True)
        shares = {a: Profile.total(n.standing for n in confirmed if n.areas == a) for a in shares}
    return {areas: mw for areas, mw in (shares or {(): holding.mw}).items() if mw or not areas}


def judge_split(step: Step, submission: Submission) -> Outcome:
    """The series name the MW for each area; what they leave goes to the zone's first area."""
    holder, document = submission.party.eic, submission.document.id
    earlier = SPLITS.all(step.db, holder=holder, document=document)
    findings = [
        Finding(
            Code.GATE, f"This split was fixed at {show(each.deadline)}. Give each week its own id."
        )
        for each in earlier[:1]
        if min(split.deadline for split in earlier) <= step.at
    ]
    new, totals = [], defaultdict[str, Profile](Profile)
    for each in submission.series:
        right, faults = claims.right_of(step, submission, each, "rights")
        if right and not each.faults:
            totals[right.cai] += each.curve.profile
            faults += _split_faults(step, each, right, holder, totals[right.cai])
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if right and not findings:
            rules, runs = step.rulebooks[right.direction.border], tuple(each.curve.runs)
            new.append(
                Split(
                    holder=holder,
                    document=document,
                    series=each.series.id,
                    cai=right.cai,
                    area=str(each.series.in_area),
                    runs=runs,
                    deadline=_deadline(rules, right, runs[0].start),
                    step=step.seq,
                )
            )
    if findings:
        return reject(findings)

    def store() -> None:
        for split in earlier:
            SPLITS.remove(step.db, split)
        for split in new:
            SPLITS.add(step.db, split)
        cais = sorted({split.cai for split in (*earlier, *new)})
        updates.after_rights(
            step, [(cai, holder, RIGHTS.one(step.db, cai=cai).interval) for cai in cais]
        )

    return accept(store)


def _deadline(rules: Rulebook, right: Right, start: datetime) -> datetime:
    due = gates.authorisation_due(rules, day_of(max(start, right.start)))
    assert due is not None, "only a rulebook with authorisations has splits"
    return due


def _split_faults(
    step: Step, examined: Examined, right: Right, holder: str, total: Profile
) -> Iterator[Fault]:
    rules, runs = step.rulebooks[right.direction.border], examined.curve.runs
    if not splits.other_areas(rules, right):
        yield Code.LOCAL_RULE, f"Under {rules.name}, {right.cai} is not split between areas."
        return
    span = Interval(runs[0].start, runs[-1].end)
    for edge, own in ((span.start, right.start), (span.end, right.end)):
        if edge != own and not (is_midnight(edge) and day_of(edge).weekday() == 0):
            yield Code.INTERVAL, f"A split is for whole weeks from Monday 00:00, not for {span}."
            return
    if step.at >= (deadline := _deadline(rules, right, span.start)):
        yield Code.GATE, f"The split for this week was due before {show(deadline)}."
    held = trades.free(step.db, right.cai, holder, span)
    if parts := deviations(total.within(span).within(right.interval), held, span, above_only=True):
        yield Code.OVERRUN, f"Above the right {right.cai}: {'; '.join(parts[:3])}."
