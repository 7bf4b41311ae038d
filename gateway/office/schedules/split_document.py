"""fr-de 5.02: the document in which a holder splits a right between areas for a week."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from gateway.documents.form import Examined
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Fault, Finding
from gateway.market.nomination import deviations
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.market.time import Interval, day_of, is_midnight, show
from gateway.office.common.step import Step
from gateway.office.rights import trade_checks, usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import gates, splits, updates
from gateway.store.rights import RIGHTS, Right
from gateway.store.trades import SPLITS, Split


def judge(step: Step, submission: Submission) -> Outcome:
    """Judge a split. Its series name the MW for each area, and the first area gets the rest."""
    holder = submission.party.eic
    document = submission.document.id
    earlier = SPLITS.all(step.db, holder=holder, document=document)
    findings = []
    if any(split.deadline <= step.at for split in earlier):
        text = f"This split was fixed at {show(earlier[0].deadline)}. Give each week its own id."
        findings.append(Finding(Code.GATE, text))
    new = []
    totals: dict[str, Profile] = defaultdict(Profile)
    for each in submission.series:
        right, faults = trade_checks.right_of(step, submission, each, "rights")
        if right and not each.faults:
            totals[right.cai] += each.curve.profile
            faults += _split_faults(step, each, right, holder, totals[right.cai])
        findings += [*each.faults, *(each.finding(*fault) for fault in faults)]
        if right and not findings:
            rules = step.rules_on(right.direction.border, day_of(each.curve.runs[0].start))
            runs = tuple(each.curve.runs)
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
    rules = step.rules_on(right.direction.border, day_of(examined.curve.runs[0].start))
    runs = examined.curve.runs
    if not splits.other_areas(rules, right):
        yield Code.LOCAL_RULE, f"Under {rules.name}, {right.cai} is not split between areas."
        return
    span = Interval(runs[0].start, runs[-1].end)
    for edge, own in ((span.start, right.start), (span.end, right.end)):
        if edge != own and not (is_midnight(edge) and day_of(edge).weekday() == 0):
            yield Code.INTERVAL, f"A split is for whole weeks from Monday 00:00, not for {span}."
            return
    deadline = _deadline(rules, right, span.start)
    if step.at >= deadline:
        yield Code.GATE, f"The split for this week was due before {show(deadline)}."
    held = usable.allowance(step, right, holder, span, Use.TRADE).mw
    parts = deviations(total.within(span).within(right.interval), held, span, above_only=True)
    if parts:
        yield Code.OVERRUN, f"Above the right {right.cai}: {'; '.join(parts[:3])}."
