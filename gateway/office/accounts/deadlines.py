"""The deadlines of a border's accounts."""

from enum import StrEnum


class AccountEvent(StrEnum):
    """What falls due for a border's accounts. The subject is a day, a month or a party."""

    MONTHLY_CAP = "monthly-cap"
    BILLING = "billing"
    SET_OFF = "set-off"
