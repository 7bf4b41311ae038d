"""Confirmations and anomaly reports (ANC) on a schedule."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gateway.documents import codes, curves
from gateway.documents.mapping import reply_version
from gateway.documents.messages import Anomaly, Document, Kind, Reason, Series
from gateway.market.findings import Code
from gateway.market.nomination import Flow, deviations
from gateway.market.profile import Profile, resolution
from gateway.market.rulebook import Rulebook
from gateway.market.time import MINUTE, Interval
from gateway.office import matching
from gateway.office.matching import Comparison
from gateway.office.step import Label, Step
from gateway.store.schedules import AS_SENT, NOMINATIONS, SCHEDULES, Nomination, Schedule

_TEXT_LENGTH = 512


def confirm(
    step: Step, schedule: Schedule, *, at_gate: bool = False, to: str | None = None
) -> None:
    """A final confirmation covers series whose gate has closed; an intermediate one covers all."""
    nominations = NOMINATIONS.all(step.db, schedule=schedule.id, order=AS_SENT)
    if at_gate:
        nominations = [each for each in nominations if each.final]
    comparisons = {
        border: matching.compare(step, step.rulebooks[border], schedule.party, schedule.day)
        for border in dict.fromkeys(each.border for each in nominations if not each.leading)
    }
    series = [
        _series(step, each, each.standing, _adjustments(each, comparisons.get(each.border)))
        for each in nominations
    ]
    imposed = [
        _imposed(step, comparison, flow)
        for comparison in comparisons.values()
        for flow in comparison.missing
    ]
    causes = {r.code for each in series for r in each.reasons}
    reasons = [Reason(Code.CONFIRMED, "Confirmed as sent.")]
    if causes or imposed:
        reasons = [Reason(Code.CONFIRMED_ADJUSTED, "Confirmed with the values shown here.")]
    if Code.CURTAILMENT in causes:
        reasons.append(Reason(Code.CURTAILMENT, "A TSO has curtailed the capacity."))
    stage = "final" if all(each.final for each in nominations) else "intermediate"
    document = replace(
        _reply(schedule, Kind.CONFIRMATION),
        type=codes.DOCUMENT[f"{stage}_confirmation"],
        answered_id=schedule.document,
        answered_revision=schedule.revision,
        subject=schedule.party,
        subject_role=codes.ROLE["balance_group"],
        reasons=tuple(reasons),
        series=tuple(series),
        imposed=tuple(imposed),
    )
    step.send(to or schedule.party, document, Label(schedule.day, "TPS", "CNF", schedule.revision))


def _adjustments(series: Nomination, comparison: Comparison | None) -> tuple[Reason, ...]:
    if series.standing == series.sent:
        return ()
    reasons = [Reason(Code.SERIES_MODIFIED)]
    if series.leading or comparison is None:
        return (*reasons, Reason(Code.CURTAILMENT))
    if not comparison.matched_as_sent(series):
        reasons.append(Reason(Code.NOT_MATCHING, _leading_values_stand(comparison.rules)))
    if any(each.standing != each.sent for each in comparison.nominated):
        reasons.append(Reason(Code.CURTAILMENT))
    return tuple(reasons)


def _imposed(step: Step, comparison: Comparison, flow: Flow) -> Series:
    series = replace(
        comparison.programme[0],
        series=f"IMPOSED-{flow.direction}",
        direction=flow.direction,
        cai=None,
        contract=None,
        aggregation=codes.AGGREGATION["party"],
    )
    reason = Reason(Code.IMPOSED, _leading_values_stand(comparison.rules))
    return _series(step, series, flow.mw, (reason,))


def _leading_values_stand(rules: Rulebook) -> str:
    leader = rules.area(rules.nomination.leading_zone or rules.zones[0]).tso_name
    return f"The values that {leader} accepted stand ({rules.cite(rules.nomination.article)})."


def report_mismatch(step: Step, comparison: Comparison, to: str) -> None:
    """at-ch-2011 11: an ANC on each schedule that the other side does not bear out."""
    found: dict[int, list[Series]] = defaultdict(list)
    for series, reasons in _mismatches(comparison):
        verdict = Reason(Code.NOT_MATCHING, _leading_values_stand(comparison.rules))
        found[series.schedule].append(_series(step, series, series.sent, (verdict, *reasons)))
    for number, anomalous in found.items():
        report(step, SCHEDULES.one(step.db, id=number), anomalous, to)


def _mismatches(comparison: Comparison) -> Iterator[tuple[Nomination, list[Reason]]]:
    for series, expected in zip(comparison.programme, comparison.expected, strict=True):
        if series.sent != expected:
            code = Code.COUNTERPART_DIFFERS if comparison.nominated else Code.COUNTERPART_MISSING
            parts = deviations(series.sent, expected, Interval.of_day(series.day), above_only=False)
            yield series, spell_out(code, "Differs from the accepted nominations", parts)
    rules = comparison.rules
    other = next(area for area in rules.areas if area.zone != rules.nomination.leading_zone)
    named = {series.cai for series in comparison.programme}
    for flow in comparison.missing:
        parts = deviations(
            Profile(), flow.mw, Interval.of_day(comparison.nominated[0].day), above_only=False
        )
        lead = f"{other.tso_name} has no netted programme {flow.direction}"
        for series in comparison.nominated:
            if series.direction == flow.direction and series.standing and series.cai not in named:
                yield series, spell_out(Code.COUNTERPART_MISSING, lead, parts)


def spell_out(code: Code, lead: str, parts: Sequence[str]) -> list[Reason]:
    """All the parts, in as many reasons as their length needs."""
    texts = [f"{lead}: {parts[0]}"]
    for part in parts[1:]:
        if len(texts[-1]) + len(part) + 3 > _TEXT_LENGTH:
            texts.append(part)
        else:
            texts[-1] += f"; {part}"
    return [Reason(code, f"{text}.") for text in texts]


def report(step: Step, schedule: Schedule, series: Sequence[Series], to: str) -> None:
    """Send an ANC with the series as they were sent, each with its reasons."""
    anomalies = tuple(
        Anomaly(schedule.party, schedule.document, schedule.revision, each) for each in series
    )
    document = replace(_reply(schedule, Kind.ANOMALY), anomalies=anomalies)
    step.send(to, document, Label(schedule.day, "TPS", "ANO", schedule.revision))


def _reply(schedule: Schedule, kind: Kind) -> Document:
    return Document(
        kind=kind,
        version=reply_version(Kind.SCHEDULE, schedule.schema_version, kind),
        sender=schedule.receiver,
        receiver_role=codes.ROLE["balance_group"],
        interval=Interval.of_day(schedule.day),
        domain=schedule.domain,
        process=schedule.process,
    )


def _series(step: Step, series: Nomination, mw: Profile, reasons: tuple[Reason, ...]) -> Series:
    out_area, in_area = step.rulebooks[series.border].areas_of(series.direction)
    fine = min(MINUTE * series.minutes, resolution([mw]))
    return Series(
        id=series.series,
        version=series.version,
        business=codes.BUSINESS["nomination" if series.cai else "programme"],
        aggregation=series.aggregation,
        out_area=out_area,
        in_area=in_area,
        out_party=series.party,
        in_party=series.party,
        contract=series.contract,
        cai=series.cai,
        curve=codes.CURVE["every_point"],
        periods=curves.every_point(mw, Interval.of_day(series.day), fine),
        reasons=reasons,
    )
