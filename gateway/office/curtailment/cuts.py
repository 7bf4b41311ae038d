"""Cutting rights and schedules down to a limit, compensating, and telling everyone."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from gateway.market import curtailment
from gateway.market.curtailment import Exposure
from gateway.market.findings import Code
from gateway.market.offer import lowest
from gateway.market.profile import ZERO, Profile, Run, plain
from gateway.market.rulebook import Direction
from gateway.market.time import QUARTER, Interval, round_up, show
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.curtailment import by_version, compensation, cut_ledger, cut_notices, firmness
from gateway.office.curtailment.open_gates import open_part
from gateway.office.curtailment.order import Loss, Order
from gateway.office.schedules import flows, updates
from gateway.store import limits, rights
from gateway.store.limits import LIMITS
from gateway.store.rights import Holding


def enforce_limits(
    step: Step, direction: Direction, span: Interval, only: Holding | None = None
) -> None:
    """Apply the orders in force to rights just awarded, or `only` to MW that came back."""
    ahead = Interval(max(span.start, round_up(step.at, QUARTER)), span.end)
    if ahead.start < ahead.end:
        orders = orders_in_force(step, direction, ahead)
        carry_out(step, [replace(order, only=only) for order in orders])


def orders_in_force(step: Step, direction: Direction, span: Interval) -> list[Order]:
    """The series of all orders, as far as they lie in `span`, the oldest first."""
    overlap = (LIMITS.c.end > span.start, LIMITS.c.start < span.end)
    oldest_first = (LIMITS.c.step, LIMITS.c.message)
    found = LIMITS.all(step.db, *overlap, direction=direction, order=oldest_first)
    orders = []
    by_series = groupby(found, lambda each: (each.tso, each.document, each.series, each.cause))
    for (tso, document, series, cause), rows in by_series:
        runs = [Run(max(row.start, span.start), min(row.end, span.end), row.mw) for row in rows]
        orders.append(Order(tso, document, series, direction, Code(cause), tuple(runs), span.start))
    return orders


def plan(step: Step, order: Order) -> tuple[list[Loss], Profile]:
    """What the order would cut, and by how much firm rights would still exceed its limit."""
    holdings = rights.holdings(step.db, order.direction, order.span)
    exposures = [_exposure(step, holding, order) for holding in holdings]
    counterflow = flows.towards(step, order.direction.opposite, order.span)
    cuts = by_version.cuts(step, order.direction.border, exposures, order.limit, counterflow)
    left = Profile.total(holding.mw for holding in holdings) - Profile.total(cuts) - counterflow
    losses = [Loss(holding, cut) for holding, cut in zip(holdings, cuts, strict=True) if cut]
    return losses, curtailment.excess(left, order.limit)


def _exposure(step: Step, holding: Holding, order: Order) -> Exposure:
    """Past its gate a holding is a schedule, which a rulebook may cut finer than a right."""
    right, confirmed = holding.right, Profile()
    if any(rules.nomination.cut_decimals for rules in step.versions[right.direction.border]):
        confirmed = Profile.during((holding.mw - open_part(step, right, holding.mw)).runs)
    spared = _spared(step, holding, order)
    return Exposure(right.horizon, holding.mw, spared, holding.holder, confirmed)


def _spared(step: Step, holding: Holding, order: Order) -> Profile:
    """The MW of a holding that are firm, or that are not among those that came back."""
    firm = firmness.firm_part(step, holding, order)
    if order.only is None:
        return firm
    if (order.only.right.cai, order.only.holder) == (holding.right.cai, holding.holder):
        return firm.combine(holding.mw - order.only.mw, max)
    return firm.combine(holding.mw, max)


def above(direction: Direction, excess: Profile) -> str:
    """An excess over a limit in words, with its first three stretches."""
    parts = [f"{plain(mw)} MW from {show(start)} to {show(end)}" for start, end, mw in excess.runs]
    more = f", and at {len(parts) - 3} more times" if len(parts) > 3 else ""
    return f"{direction} is above its limit by {'; '.join(parts[:3])}{more}"


def carry_out(step: Step, orders: Sequence[Order]) -> list[Loss]:
    """Cut the rights, then the schedules, and send the notices. Returns who loses what."""
    losses_by_order = [(order, _cut_rights(step, order)) for order in orders]
    all_losses = [loss for _, losses in losses_by_order for loss in losses]
    cut_series = updates.after_rights(
        step, [(loss.holding.right.cai, loss.holding.holder, loss.cut.span) for loss in all_losses]
    )
    for order, losses in losses_by_order:
        overload = None
        if any(series.direction == order.direction and series.leading for series in cut_series):
            overload = _watch_counterflow(step, order, losses)
        cut_notices.send(step, order, losses, overload)
    return all_losses


def _cut_rights(step: Step, order: Order) -> list[Loss]:
    """Take the MW from their holders, and credit the compensation."""
    losses, _ = plan(step, order)
    # All is cut first, because an order's first month decides the percentage of later ones.
    cuts_by_loss = [
        cut_ledger.take(
            step, order, loss.holding.right.cai, loss.holding.holder, loss.cut, step.seq
        )
        for loss in losses
    ]
    compensated = []
    for loss, cuts in zip(losses, cuts_by_loss, strict=True):
        amount = sum((compensation.update(step, cut) for cut in cuts), ZERO)
        compensated.append(replace(loss, compensation=amount))
    return compensated


def _watch_counterflow(step: Step, order: Order, losses: Sequence[Loss]) -> str | None:
    """Warn the TSOs if the opposite direction relied on a confirmed schedule that is now cut.

    Returns the warning, if there is one.
    """
    opposite, span = order.direction.opposite, order.span
    ntc = limits.stated(step.db, opposite, span)
    limit = lowest([ntc, limits.ordered(step.db, opposite, span)])
    held = Profile.total(holding.mw for holding in rights.holdings(step.db, opposite, span))
    excess = curtailment.excess(held - flows.towards(step, order.direction, span), limit)
    past_the_gate = Profile.total(
        Profile.over([flows.closed_part(step, series)], [1])
        for series in flows.confirmed(step, opposite.border, span)
        if series.direction == order.direction
    )
    excess = excess.where(Profile.total(loss.cut for loss in losses)).where(past_the_gate)
    if not excess:
        return None
    text = f"With its counterflow cut, {above(opposite, excess)}. An order for {opposite} cuts it."
    step.alert(f"limit {opposite} {show(excess.span.start)}", text)
    for tso in step.rulebooks[opposite.border].tsos:
        notify(step, tso, "above-limit", str(opposite), text)
    return text
