"""MW that debtors have lost, and the monthly auctions that offer them again."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, ForeignKey, Index, Integer, Text

from gateway.market.profile import Profile
from gateway.market.rulebook import Direction
from gateway.store.columns import DIRECTION, INSTANT, PROFILE
from gateway.store.rows import Rows, key, required


@dataclass(frozen=True, kw_only=True)
class Forfeit:
    """The debtor may be `liable` for a lower price. The `charged` MW were invoiced."""

    id: int
    cai: str
    party: str
    direction: Direction
    start: datetime
    end: datetime
    mw: Profile
    charged: Profile
    to_monthly: bool
    liable: bool
    article: str


FORFEITS = Rows(
    "forfeits",
    Forfeit,
    key("id", Integer),
    required("cai", Text, ForeignKey("rights.cai")),
    required("party", Text, ForeignKey("parties.eic")),
    required("direction", DIRECTION),
    required("start", INSTANT),
    required("end", INSTANT),
    required("mw", PROFILE),
    required("charged", PROFILE),
    required("to_monthly", Boolean),
    required("liable", Boolean),
    required("article", Text),
    Index(None, "direction", "end"),
)


@dataclass(frozen=True)
class Reoffer:
    forfeit: int
    auction: str
    mw: Profile


REOFFERS = Rows(
    "reoffers",
    Reoffer,
    key("forfeit", Integer, ForeignKey("forfeits.id")),
    key("auction", Text),
    required("mw", PROFILE),
    Index(None, "auction"),
)
