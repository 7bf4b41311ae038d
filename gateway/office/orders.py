"""Judging a TSO's curtailment order."""

from collections.abc import Iterator, Sequence

from gateway.documents.curves import Resolution
from gateway.documents.form import Examined
from gateway.market.curtailment import CAUSES
from gateway.market.findings import Code, Finding
from gateway.market.profile import Run
from gateway.market.time import QUARTER, Interval, round_up, show
from gateway.office.curtailment import Order, carry_out
from gateway.office.step import Step
from gateway.office.submission import Outcome, Submission, accept, reject
from gateway.store.limits import LIMITS, Limit


def judge(step: Step, submission: Submission) -> Outcome:
    """An order is accepted or rejected whole."""
    if not step.is_tso(submission.party.eic):
        text = f"Only a TSO of the border sends capacity documents; {submission.party.eic} is none."
        return reject([Finding(Code.SENDER, text)])
    findings, orders = [], []
    for each in submission.series:
        faults = [*each.faults, *(each.finding(*f) for f in _faults(step, submission, each))]
        findings += faults
        if not faults:
            orders.append(_order(step, submission, each))
    if not submission.series:
        findings.append(Finding(Code.LOCAL_RULE, "The document has no series, and so no limit."))
    if findings:
        return reject(findings)
    note = None
    if any(order.span.start < step.at for order in orders):
        note = f"The order applies from {show(round_up(step.at, QUARTER))}; the past is not cut."
    return accept(lambda: _store(step, submission, orders), note=note)


def _causes(submission: Submission, examined: Examined) -> set[Code]:
    """The series' own reasons, or those of its points, or else the document's."""
    series = examined.series
    of_points = [r for period in series.periods for point in period.points for r in point.reasons]
    for reasons in ([*series.reasons, *of_points], submission.document.reasons):
        if found := {Code(reason.code) for reason in reasons if reason.code in CAUSES}:
            return found
    return set()


def _faults(step: Step, submission: Submission, examined: Examined) -> Iterator[tuple[Code, str]]:
    series = examined.series
    route = step.route(series.out_area, series.in_area)
    if route is None:
        yield Code.AREA, f"From {series.out_area} to {series.in_area} is not a border served here."
    elif submission.party.eic not in route[0].tsos:
        yield Code.SENDER, f"{submission.party.eic} is not a TSO of {route[0].border}."
    if len(_causes(submission, examined)) != 1:
        choices = ", ".join(f"{code} ({cause})" for code, cause in CAUSES.items())
        text = "This office takes capacity documents only as curtailment orders"
        yield Code.LOCAL_RULE, f"{text}, with exactly one of the reasons {choices}."
    blocks = examined.curve.blocks
    edges = (edge for block in blocks for edge in (block.interval.start, block.interval.end))
    if any(round_up(edge, QUARTER) != edge for edge in edges):
        grid = Resolution(minutes=15)
        yield Code.RESOLUTION, f"Limits change on the quarter hour; use {grid} or coarser."
    if blocks and blocks[-1].interval.end <= round_up(step.at, QUARTER):
        ended = show(blocks[-1].interval.end)
        yield Code.GATE, f"The order ends at {ended}, and only time still to come can be curtailed."


def _order(step: Step, submission: Submission, examined: Examined) -> Order:
    route = step.route(examined.series.out_area, examined.series.in_area)
    assert route is not None, "a series without a border is a fault"
    blocks, ahead = examined.curve.blocks, round_up(step.at, QUARTER)
    limit: list[Run] = []
    for block in (block for block in blocks if block.interval.end > ahead):
        start = max(block.interval.start, ahead)
        if limit and (limit[-1].end, limit[-1].mw) == (start, block.mw):
            start = limit.pop().start
        limit.append(Run(start, block.interval.end, block.mw))
    span = Interval(blocks[0].interval.start, blocks[-1].interval.end)
    (cause,) = _causes(submission, examined)
    return Order(examined.series.id, route[1], cause, span, limit)


def _store(step: Step, submission: Submission, orders: Sequence[Order]) -> None:
    tso, document = submission.party.eic, submission.document.id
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
                message=submission.message.id,
            )
            LIMITS.add(step.db, limit)
    carry_out(step, orders)
