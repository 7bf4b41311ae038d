"""Answering a status request with the current confirmations, anomalies or rights."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from gateway.documents.codes import DOCUMENT
from gateway.documents.dialects import attributes_of
from gateway.documents.mapping import format_of
from gateway.documents.messages import Attribute, Kind, Reason
from gateway.engine.submission import Outcome, Submission, accept, reject
from gateway.market.findings import Code, Finding
from gateway.market.time import DAY, Interval, at, day_of, parse_instant
from gateway.office.common.step import Step
from gateway.office.parties.standing import readers
from gateway.office.rights import documents, usable
from gateway.office.schedules import (
    anomalies,
    confirmations,
    flows,
    matching,
    netted_files,
    overruns,
    size_limits,
    updates,
)
from gateway.store import rights
from gateway.store.rights import Holding
from gateway.store.schedules import NOMINATIONS, SCHEDULES, Schedule

_ANSWERS = {
    DOCUMENT["schedule"]: "confirmations",
    DOCUMENT["intermediate_confirmation"]: "confirmations",
    DOCUMENT["final_confirmation"]: "confirmations",
    DOCUMENT["final_schedule"]: "confirmations",
    DOCUMENT["confirmation"]: "confirmations",
    DOCUMENT["netted_schedule"]: "confirmations",
    DOCUMENT["anomaly"]: "anomalies",
    DOCUMENT["portfolio"]: "rights",
    DOCUMENT["rights"]: "rights",
}
_TYPE_NAMES = ("type", "requestedreturndocumenttype", "documenttype", "messagetype")
_LONGEST = 31


@dataclass(frozen=True)
class _Question:
    answers: set[str]
    days: list[date]

    @property
    def span(self) -> Interval | None:
        """From the first day asked for to the last, if the request names any."""
        return Interval(at(self.days[0]), at(self.days[-1] + DAY)) if self.days else None


def judge(step: Step, submission: Submission) -> Outcome:
    """Judge a status request. The answer follows its acknowledgement."""
    try:
        question = _question(attributes_of(submission.document))
    except ValueError as error:
        return reject([Finding(Code.LOCAL_RULE, f"{error}.")])
    party = submission.party.eic
    today = day_of(step.at)
    schedules = _schedules(step, submission, question.days)
    if question.answers != {"rights"}:
        too_much = size_limits.too_much_asked(step, submission.reply_to, schedules)
        if too_much:
            return reject([too_much])
    held: dict[Interval, list[Holding]] = defaultdict(list)
    if "rights" in question.answers:
        for interval, holding in _holdings(step, party, question.span):
            held[interval].append(holding)
    found: list[anomalies.Found] = []
    if "anomalies" in question.answers:
        for schedule in schedules:
            found += _anomalies(step, schedule)
    to_confirm = schedules if "confirmations" in question.answers else []

    def answer() -> None:
        step.asked_in = format_of(Kind.STATUS_REQUEST, submission.document.version).dialect
        for schedule in to_confirm:
            confirmations.send(step, schedule, to=submission.reply_to)
        anomalies.report(step, found, {party: submission.reply_to}, copies=False)
        for interval, shown in held.items():
            documents.send(step, submission.reply_to, shown, interval, "RGT")
        for rules in step.rulebooks.values():
            if party in rules.tsos and "confirmations" in question.answers:
                for day in question.days or (today, today + DAY):
                    netted_files.send(step, step.rules_on(rules.border, day), day, again_to=party)

    nothing = not (to_confirm or found or held or step.is_tso(party))
    return accept(
        answer, note=f"There are no {' or '.join(sorted(question.answers))}." if nothing else None
    )


def _schedules(step: Step, submission: Submission, days: list[date]) -> list[Schedule]:
    """The sender's schedules for these days, or else from today. No TSO answers for another."""
    of_days = SCHEDULES.c.day.in_(days) if days else SCHEDULES.c.day >= day_of(step.at)
    schedules = SCHEDULES.all(step.db, of_days, party=submission.party.eic)
    asked = submission.document.receiver
    if not step.is_tso(asked):
        return schedules
    return [each for each in schedules if each.receiver == asked or not step.is_tso(each.receiver)]


def _question(attributes: Sequence[Attribute]) -> _Question:
    """A document type and a time narrow the answer. Senders name the time in many ways."""
    answers: set[str] = set()
    days: set[date] = set()
    for attribute in attributes:
        value = attribute.value
        if attribute.name.lower() in _TYPE_NAMES:
            if value not in _ANSWERS:
                raise ValueError(
                    f"{attribute.name} is {value!r}; ask for one of {', '.join(sorted(_ANSWERS))}"
                )
            answers.add(_ANSWERS[value])
        elif re.match(r"\d{4}-\d\d-\d\d($|T|/)", value) and "created" not in attribute.name.lower():
            start, _, end = value.partition("/")
            first = parse_instant(start)
            span = Interval(first, parse_instant(end)) if end else Interval.of_day(day_of(first))
            if not span.start < span.end <= span.start + DAY * (_LONGEST + 1):
                raise ValueError(f"{attribute.name} must cover 1 to {_LONGEST} days, not {value}")
            if not attribute.name.lower().endswith("end"):
                days.update(span.days())
    if days and max(days) - min(days) > DAY * _LONGEST:
        raise ValueError(f"Ask for at most {_LONGEST} days at a time")
    return _Question(answers or set(_ANSWERS.values()), sorted(days))


def _holdings(step: Step, party: str, span: Interval | None) -> Iterator[tuple[Interval, Holding]]:
    """The usable rights that the party holds or nominates; for a TSO, all on its borders."""
    ahead = span or Interval(step.at, step.at + DAY * 800)
    for rules in step.rulebooks.values():
        for direction in rules.directions:
            for each in rights.holdings(step.db, direction, ahead):
                whole = span or each.right.interval
                shown = readers(step.db, each.holder, rules, whole).get(party)
                if each.right.usable and shown:
                    yield shown, usable.nominable(step, each.right, each.holder, shown)


def _anomalies(step: Step, schedule: Schedule) -> Iterator[anomalies.Found]:
    series = NOMINATIONS.all(step.db, schedule=schedule.id, implied=False)
    day = schedule.day
    span = Interval.of_day(day)
    for border in dict.fromkeys(each.border for each in series):
        rules = step.rules_on(border, day)
        own = [each for each in series if each.border == border]
        found: list[anomalies.Found] = []
        for (cai, holder), first in updates.holdings_in(own).items():
            closed = flows.closed_part(step, first) == span
            group = matching.series_of(step, rules, day, cai, holder)
            found += anomalies.between_sides(step, rules, group, span, closed=closed)
        for party in updates.programme_parties(own):
            found += anomalies.of_programme(step, rules, party, day, closed=False)
        yield from (each for each in found if each[0].schedule == schedule.id)
    for each in series:
        if overruns.marks_on(step, each):
            text = (
                "A later schedule was above the right. Without a valid one by the gate, 0 MW stand."
            )
            yield each, [Reason(Code.OVERRUN, text)]
