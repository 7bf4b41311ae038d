"""What a party may use of a right."""

from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.store import trades
from gateway.store.rights import Holding, Right


def nominable(step: Step, right: Right, holder: str, span: Interval) -> Holding:
    """The MW that a holder may nominate: those that are paid and not on notice of a transfer."""
    free = trades.free(step.db, right.cai, holder, span)
    return Holding(right, holder, right.paid_part(holder, free))
