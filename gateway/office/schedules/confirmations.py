"""The confirmation of a schedule: the values that count, and why they differ from those sent."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from gateway.documents import codes
from gateway.documents.messages import Kind, Reason, Series
from gateway.engine.step import Label
from gateway.market.findings import Code
from gateway.market.nomination import Flow
from gateway.market.rulebook import Gate, Rulebook
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.office.rights import usable
from gateway.office.rights.usable import Use
from gateway.office.schedules import corridor, flows, matching, overruns, programme
from gateway.office.schedules.replies import echo, matching_rule, reply
from gateway.store import rights
from gateway.store.rights import RIGHTS
from gateway.store.schedules import AS_SENT, NOMINATIONS, Nomination, Schedule


def send(step: Step, schedule: Schedule, *, at_gate: bool = False, to: str | None = None) -> None:
    """Confirm a schedule. At a gate this covers only what has closed, and otherwise all of it."""
    shown: list[Nomination] = []
    series: list[Series] = []
    final = True
    for each in NOMINATIONS.all(step.db, schedule=schedule.id, implied=False, order=AS_SENT):
        closed = flows.closed_part(step, each)
        if at_gate and closed.start == closed.end:
            continue
        done = each.final or (each.gate is Gate.INTRADAY and each.sent == each.sent.within(closed))
        if not (done or at_gate):
            final = False
        span = closed if at_gate and not done else Interval.of_day(schedule.day)
        reasons = () if each.standing == each.sent else tuple(_adjustments(step, each))
        series.append(echo(step, each, each.standing, reasons, span))
        shown.append(each)
    imposed = list(_imposed(step, schedule, shown))

    causes = {reason.code for each in series for reason in each.reasons}
    verdict = Reason(Code.CONFIRMED, "Confirmed as sent.")
    if causes or imposed:
        verdict = Reason(Code.CONFIRMED_ADJUSTED, "Confirmed with the values shown here.")
    if not final and any(_waits_for_other_side(step, each) for each in shown):
        verdict = replace(verdict, text=f"{verdict.text} The other side must nominate by the gate.")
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


def _waits_for_other_side(step: Step, series: Nomination) -> bool:
    rules = step.rulebooks[series.border]
    if series.final or not (series.cai and series.tso and series.standing):
        return False
    group = matching.series_of(step, rules, series.day, series.cai, series.holder)
    return rules.nomination.matching != "lower-or-single" and matching.unheard(
        rules, group, series.areas
    )


def _why_cut(step: Step, series: Nomination) -> Iterator[Reason]:
    """What took MW from a nomination before the two sides were matched."""
    if series.own == series.sent or series.cai is None:
        return
    day = Interval.of_day(series.day)
    moves = rights.movements(step.db, series.cai, day)
    cuts = [move for move in moves if rights.CURTAILED in (move.source, move.target)]
    problem = _unmet_condition(step, series)
    if series.final and overruns.marks_on(step, series):
        yield Reason(Code.OVERRUN, "Set to zero: an overrun was not corrected by the gate.")
    elif problem:
        yield Reason(Code.RIGHT_STATUS, problem)
    elif rights.balance(cuts, series.holder, day):
        yield Reason(Code.CURTAILMENT)
    else:
        yield Reason(Code.RIGHT_STATUS, "Cut down to the right that remains.")


def _unmet_condition(step: Step, series: Nomination) -> str | None:
    """What keeps the holder or the sender from nominating, if this series has lost all to it."""
    if series.own and series.gate is not Gate.INTRADAY:
        return None
    right = RIGHTS.one(step.db, cai=series.cai)
    found = usable.obstacles(step, right, series.holder, Interval.of_day(series.day), Use.NOMINATE)
    if found:
        return found[0].text
    zones = step.rulebooks[series.border].sides_of(series.tso)
    return usable.sender_problem(step, series.party, zones)


def _adjustments(step: Step, series: Nomination) -> Iterator[Reason]:
    """Why the confirmed values of a series differ from those that were sent."""
    rules = step.rulebooks[series.border]
    yield Reason(Code.SERIES_MODIFIED)
    if rules.nomination.leading_zone and not series.leading:
        comparison = programme.compare(step, rules, series.party, series.day)
        if not comparison.matched_as_sent(series):
            yield Reason(Code.NOT_MATCHING, matching_rule(rules))
        yield from _why_any_was_cut(step, comparison.nominated)
    elif series.cai is None:
        yield Reason(Code.NOT_MATCHING, _corridor_rule(rules))
        own = NOMINATIONS.all(step.db, holder=series.holder, day=series.day, border=series.border)
        yield from _why_any_was_cut(step, own)
    else:
        yield from _why_cut(step, series)
        if series.standing != series.own:
            replaced = NOMINATIONS.first(step.db, cai=series.cai, day=series.day, implied=True)
            text = "The netted programme takes its place." if replaced else matching_rule(rules)
            yield Reason(Code.NOT_MATCHING, text)


def _why_any_was_cut(step: Step, nominations: Sequence[Nomination]) -> Iterator[Reason]:
    """Each reason once, for which one of these nominations was cut."""
    yield from dict.fromkeys(reason for each in nominations for reason in _why_cut(step, each))


def _corridor_rule(rules: Rulebook) -> str:
    article = rules.nomination.corridor.article if rules.nomination.corridor else ""
    return f"The programme is netted and held within what the rights allow ({rules.cite(article)})."


def _imposed(step: Step, schedule: Schedule, shown: Sequence[Nomination]) -> Iterator[Series]:
    """Net flows that stand although the programme has no series for them."""
    for border in dict.fromkeys(each.border for each in shown if not each.leading):
        rules = step.rulebooks[border]
        bounds = corridor.of(step, rules, schedule.party, schedule.day)
        missing: list[tuple[Nomination, Flow, str]] = []
        if bounds:
            missing = [(m, flow, _corridor_rule(rules)) for m, flow in bounds.missing if m in shown]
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
