"""Judging and storing a TSO's curtailment order."""

from collections.abc import Iterator, Sequence

from gateway.documents.form import Examined
from gateway.market.curtailment import CAUSES
from gateway.market.findings import Code, Fault
from gateway.market.profile import clipped
from gateway.market.rulebook import Direction, Rulebook
from gateway.market.time import QUARTER, Interval, round_up, show
from gateway.office.auctions import offers
from gateway.office.curtailment import Order, carry_out
from gateway.office.step import Step
from gateway.office.submission import Submission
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


def read(step: Step, submission: Submission, examined: Examined, direction: Direction) -> Order:
    runs = examined.curve.runs
    span = Interval(runs[0].start, runs[-1].end)
    (cause,) = causes(submission, examined)
    limit = clipped(runs, Interval(round_up(step.at, QUARTER), span.end))
    return Order(examined.series.id, direction, cause, span, limit)


def notes(step: Step, orders: Sequence[Order]) -> Iterator[str]:
    if any(order.span.start < step.at for order in orders):
        yield f"The order applies from {show(round_up(step.at, QUARTER))}; the past is not cut."


def issue(step: Step, tso: str, document: str, orders: Sequence[Order]) -> None:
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
            )
            LIMITS.add(step.db, limit)
    carry_out(step, orders)
    for order in orders:
        offers.refresh_days(step, order.direction.border, order.span)
