"""A curtailment: an order's limits are stored, rights are cut, and open offers are lowered."""

from collections.abc import Sequence
from dataclasses import dataclass

from gateway.market.profile import Profile
from gateway.office.auctions import offers
from gateway.office.common.step import Step
from gateway.office.curtailment import corrected_cause, cuts, orders, revocation
from gateway.office.curtailment.commands import Curtail
from gateway.office.curtailment.corrected_cause import Correction
from gateway.office.curtailment.order import Loss, Order
from gateway.office.workflows import order_revocation
from gateway.store.limits import LIMITS


@dataclass(frozen=True)
class Curtailed:
    """What the operator's order has done.

    `excess` is by how much firm rights exceed its limit. It `eases` an earlier revision if it
    raises the limit where MW were cut, which gives none back. It `is_new` unless it revises an
    order that is not revoked.
    """

    order: str
    losses: list[Loss]
    corrections: list[Correction]
    excess: Profile
    eases: bool
    is_new: bool


def issue(
    step: Step, tso: str, document: str, series: Sequence[Order]
) -> tuple[list[Loss], list[Correction]]:
    """Carry out one revision of a TSO's order."""
    replaced = LIMITS.all(step.db, LIMITS.c.end > step.at, tso=tso, document=document)
    orders.store(step, tso, document, series)
    corrections = corrected_cause.rebook(step, series)
    if corrections:
        corrected_cause.tell(step, series[0], corrections)
        order_revocation.bill_what_was_taken_back(step, {each.cai for each in corrections})
    losses = cuts.carry_out(step, series)
    for order in series:
        offers.refresh_days(step, order.direction.border, order.span)
        orders.report_left_over(step, order)
    order_revocation.refresh_offers(step, replaced)
    return losses, corrections


def by_command(step: Step, command: Curtail) -> Curtailed:
    """Carry out an order that the operator enters for a TSO."""
    order = orders.from_command(step, command)
    eases = orders.eases(step, order.tso, order.document, [order])
    is_new = not revocation.in_force(step, order.tso, order.document)
    losses, corrections = issue(step, order.tso, order.document, [order])
    _, excess = cuts.plan(step, order)
    return Curtailed(order.document, losses, corrections, excess, eases, is_new)
