"""The deadlines of a delivery day."""

from enum import StrEnum


class DeliveryEvent(StrEnum):
    """What falls due for a delivery day. The subject starts with the day."""

    LONG_TERM_GATE = "long-term-gate"
    DAILY_GATE = "daily-gate"
    INTRADAY_GATE = "intraday-gate"
    REMINDER = "reminder"
    AUTHORISATION = "authorisation"
    PAYOUT = "payout"


NOMINATION_GATES = (
    DeliveryEvent.LONG_TERM_GATE,
    DeliveryEvent.DAILY_GATE,
    DeliveryEvent.INTRADAY_GATE,
)
