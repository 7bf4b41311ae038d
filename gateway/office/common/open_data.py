"""Noting that published figures have changed. The package `transparency` then delivers them."""

from enum import StrEnum

from gateway.market.rulebook import Direction
from gateway.market.time import Interval
from gateway.office.common.step import Step
from gateway.store import deadlines
from gateway.store.transparency import DATA_RECIPIENTS


class DataEvent(StrEnum):
    """What is due to the data recipients. Each runs at once, but as a step of its own."""

    AUCTION = "auction-data"  # the subject is the auction's id
    FLOWS = "flow-data"  # the delivery day
    NTC = "ntc-data"  # the direction and the month


def changed(step: Step, border: str, event: DataEvent, subject: object) -> None:
    if DATA_RECIPIENTS.all(step.db):
        deadlines.put(step.db, step.at, border, event, str(subject))


def ntc_changed(step: Step, direction: Direction, span: Interval) -> None:
    if DATA_RECIPIENTS.all(step.db):
        for month in span.months():
            changed(step, direction.border, DataEvent.NTC, f"{direction} {month}")
