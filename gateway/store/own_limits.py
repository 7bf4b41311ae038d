"""The limits that a party has set on its own bids, against slips of the hand."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import ForeignKey, Integer, Text

from gateway.store.columns import EURO
from gateway.store.rows import Rows, key, optional


@dataclass(frozen=True)
class OwnLimits:
    """`highest_mw` is for one bid. The prices are in EUR/MWh. None is no limit."""

    party: str
    highest_mw: int | None = None
    warn_price: Decimal | None = None
    refuse_price: Decimal | None = None


OWN_LIMITS = Rows(
    "own_limits",
    OwnLimits,
    key("party", Text, ForeignKey("parties.eic")),
    optional("highest_mw", Integer),
    optional("warn_price", EURO),
    optional("refuse_price", EURO),
)
