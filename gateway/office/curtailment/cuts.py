"""Cutting rights and schedules down to a limit, compensating, and telling everyone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from gateway.documents.messages import Reason
from gateway.market import curtailment
from gateway.market.curtailment import CAUSES, Exposure
from gateway.market.findings import Code
from gateway.market.offer import lowest
from gateway.market.profile import Profile, Run, plain
from gateway.market.rulebook import Direction
from gateway.market.time import QUARTER, Interval, day_of, round_up, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import compensation, firmness
from gateway.office.curtailment.order import Loss, Order
from gateway.office.parties.standing import readers
from gateway.office.rights import documents
from gateway.office.schedules import flows, updates
from gateway.store import limits, rights, trades
from gateway.store.limits import LIMITS
from gateway.store.rights import CURTAILED, MOVEMENTS, Holding


def enforce_limits(
    step: Step, direction: Direction, span: Interval, only: Holding | None = None
) -> None:
    """An order also holds for rights that are awarded after it, or `only` for MW that come back."""
    start = max(span.start, round_up(step.at, QUARTER))
    overlap = (LIMITS.c.end > start, LIMITS.c.start < span.end)
    found = LIMITS.all(
        step.db, *overlap, direction=direction, order=(LIMITS.c.step, LIMITS.c.message)
    )
    orders = []
    for (tso, document, series, cause), same in groupby(
        found, lambda x: (x.tso, x.document, x.series, x.cause)
    ):
        runs = [Run(max(x.start, start), min(x.end, span.end), x.mw) for x in same]
        covered = Interval(runs[0].start, runs[-1].end)
        orders.append(Order(tso, document, series, direction, Code(cause), covered, runs, only))
    if start < span.end:
        carry_out(step, orders)


def plan(step: Step, order: Order) -> tuple[list[Loss], Profile]:
    """What the order would cut, and by how much firm rights would still exceed its limit."""
    holdings = rights.holdings(step.db, order.direction, order.span)
    exposures = []
    for holding in holdings:
        firm, only = firmness.firm_part(step, holding, order), order.only
        if only:
            same = (only.right.cai, only.holder) == (holding.right.cai, holding.holder)
            firm = firm.combine(holding.mw - only.mw if same else holding.mw, max)
        exposures.append(Exposure(holding.right.horizon, holding.mw, firm))
    counterflow = flows.towards(step, order.direction.opposite, order.span)
    terms = step.rulebooks[order.direction.border].curtailment
    cuts = curtailment.cuts(exposures, order.limit, counterflow, terms)
    left = Profile.total(holding.mw for holding in holdings) - Profile.total(cuts) - counterflow
    losses = [Loss(holding, cut) for holding, cut in zip(holdings, cuts, strict=True) if cut]
    return losses, curtailment.excess(left, order.limit)


def above(direction: Direction, excess: Profile) -> str:
    parts = [f"{plain(mw)} MW from {show(start)} to {show(end)}" for start, end, mw in excess.runs]
    more = f", and at {len(parts) - 3} more times" if len(parts) > 3 else ""
    return f"{direction} is above its limit by {'; '.join(parts[:3])}{more}"


def carry_out(step: Step, orders: Sequence[Order]) -> list[Loss]:
    done = [(order, _cut_rights(step, order)) for order in orders]
    cut = [
        (x.holding.right.cai, x.holding.holder, x.cut.span) for _, losses in done for x in losses
    ]
    series = updates.after_rights(step, cut)
    for order, losses in done:
        overload = None
        if any(each.direction == order.direction and each.leading for each in series):
            overload = _watch_counterflow(step, order, losses)
        _notify(step, order, losses, overload)
    return [loss for _, losses in done for loss in losses]


def _cut_rights(step: Step, order: Order) -> list[Loss]:
    losses, _ = plan(step, order)
    for loss in losses:
        key = loss.holding.right.cai, loss.holding.holder
        rights.move(step.db, step.seq, *key, CURTAILED, loss.cut, order.name)
    of_direction = MOVEMENTS.c.cai.in_(rights.cais(order.direction))
    first = losses and MOVEMENTS.first(
        step.db, of_direction, cause=order.name, order=(MOVEMENTS.c.start,)
    )
    return [
        replace(
            x,
            compensation=compensation.compensate(
                step, x.holding, x.cut, order.cause, day_of(first.start)
            ),
        )
        for x in losses
        if first
    ]


def _notify(step: Step, order: Order, losses: Sequence[Loss], overload: str | None) -> None:
    """at-si-2010 14: a holder and its counterparts see its rights, and the TSOs see all."""
    rules = step.rulebooks[order.direction.border]
    text = f"Curtailed to the MW shown here ({rules.cite(rules.curtailment.article)})."
    reasons = (Reason(Code.CURTAILMENT, text), Reason(order.cause, f"For {CAUSES[order.cause]}."))
    shown: dict[tuple[str, Interval], list[Holding]] = defaultdict(list)
    for loss in sorted(losses, key=lambda loss: loss.holding.holder):
        holding = replace(loss.holding, mw=loss.holding.mw - loss.cut)
        for party, span in readers(step.db, holding.holder, rules, order.span).items():
            if loss.cut.within(span):
                shown[party, span].append(holding)
    for (party, span), holdings in shown.items():
        more = [Reason(Code.OVERRUN, overload)] if overload and party in rules.tsos else []
        if any(
            trades.on_notice(step.db, each.right.cai, each.holder).within(span) for each in holdings
        ):
            more.append(
                Reason(Code.RIGHT_STATUS, "These MW include those held for a pending transfer.")
            )
        documents.send(step, party, holdings, span, "CUR", (*reasons, *more))


def _watch_counterflow(step: Step, order: Order, losses: Sequence[Loss]) -> str | None:
    """A cut schedule no longer makes room in the opposite direction."""
    other, span = order.direction.opposite, order.span
    limit = lowest([limits.stated(step.db, other, span), limits.ordered(step.db, other, span)])
    held = Profile.total(holding.mw for holding in rights.holdings(step.db, other, span))
    excess = curtailment.excess(held - flows.towards(step, order.direction, span), limit)
    closed = Profile.total(
        Profile.over([flows.closed_part(step, series)], [1])
        for series in flows.confirmed(step, other.border, span)
        if series.direction == order.direction
    )
    excess = excess.where(Profile.total(loss.cut for loss in losses)).where(closed)
    if not excess:
        return None
    text = f"With its counterflow cut, {above(other, excess)}. An order for {other} cuts it."
    step.alert(f"limit {other} {show(excess.span.start)}", text)
    for tso in step.rulebooks[other.border].tsos:
        notify(step, tso, "above-limit", str(other), text)
    return text
