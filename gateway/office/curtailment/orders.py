"""Reading a curtailment order from a TSO's document or the operator's command, and storing it."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from gateway.documents.form import Examined
from gateway.documents.messages import Reason
from gateway.engine.submission import Submission
from gateway.errors import Refusal
from gateway.market import workdays
from gateway.market.curtailment import CAUSE_KEYS, CAUSES
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Run, clipped
from gateway.market.rulebook import Direction, Rulebook, rule_for
from gateway.market.time import HOUR, QUARTER, Interval, at, day_of, round_up, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.curtailment.commands import Curtail
from gateway.office.curtailment.order import Order
from gateway.store.limits import LIMITS, Limit


def causes(submission: Submission, examined: Examined) -> set[Code]:
    """The causes that a series gives for curtailing. Without one, it is no order.

    Its own reasons and those of its points count first, and else the document's.
    """
    reasons = list(examined.series.reasons)
    for period in examined.series.periods:
        for point in period.points:
            reasons += point.reasons
    return _causes_among(reasons) or _causes_among(submission.document.reasons)


def _causes_among(reasons: Iterable[Reason]) -> set[Code]:
    return {Code(reason.code) for reason in reasons if reason.code in CAUSES}


def faults(
    step: Step, submission: Submission, examined: Examined, rules: Rulebook, direction: Direction
) -> Iterator[Fault]:
    """What is wrong with one series of an order."""
    if len(causes(submission, examined)) != 1:
        choices = ", ".join(f"{code} ({cause})" for code, cause in CAUSES.items())
        yield Code.LOCAL_RULE, f"An order has exactly one of the reasons {choices}."
    else:
        yield from _forbidden(step, read(step, submission, examined, direction), rules)


def _forbidden(step: Step, order: Order, rules: Rulebook) -> Iterator[Fault]:
    """Why the rulebook forbids an order: for its cause, or because all rights are firm."""
    terms = rules.curtailment
    cause = CAUSE_KEYS[order.cause]
    if cause not in terms.causes:
        allowed = " or ".join(
            CAUSES[code] for code, key in CAUSE_KEYS.items() if key in terms.causes
        )
        text = f"Rights are curtailed only for {allowed}, not for {CAUSES[order.cause]}"
        yield Code.LOCAL_RULE, f"{text} ({rules.cite(terms.article)})."
    last_day = day_of(order.span.end - QUARTER)
    deadlines = []
    for horizon in rules.bidding.horizons:
        rule = rule_for(terms.firm, order.direction, horizon)
        if rule is None or rule.deadline is None or cause in rule.except_for:
            return  # the order may cut rights of this horizon
        deadlines.append(
            (workdays.before(rules.calendar, rule.deadline, at(last_day)), rule.article)
        )
    since, article = max(deadlines)
    if step.at >= since:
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
    """An order that applies from the next quarter hour at the earliest."""
    span = Interval(runs[0].start, runs[-1].end)
    limit = clipped(runs, Interval(round_up(step.at, QUARTER), span.end))
    return Order(tso, document, series, direction, cause, span, limit)


def read(step: Step, submission: Submission, examined: Examined, direction: Direction) -> Order:
    """The order in one faultless series of a TSO's document."""
    (cause,) = causes(submission, examined)
    names = submission.party.eic, submission.document.id, examined.series.id
    return _from_now_on(step, *names, direction, cause, examined.curve.runs)


def notes(step: Step, orders: Sequence[Order]) -> Iterator[str]:
    """What the acknowledgement should add about an order that reaches into the past."""
    if any(order.span.start < step.at for order in orders):
        yield f"The order applies from {show(round_up(step.at, QUARTER))}; the past is not cut."


def left_over(step: Step, orders: Sequence[Order]) -> Iterator[Finding]:
    """A warning for each series whose limit the firm rights alone exceed."""
    for order in orders:
        _, excess = cuts.plan(step, order)
        if excess:
            text = f"Warning: with firm rights alone, {cuts.above(order.direction, excess)}."
            yield Finding(Code.OVERRUN, text)


def from_command(step: Step, command: Curtail) -> Order:
    """The order that an operator enters for a TSO, if the rulebook allows it."""
    direction = Direction.parse(command.direction)
    rules = step.rules_for(direction)
    tso = command.tso or rules.area(direction.source).tso
    if tso not in rules.tsos:
        raise Refusal(f"{tso} is not a TSO of {rules.border}; those are {', '.join(rules.tsos)}.")
    runs = _limit_of(step, command)
    cause = next(code for code, key in CAUSE_KEYS.items() if key == command.cause)
    document = command.order or f"DESK-{step.seq}"
    order = _from_now_on(step, tso, document, "1", direction, cause, runs)
    problems = [text for _, text in _forbidden(step, order, rules)]
    if problems:
        raise Refusal(" ".join(problems))
    return order


def _limit_of(step: Step, command: Curtail) -> list[Run]:
    """The command's limit over time: one run, or one for each hour."""
    span = Interval(command.start, command.end)
    on_quarter_hours = all(round_up(edge, QUARTER) == edge for edge in (span.start, span.end))
    if span.start >= span.end or not on_quarter_hours:
        raise Refusal("--from and --to must be on the quarter hour, and --to the later.")
    if span.end <= round_up(step.at, QUARTER):
        raise Refusal(f"--to {show(span.end)} has passed; only time to come can be curtailed.")
    if len(command.limit) != 1 and span.end - span.start != HOUR * len(command.limit):
        raise Refusal(
            f"Give --limit one value, or one for each whole hour; there are {span.hours}."
        )
    parts = [span] if len(command.limit) == 1 else span.split(HOUR)
    return [
        Run(part.start, part.end, Decimal(mw))
        for part, mw in zip(parts, command.limit, strict=True)
    ]


def store_limits(step: Step, tso: str, document: str, orders: Sequence[Order]) -> None:
    """Store an order's limits, in place of those of its earlier revision."""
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
