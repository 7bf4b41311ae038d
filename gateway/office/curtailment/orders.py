"""Reading a curtailment order from a TSO's document or the operator's command, and storing it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from gateway.documents.form import Examined
from gateway.documents.messages import Reason
from gateway.engine.submission import Submission
from gateway.errors import Refusal
from gateway.market import workdays
from gateway.market.curtailment import CAUSE_KEYS, CAUSES
from gateway.market.findings import Code, Fault, Finding
from gateway.market.profile import Profile, Run
from gateway.market.rulebook import Direction, Rulebook, rule_for
from gateway.market.time import HOUR, QUARTER, Interval, at, day_of, round_up, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts
from gateway.office.curtailment.commands import Curtail
from gateway.office.curtailment.order import Order
from gateway.store.limits import LIMITS, Limit
from gateway.store.orders import CUTS, ORDER_SERIES, OrderSeries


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
    step: Step, submission: Submission, examined: Examined, direction: Direction
) -> Iterator[Fault]:
    """What is wrong with one series of an order."""
    if len(causes(submission, examined)) != 1:
        choices = ", ".join(f"{code} ({cause})" for code, cause in CAUSES.items())
        yield Code.LOCAL_RULE, f"An order has exactly one of the reasons {choices}."
    else:
        yield from _forbidden(step, read(step, submission, examined, direction))


def _forbidden(step: Step, order: Order) -> Iterator[Fault]:
    """Why the rulebook forbids an order: for its cause, or because all rights are firm."""
    parts = step.rules_over(order.direction.border, order.span)
    for rules, _ in parts:
        terms = rules.curtailment
        if CAUSE_KEYS[order.cause] not in terms.causes:
            allowed = " or ".join(
                CAUSES[code] for code, key in CAUSE_KEYS.items() if key in terms.causes
            )
            text = f"Rights are curtailed only for {allowed}, not for {CAUSES[order.cause]}"
            yield Code.LOCAL_RULE, f"{text} ({rules.cite(terms.article)})."
    firm = [list(_all_firm(step, order, rules, part)) for rules, part in parts]
    if all(firm):
        yield from firm[-1]


def _all_firm(step: Step, order: Order, rules: Rulebook, part: Interval) -> Iterator[Fault]:
    """The faults of an order that can cut no right in this part of its time."""
    last_day = day_of(part.end - QUARTER)
    deadlines = []
    for horizon in rules.bidding.horizons:
        rule = rule_for(rules.curtailment.firm, order.direction, horizon)
        if rule is None or rule.deadline is None or CAUSE_KEYS[order.cause] in rule.except_for:
            return  # the order may cut rights of this horizon
        deadlines.append(
            (workdays.before(rules.calendar, rule.deadline, at(last_day)), rule.article)
        )
    since, article = max(deadlines)
    if _ordered_at(step, order) >= since:
        yield Code.GATE, f"The firmness deadline for {last_day} was {show(since)}."
        yield (
            Code.LOCAL_RULE,
            f"Firm rights are not curtailed for {CAUSES[order.cause]} ({rules.cite(article)}).",
        )


def _corrected_series(step: Step, order: Order) -> list[OrderSeries]:
    """The series of earlier revisions that gave another cause for some of this one's time."""
    earlier = ORDER_SERIES.all(
        step.db, tso=order.tso, document=order.document, direction=order.direction, revoked_at=None
    )
    return [
        series
        for series in earlier
        if series.cause != order.cause and order.hours.within(series.span)
    ]


def _ordered_at(step: Step, order: Order) -> datetime:
    """A corrected cause is judged at the time of the order that it corrects."""
    return min((series.at for series in _corrected_series(step, order)), default=step.at)


def corrects_a_cause(
    step: Step, submission: Submission, examined: Examined, direction: Direction
) -> bool:
    """Whether a series corrects an earlier revision's cause. It may then lie in the past."""
    if len(causes(submission, examined)) != 1:
        return False
    return bool(_corrected_series(step, read(step, submission, examined, direction)))


def read(step: Step, submission: Submission, examined: Examined, direction: Direction) -> Order:
    """The order in one series of a TSO's document. It applies from the next quarter hour."""
    (cause,) = causes(submission, examined)
    return Order(
        tso=submission.party.eic,
        document=submission.document.id,
        series=examined.series.id,
        direction=direction,
        cause=cause,
        runs=tuple(examined.curve.runs),
        since=round_up(step.at, QUARTER),
    )


def as_it_was(series: OrderSeries) -> Order:
    """A stored series, as the order that it was when it came."""
    names = (series.tso, series.document, series.series)
    since = round_up(series.at, QUARTER)
    return Order(*names, series.direction, Code(series.cause), series.runs, since)


def notes(step: Step, orders: Sequence[Order]) -> Iterator[str]:
    """What the acknowledgement should add about the past, and about a limit that has risen."""
    if any(order.span.start < step.at for order in orders):
        yield f"The order applies from {show(round_up(step.at, QUARTER))}; the past is not cut."
    if any(_corrected_series(step, order) for order in orders):
        yield "Earlier cuts are compensated by the cause that this revision gives."


def eases(step: Step, tso: str, document: str, orders: Sequence[Order]) -> bool:
    """Whether a revision raises or drops a limit where the order has cut MW. They stay cut."""
    now = round_up(step.at, QUARTER)
    cuts = CUTS.all(step.db, tso=tso, document=document)
    for old in LIMITS.all(step.db, LIMITS.c.end > now, tso=tso, document=document):
        ahead = Interval(max(old.start, now), old.end)
        eased = Profile.over([ahead], [1])
        for order in orders:
            if order.direction == old.direction:
                eased -= eased.where(Profile.during(run for run in order.runs if run.mw <= old.mw))
        if any(cut.direction == old.direction and cut.mw.where(eased) for cut in cuts):
            return True
    return False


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
    tso = command.tso or _tso_of(step, command, rules) or rules.area(direction.source).tso
    if tso not in rules.tsos:
        raise Refusal(f"{tso} is not a TSO of {rules.border}; those are {', '.join(rules.tsos)}.")
    runs = _limit_of(command)
    cause = next(code for code, key in CAUSE_KEYS.items() if key == command.cause)
    document = command.order or f"DESK-{step.seq}"
    order = Order(tso, document, "1", direction, cause, tuple(runs), round_up(step.at, QUARTER))
    if not order.limit and not _corrected_series(step, order):
        raise Refusal(f"--to {show(command.end)} has passed; only time to come can be curtailed.")
    problems = [text for _, text in _forbidden(step, order)]
    if problems:
        raise Refusal(" ".join(problems))
    return order


def _tso_of(step: Step, command: Curtail, rules: Rulebook) -> str | None:
    """The TSO of the earlier order that the command names, if only one has used that id."""
    earlier = ORDER_SERIES.all(step.db, document=command.order) if command.order else []
    tsos = {series.tso for series in earlier if series.tso in rules.tsos}
    return tsos.pop() if len(tsos) == 1 else None


def _limit_of(command: Curtail) -> list[Run]:
    """The command's limit over time: one run, or one for each hour."""
    span = Interval(command.start, command.end)
    on_quarter_hours = all(round_up(edge, QUARTER) == edge for edge in (span.start, span.end))
    if span.start >= span.end or not on_quarter_hours:
        raise Refusal("--from and --to must be on the quarter hour, and --to the later.")
    if len(command.limit) != 1 and span.end - span.start != HOUR * len(command.limit):
        raise Refusal(
            f"Give --limit one value, or one for each whole hour; there are {span.hours}."
        )
    parts = [span] if len(command.limit) == 1 else span.split(HOUR)
    return [
        Run(part.start, part.end, Decimal(mw))
        for part, mw in zip(parts, command.limit, strict=True)
    ]


def end_limits(step: Step, tso: str, document: str) -> None:
    """End an order's limits at the next quarter hour. The past stays on record."""
    now = round_up(step.at, QUARTER)
    for limit in LIMITS.all(step.db, LIMITS.c.end > now, tso=tso, document=document):
        if limit.start < now:
            LIMITS.change(step.db, limit, end=now)
        else:
            LIMITS.remove(step.db, limit)


def store(step: Step, tso: str, document: str, orders: Sequence[Order]) -> None:
    """Store a revision of an order. Its limits take the place of the earlier revision's."""
    end_limits(step, tso, document)
    for order in orders:
        _correct_past_limits(step, order)
        series = OrderSeries(
            id=ORDER_SERIES.next(step.db),
            tso=tso,
            document=document,
            series=order.series,
            step=step.seq,
            at=step.at,
            direction=order.direction,
            cause=order.cause.value,
            start=order.span.start,
            end=order.span.end,
            runs=order.runs,
        )
        ORDER_SERIES.add(step.db, series)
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


def _correct_past_limits(step: Step, order: Order) -> None:
    """The website shows past limits with their cause, so they follow a correction."""
    past = LIMITS.c.end <= order.since
    names = {"tso": order.tso, "document": order.document, "direction": order.direction}
    for limit in LIMITS.all(step.db, past, order=(), limit=None, **names):
        if order.hours.within(Interval(limit.start, limit.end)):
            LIMITS.change(step.db, limit, cause=order.cause.value)


def report_left_over(step: Step, order: Order) -> None:
    """Tell the operator and the TSOs where firm rights alone exceed the order's limit."""
    for finding in left_over(step, [order]):
        step.alert(f"firm {order.name}", finding.text)
        for party in step.rulebooks[order.direction.border].tsos:
            notify(step, party, "above-limit", str(order.direction), finding.text)
