"""A curtailment: an order's limits are stored, rights are cut, and open offers are lowered."""

from collections.abc import Sequence

from gateway.market.profile import Profile
from gateway.office.auctions import offers
from gateway.office.common.step import Step
from gateway.office.curtailment import cuts, orders
from gateway.office.curtailment.commands import Curtail
from gateway.office.curtailment.order import Loss, Order


def issue(step: Step, tso: str, document: str, series: Sequence[Order]) -> list[Loss]:
    """Carry out one revision of a TSO's order. Returns who loses what."""
    orders.store_limits(step, tso, document, series)
    losses = cuts.carry_out(step, series)
    for order in series:
        offers.refresh_days(step, order.direction.border, order.span)
        orders.report_left_over(step, order)
    return losses


def by_command(step: Step, command: Curtail) -> tuple[str, list[Loss], Profile]:
    """Carry out an order that the operator enters for a TSO.

    Returns the order's id, who loses what, and by how much firm rights exceed the limit.
    """
    order = orders.from_command(step, command)
    losses = issue(step, order.tso, order.document, [order])
    _, excess = cuts.plan(step, order)
    return order.document, losses, excess
