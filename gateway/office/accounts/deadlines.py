"""The deadlines of a border's accounts."""

from enum import StrEnum


class AccountEvent(StrEnum):
    """What falls due for a border's accounts. The subject is the day or the month."""

    MONTHLY_CAP = "monthly-cap"
    BILLING = "billing"
