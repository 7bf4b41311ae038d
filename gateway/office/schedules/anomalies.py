"""Anomaly reports (ANC): which intervals of a schedule are wrong, and what is allowed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

from gateway.documents.messages import Anomaly, Kind, Reason, Series
from gateway.engine.step import Label
from gateway.market.findings import Code
from gateway.market.nomination import deviations, disagreements, outside
from gateway.market.profile import Profile
from gateway.market.rulebook import Rulebook
from gateway.market.time import Interval, show
from gateway.office.common.step import Step
from gateway.office.schedules import correction_cycle, corridor, matching, programme
from gateway.office.schedules.replies import echo, matching_rule, reply
from gateway.store.schedules import SCHEDULES, Nomination, Schedule

_TEXT_LENGTH = 512
# A stored series, and what is wrong with it
Found = tuple[Nomination, list[Reason]]


def spell_out(code: Code, lead: str, parts: Sequence[str]) -> list[Reason]:
    """Write "lead: part; part" as a reason, or as several if the text is too long for one."""
    texts = [f"{lead}: {parts[0]}"]
    for part in parts[1:]:
        if len(texts[-1]) + len(part) + 3 > _TEXT_LENGTH:
            texts.append(part)
        else:
            texts[-1] += f"; {part}"
    return [Reason(code, f"{text}.") for text in texts]


def send(
    step: Step, schedule: Schedule, series: Sequence[Series], to: str, *, copy: bool = False
) -> None:
    """Send an ANC with the series as they were sent, each with its reasons.

    A `copy` goes to another party, and so does not follow the version of the schedule.
    """
    anomalies = tuple(
        Anomaly(schedule.party, schedule.document, schedule.revision, each) for each in series
    )
    document = replace(reply(schedule, Kind.ANOMALY), anomalies=anomalies)
    if copy:
        document = replace(document, version=None)
    step.send(to, document, Label(schedule.day, "TPS", "ANO", schedule.revision))


def report(
    step: Step,
    found: Iterable[Found],
    reply_to: Mapping[str, str] | None = None,
    *,
    copies: bool = True,
) -> None:
    """Send an ANC for each schedule. A counterpart that has sent nothing gets a copy."""
    by_reader: dict[tuple[int, str], list[Series]] = defaultdict(list)
    for series, reasons in found:
        readers = [series.party]
        if copies and any(reason.code == Code.COUNTERPART_MISSING for reason in reasons):
            readers.append(series.counterpart)
        for reader in dict.fromkeys(readers):
            by_reader[series.schedule, reader].append(
                echo(step, series, series.sent, tuple(reasons))
            )
    for (number, reader), anomalous in by_reader.items():
        schedule = SCHEDULES.one(step.db, id=number)
        to = (reply_to or {}).get(reader, reader)
        send(step, schedule, anomalous, to, copy=reader != schedule.party)


def between_sides(
    step: Step, rules: Rulebook, group: Sequence[Nomination], span: Interval, *, closed: bool
) -> Iterator[Found]:
    """Where the two sides differ in `span`. A missing side counts once the gate has passed."""
    series = [each for each in group if not each.implied]
    until = correction_cycle.running_until(step, series[0]) if series else None
    advice = f" Either side can correct this before {show(until)}." if until else ""
    verdict = Reason(Code.NOT_MATCHING, matching_rule(rules) + advice)
    one_side_will_do = not (closed or until) or rules.nomination.matching == "lower-or-single"
    for areas, pair in matching.by_areas(rules, series):
        lone = matching.unheard(rules, series, areas)
        if one_side_will_do and lone:
            continue
        totals = [Profile.total(series[n].own for n in side).within(span) for side in pair]
        if totals[0] == totals[1]:
            continue
        for side, own, other, zone in zip(
            pair, totals, totals[::-1], rules.zones[::-1], strict=True
        ):
            allowed = Profile.total(series[n].standing for n in side).within(span)
            if lone and until:  # it is confirmed for now, but would not stand
                allowed = Profile()
            parts = disagreements(own, other, allowed, Interval.of_day(series[0].day))
            if all(pair):
                lead = f"Differs from the nomination in {zone}"
                reasons = spell_out(Code.COUNTERPART_DIFFERS, lead, parts)
            else:
                lead = f"Nothing is nominated in {zone}"
                reasons = spell_out(Code.COUNTERPART_MISSING, lead, parts)
            for n in side:
                yield series[n], [verdict, *reasons]


def of_programme(
    step: Step, rules: Rulebook, party: str, day: date, *, closed: bool
) -> Iterator[Found]:
    """A netted programme outside its corridor, or at odds with the leading side."""
    span = Interval.of_day(day)
    bounds = corridor.of(step, rules, party, day)
    if bounds:
        reasons = [*_outside_corridor(bounds, span), *_against_nominations(bounds, span)]
        if reasons:
            for series in bounds.programme:
                yield series, reasons
    if rules.nomination.leading_zone:
        comparison = programme.compare(step, rules, party, day)
        if comparison.programme or closed:
            verdict = Reason(Code.NOT_MATCHING, matching_rule(rules))
            for series, reasons in _against_leader(comparison, span):
                yield series, [verdict, *reasons]


def _outside_corridor(bounds: corridor.Corridor, day: Interval) -> Iterator[Reason]:
    summed = " over all areas" if len(bounds.by_area) > 1 else ""
    for code, word, above in ((Code.OVERRUN, "Above", True), (Code.SHORTFALL, "Below", False)):
        parts = outside(bounds.sent, bounds.lower, bounds.upper, day, above=above)
        if parts:
            lead = f"{word} the corridor, in net MW {bounds.outward}{summed}"
            yield from spell_out(code, lead, parts)


def _against_nominations(bounds: corridor.Corridor, day: Interval) -> Iterator[Reason]:
    """fr-de 1.08 and 5.04: a programme that leaves out MW of a daily nomination by CAI."""
    reasons = []
    for direction in (bounds.outward, bounds.outward.opposite):
        nominated = bounds.daily_by_cai(direction)
        parts = deviations(nominated, bounds.daily_use(direction), day, above_only=True)
        if parts:
            lead = f"The programme leaves out MW of your daily nomination {direction}"
            reasons += spell_out(Code.COUNTERPART_DIFFERS, lead, parts)
    if reasons:
        yield Reason(Code.NOT_MATCHING, "The programme counts. Revise it to keep the nomination.")
        yield from reasons


def _against_leader(comparison: programme.Comparison, day: Interval) -> Iterator[Found]:
    for series, expected in zip(comparison.programme, comparison.expected, strict=True):
        if series.sent != expected:
            code = Code.COUNTERPART_DIFFERS if comparison.nominated else Code.COUNTERPART_MISSING
            parts = deviations(series.sent, expected, day, above_only=False)
            yield series, spell_out(code, "Differs from the accepted nominations", parts)
    rules = comparison.rules
    other = next(area for area in rules.areas if area.zone != rules.nomination.leading_zone)
    named = {series.cai for series in comparison.programme}
    for flow in comparison.missing:
        lead = f"{other.tso_name} has no netted programme {flow.direction}"
        for series in comparison.nominated:
            if series.direction == flow.direction and series.standing and series.cai not in named:
                # Another party's net position is not for a balance group to see.
                mw = flow.mw if series.party == series.counterpart else series.standing
                parts = deviations(Profile(), mw, day, above_only=False)
                yield series, spell_out(Code.COUNTERPART_MISSING, lead, parts)
