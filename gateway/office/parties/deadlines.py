"""The deadlines of the register."""

from enum import StrEnum


class PartyEvent(StrEnum):
    """What falls due for a party. The subject is its code and the day."""

    MEMBERSHIP_ENDS = "membership-ends"
