"""The deadlines of a delivery day."""

from enum import StrEnum


class DeliveryEvent(StrEnum):
    """What falls due for a delivery day. The subject starts with the day."""

    LONG_TERM_GATE = "long-term-gate"
    DAILY_GATE = "daily-gate"
    INTRADAY_GATE = "intraday-gate"
    LONG_TERM_CORRECTIONS_END = "long-term-corrections-end"
    DAILY_CORRECTIONS_END = "daily-corrections-end"
    REMINDER = "reminder"
    AUTHORISATION = "authorisation"
    PAYOUT = "payout"


NOMINATION_GATES = (
    DeliveryEvent.LONG_TERM_GATE,
    DeliveryEvent.DAILY_GATE,
    DeliveryEvent.INTRADAY_GATE,
    DeliveryEvent.LONG_TERM_CORRECTIONS_END,
    DeliveryEvent.DAILY_CORRECTIONS_END,
)
