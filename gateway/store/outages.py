"""The times in which the office did not run, as far as a gate fell into them."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, Index, Integer

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class Outage:
    """Nothing ran between `since` and `until`. Gates after `missed_from` count as missed."""

    id: int
    since: datetime
    missed_from: datetime
    until: datetime
    holds_auctions: bool


OUTAGES = Rows(
    "outages",
    Outage,
    key("id", Integer),
    required("since", INSTANT),
    required("missed_from", INSTANT),
    required("until", INSTANT),
    required("holds_auctions", Boolean),
    Index(None, "until"),
)
