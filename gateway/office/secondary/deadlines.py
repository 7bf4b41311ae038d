"""The deadlines of a transfer."""

from enum import StrEnum


class TradeEvent(StrEnum):
    """What falls due for a transfer. The subject is its number."""

    TRANSFER_LAPSES = "transfer-lapses"
