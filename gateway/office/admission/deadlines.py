"""The deadlines of a party's admission."""

from enum import StrEnum


class AdmissionEvent(StrEnum):
    """What falls due for a party's admission. The subject is its code."""

    BAR_ENDS = "bar-ends"
