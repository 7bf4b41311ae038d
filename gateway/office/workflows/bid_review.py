"""Checking standing bids again after a step that can cost a party its admission or its cover."""

from collections.abc import Callable
from typing import TypeVar

from gateway.office.auctions import bid_notices, guarantee
from gateway.office.common.step import Step
from gateway.office.settlement import collateral_incidents
from gateway.store.auctions import AUCTIONS, Stage
from gateway.store.deadlines import Deadline
from gateway.store.rows import given

_Input = TypeVar("_Input")
_Result = TypeVar("_Result")
_CLOSING_LATER = AUCTIONS.query(given(AUCTIONS.c.closes, "now") < AUCTIONS.c.closes)


def after(handler: Callable[[Step, _Input], _Result]) -> Callable[[Step, _Input], _Result]:
    """The same handler, followed by a review of the bids in all auctions that still take bids."""

    def handle_and_review(step: Step, cause: _Input) -> _Result:
        result = handler(step, cause)
        for auction in _CLOSING_LATER(step.db, stage=Stage.OPEN, now=step.at):
            if not auction.period.first_come:
                bid_notices.review(step, auction)
        guarantee.resolve_alerts(step)
        collateral_incidents.end_those_made_good(step)
        return result

    return handle_and_review


def at_gate(step: Step, deadline: Deadline) -> None:
    """The gate of an auction whose results are held. What counts now stays so until it clears."""
    auction = AUCTIONS.one(step.db, id=deadline.subject)
    if auction.stage == Stage.OPEN:
        bid_notices.review(step, auction)
