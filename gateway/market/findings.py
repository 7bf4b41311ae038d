"""The catalogue of reason codes, and a finding: one coded thing that is wrong with a document."""

from dataclasses import dataclass
from enum import StrEnum


class Code(StrEnum):
    """ENTSO-E reason codes, which every dialect shares."""

    ACCEPTED = "A01"
    REJECTED = "A02"
    PARTLY_ACCEPTED = "A03"
    INTERVAL = "A04"
    NOT_ADMITTED = "A05"
    NOT_MATCHING = "A09"
    CREDIT = "A10"
    PARTY = "A22"
    AREA = "A23"
    OVERRUN = "A27"
    COUNTERPART_MISSING = "A28"
    COUNTERPART_DIFFERS = "A29"
    IMPOSED = "A30"
    RESOLUTION = "A41"
    SHORTFALL = "A42"
    SIGN = "A46"
    POSITION = "A49"
    SERIES_VERSION = "A50"
    REVISION = "A51"
    SERIES_MISSING = "A52"
    RECEIVER = "A53"
    SERIES_ID = "A55"
    GATE = "A57"
    LOCAL_RULE = "A59"
    CURRENCY = "A61"
    BUSINESS_TYPE = "A62"
    SERIES_MODIFIED = "A63"
    CURTAILMENT = "A70"
    BID_DIVIDED = "A72"
    BID_ACCEPTED = "A73"
    AUCTION_STATUS = "A74"
    RIGHT_STATUS = "A75"
    CAI = "A76"
    SENDER = "A78"
    CONFIRMED = "A85"
    CONFIRMED_ADJUSTED = "A86"
    UNREADABLE = "A94"
    INFORMATION = "A95"
    FORCE_MAJEURE = "A97"
    SECURITY = "A98"
    AUCTION_CANCELLED = "A99"
    NO_BIDS = "B07"
    BID_NOT_ACCEPTED = "B09"
    MAINTENANCE = "B19"
    EMERGENCY = "B26"


# A finding before it has its place in a document
Fault = tuple[Code, str]


@dataclass(frozen=True, slots=True)
class Finding:
    """What is wrong and what would be right. Without `series` it concerns the whole document."""

    code: Code
    text: str
    line: int | None = None
    series: str | None = None

    def __str__(self) -> str:
        series = None if self.series is None else f"series {self.series}"
        place = ", ".join(filter(None, [series, f"line {self.line}" if self.line else None]))
        return f"{place[0].upper()}{place[1:]}: {self.text}" if place else self.text
