"""The deadlines of an invoice or a guarantee."""

from enum import StrEnum


class SettlementEvent(StrEnum):
    """What falls due for an invoice or a guarantee. The subject names it."""

    OVERDUE = "overdue"
    DEFAULT_WARNING = "default-warning"
    DEFAULT = "default"
    STATEMENT_OVERDUE = "default-without-statement"
    TOP_UP = "guarantee-top-up"
    COLLATERAL_INCIDENT = "collateral-incident"
    GUARANTEE_EXPIRY = "guarantee-expiry"
