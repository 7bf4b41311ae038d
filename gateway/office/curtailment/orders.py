"""Reading a curtailment order from a TSO's document or the operator's command, and storing it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from gateway.documents.form import Examined
from gateway.engine.submission import Submission
from gateway.errors import Refusal
from gateway.market import workdays
from gateway.market.curtailment import CAUSE_KEYS, CAUSES
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Run, clipped
from gateway.market.rulebook import Direction, Rulebook, rule_for
from gateway.market.time import HOUR, QUARTER, Interval, at, round_up, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.curtailment.commands import Curtail
from gateway.office.curtailment.order import Order
from gateway.store.limits import LIMITS, Limit


def causes(submission: Submission, examined: Examined) -> set[Code]:
    """The series' own reasons, or those of its points, or else the document's."""
    series = examined.series
    of_points = [r for period in series.periods for point in period.points for r in point.reasons]
    for reasons in ([*series.reasons, *of_points], submission.document.reasons):
        if found := {Code(reason.code) for reason in reasons if reason.code in CAUSES}:
            return found
    return set()


def faults(
    step: Step, submission: Submission, examined: Examined, rules: Rulebook, direction: Direction
) -> Iterator[Fault]:
    if len(causes(submission, examined)) != 1:
        choices = ", ".join(f"{code} ({cause})" for code, cause in CAUSES.items())
        yield Code.LOCAL_RULE, f"An order has exactly one of the reasons {choices}."
    else:
        yield from _forbidden(step, read(step, submission, examined, direction), rules)


def _forbidden(step: Step, order: Order, rules: Rulebook) -> Iterator[Fault]:
    terms, cause = rules.curtailment, CAUSE_KEYS[order.cause]
    if cause not in terms.causes:
        allowed = " or ".join(
            CAUSES[code] for code, key in CAUSE_KEYS.items() if key in terms.causes
        )
        text = f"Rights are curtailed only for {allowed}, not for {CAUSES[order.cause]}"
        yield Code.LOCAL_RULE, f"{text} ({rules.cite(terms.article)})."
    last_day, passed = order.span.days()[-1], []
    for horizon in rules.bidding.horizons:
        rule = rule_for(terms.firm, order.direction, horizon)
        if rule is None or rule.deadline is None or cause in rule.except_for:
            return
        passed.append((workdays.before(rules.calendar, rule.deadline, at(last_day)), rule.article))
    if step.at >= max(passed)[0]:
        since, article = max(passed)
        yield Code.GATE, f"The firmness deadline for {last_day} was {show(since)}."
        yield (
            Code.LOCAL_RULE,
            f"Firm rights are not curtailed for {CAUSES[order.cause]} ({rules.cite(article)}).",
        )


def _from_now_on(
    step: Step,
    tso: str,
    document: str,
    series: str,
    direction: Direction,
    cause: Code,
    runs: Sequence[Run],
) -> Order:
    span = Interval(runs[0].start, runs[-1].end)
    limit = clipped(runs, Interval(round_up(step.at, QUARTER), span.end))
    return Order(tso, document, series, direction, cause, span, limit)


def read(step: Step, submission: Submission, examined: Examined, direction: Direction) -> Order:
    (cause,) = causes(submission, examined)
    names = submission.party.eic, submission.document.id, examined.series.id
    return _from_now_on(step, *names, direction, cause, examined.curve.runs)


def notes(step: Step, orders: Sequence[Order]) -> Iterator[str]:
    if any(order.span.start < step.at for order in orders):
        yield f"The order applies from {show(round_up(step.at, QUARTER))}; the past is not cut."


def left_over(step: Step, orders: Sequence[Order]) -> Iterator[Finding]:
    """Where firm rights alone exceed a limit."""
    for order in orders:
        if excess := cuts.plan(step, order)[1]:
            text = f"Warning: with firm rights alone, {cuts.above(order.direction, excess)}."
            yield Finding(Code.OVERRUN, text)


def from_command(step: Step, command: Curtail) -> Order:
    """The order that an operator enters for a TSO, if the rulebook allows it."""
    direction, span = Direction.parse(command.direction), Interval(command.start, command.end)
    rules = step.rules_for(direction)
    tso = command.tso or rules.area(direction.source).tso
    if tso not in rules.tsos:
        raise Refusal(f"{tso} is not a TSO of {rules.border}; those are {', '.join(rules.tsos)}.")
    if span.start >= span.end or any(
        round_up(edge, QUARTER) != edge for edge in (span.start, span.end)
    ):
        raise Refusal("--from and --to must be on the quarter hour, and --to the later.")
    if span.end <= round_up(step.at, QUARTER):
        raise Refusal(f"--to {show(span.end)} has passed; only time to come can be curtailed.")
    parts = [span] if len(command.limit) == 1 else span.split(HOUR)
    if len(parts) != len(command.limit) or parts[-1].end != span.end:
        raise Refusal(
            f"Give --limit one value, or one for each whole hour; there are {span.hours}."
        )
    runs = [
        Run(part.start, part.end, Decimal(mw))
        for part, mw in zip(parts, command.limit, strict=True)
    ]
    cause = next(code for code, key in CAUSE_KEYS.items() if key == command.cause)
    order = _from_now_on(
        step, tso, command.order or f"DESK-{step.seq}", "1", direction, cause, runs
    )
    if problems := [text for _, text in _forbidden(step, order, rules)]:
        raise Refusal(" ".join(problems))
    return order


def store_limits(step: Step, tso: str, document: str, orders: Sequence[Order]) -> None:
    """These limits take the place of the earlier ones of this document."""
    for replaced in LIMITS.all(step.db, tso=tso, document=document):
        LIMITS.remove(step.db, replaced)
    for order in orders:
        for start, end, mw in order.limit:
            limit = Limit(
                tso=tso,
                document=document,
                series=order.series,
                start=start,
                end=end,
                direction=order.direction,
                mw=mw,
                cause=order.cause,
                message=step.message,
                step=step.seq,
            )
            LIMITS.add(step.db, limit)


def report_left_over(step: Step, order: Order) -> None:
    """Tell the operator and the TSOs where firm rights alone exceed the order's limit."""
    for finding in left_over(step, [order]):
        step.alert(f"firm {order.name}", finding.text)
        for party in step.rulebooks[order.direction.border].tsos:
            notify(step, party, "above-limit", str(order.direction), finding.text)
