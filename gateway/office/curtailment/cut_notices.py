"""Telling holders, their counterparts and the TSOs what an order has cut."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from gateway.documents.messages import Reason
from gateway.market.curtailment import CAUSES
from gateway.market.findings import Code
from gateway.market.time import DAY, Interval, day_of
from gateway.office.common.step import Step
from gateway.office.curtailment.order import Loss, Order
from gateway.office.parties.standing import readers
from gateway.office.rights import documents
from gateway.store import trades
from gateway.store.rights import Holding

# The notices of an order up to this length show all of its time.
_SHOWN_WHOLE = 32 * DAY


def send(step: Step, order: Order, losses: Sequence[Loss], overload: str | None) -> None:
    """at-si-2010 14: a holder and its counterparts see its rights, and the TSOs see all.

    `overload` is a warning about the opposite direction, which only the TSOs get.
    """
    rules = step.rules_on(order.direction.border, day_of(order.span.start))
    concerned = _concerned(order, losses)
    shown: dict[tuple[str, Interval], list[Holding]] = defaultdict(list)
    for loss in sorted(losses, key=lambda loss: loss.holding.holder):
        remaining = replace(loss.holding, mw=loss.holding.mw - loss.cut)
        for party, span in readers(step.db, remaining.holder, rules, concerned).items():
            if loss.cut.within(span):
                shown[party, span].append(remaining)

    text = f"Curtailed to the MW shown here ({rules.cite(rules.curtailment.article)})."
    for (party, span), holdings in shown.items():
        reasons = [
            Reason(Code.CURTAILMENT, text),
            Reason(order.cause, f"For {CAUSES[order.cause]}."),
        ]
        if overload and party in rules.tsos:
            reasons.append(Reason(Code.OVERRUN, overload))
        if any(_has_pending_transfer(step, holding, span) for holding in holdings):
            pending = "These MW include those held for a pending transfer."
            reasons.append(Reason(Code.RIGHT_STATUS, pending))
        documents.send(step, party, holdings, span, "CUR", tuple(reasons))


def _concerned(order: Order, losses: Sequence[Loss]) -> Interval:
    """The time that the notices show. Of a long order, that is the time of the rights it cuts."""
    span = order.span
    if not losses or span.end - span.start <= _SHOWN_WHOLE:
        return span
    cut = [loss.holding.right for loss in losses]
    start, end = min(right.start for right in cut), max(right.end for right in cut)
    return Interval(max(span.start, start), min(span.end, end))


def _has_pending_transfer(step: Step, holding: Holding, span: Interval) -> bool:
    return bool(trades.on_notice(step.db, holding.right.cai, holding.holder).within(span))
