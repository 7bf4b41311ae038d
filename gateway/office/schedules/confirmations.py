"""The confirmation of a schedule: the values that count."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gateway.documents import codes
from gateway.documents.messages import Kind, Reason, Series
from gateway.engine.step import Label
from gateway.market.findings import Code
from gateway.market.nomination import Flow
from gateway.market.rulebook import Gate
from gateway.market.time import Interval, show
from gateway.office.common.step import Step
from gateway.office.schedules import (
    correction_cycle,
    corridor,
    flows,
    matching,
    overruns,
    programme,
)
from gateway.office.schedules.adjustments import Adjustments
from gateway.office.schedules.replies import corridor_rule, echo, matching_rule, reply
from gateway.store.schedules import AS_SENT, NOMINATIONS, Nomination, Schedule


def send(step: Step, schedule: Schedule, *, at_gate: bool = False, to: str | None = None) -> None:
    """Confirm a schedule. At a gate this covers only what has closed, and otherwise all of it."""
    shown: list[Nomination] = []
    series: list[Series] = []
    final = True
    adjustments = Adjustments(step)
    for each in NOMINATIONS.all(step.db, schedule=schedule.id, implied=False, order=AS_SENT):
        closed = flows.closed_part(step, each)
        if at_gate and closed.start == closed.end:
            continue
        done = each.final or (each.gate is Gate.INTRADAY and each.sent == each.sent.within(closed))
        if not (done or at_gate):
            final = False
        span = closed if at_gate and not done else Interval.of_day(schedule.day)
        reasons = () if each.standing == each.sent else tuple(adjustments.of(each))
        series.append(echo(step, each, each.standing, reasons, span))
        shown.append(each)
    imposed = list(_imposed(step, schedule, shown))

    causes = {reason.code for each in series for reason in each.reasons}
    verdict = Reason(Code.CONFIRMED, "Confirmed as sent.")
    if causes or imposed:
        verdict = Reason(Code.CONFIRMED_ADJUSTED, "Confirmed with the values shown here.")
    alone = None if final else _waiting_for_other_side(step, shown)
    if alone:
        until = correction_cycle.running_until(step, alone)
        when = f"before {show(until)}" if until else "by the gate"
        verdict = replace(verdict, text=f"{verdict.text} The other side must nominate {when}.")
    warning = overruns.warning(step, shown)
    if warning:
        verdict = replace(verdict, text=f"{verdict.text} {warning}")
    curtailed = [Reason(Code.CURTAILMENT, "A TSO has curtailed the capacity.")]
    document = replace(
        reply(schedule, Kind.CONFIRMATION),
        type=codes.DOCUMENT["final_confirmation" if final else "intermediate_confirmation"],
        answered_id=schedule.document,
        answered_revision=schedule.revision,
        subject=schedule.party,
        subject_role=codes.ROLE["balance_group"],
        reasons=(verdict, *(curtailed if Code.CURTAILMENT in causes else ())),
        series=tuple(series),
        imposed=tuple(imposed),
    )
    step.send(to or schedule.party, document, Label(schedule.day, "TPS", "CNF", schedule.revision))


def _waiting_for_other_side(step: Step, shown: Sequence[Nomination]) -> Nomination | None:
    """One of the series that will not stand unless the other side nominates, if there is any."""
    one_of_each = {
        (each.cai, each.holder, each.areas): each
        for each in shown
        if each.cai and each.tso and each.standing and not each.final
    }
    for (cai, holder, areas), series in one_of_each.items():
        rules = step.rules_on(series.border, series.day)
        if rules.nomination.matching != "lower-or-single":
            group = matching.series_of(step, rules, series.day, cai, holder)
            if matching.unheard(rules, group, areas):
                return series
    return None


def _imposed(step: Step, schedule: Schedule, shown: Sequence[Nomination]) -> Iterator[Series]:
    """Net flows that stand although the programme has no series for them."""
    for border in dict.fromkeys(each.border for each in shown if not each.leading):
        rules = step.rules_on(border, schedule.day)
        bounds = corridor.of(step, rules, schedule.party, schedule.day)
        missing: list[tuple[Nomination, Flow, str]] = []
        if bounds:
            missing = [(m, flow, corridor_rule(rules)) for m, flow in bounds.missing if m in shown]
        if rules.nomination.leading_zone:
            comparison = programme.compare(step, rules, schedule.party, schedule.day)
            missing = [
                (comparison.programme[0], f, matching_rule(rules)) for f in comparison.missing
            ]
        for model, flow, text in missing:
            series = replace(
                model,
                series=" ".join((f"IMPOSED-{flow.direction}", *model.areas)),
                direction=flow.direction,
                cai=None,
                contract=None,
                aggregation=codes.AGGREGATION["party"],
            )
            yield echo(step, series, flow.mw, (Reason(Code.IMPOSED, text),))
