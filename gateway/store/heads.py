"""The signed heads of the journal. They speak about the journal, and are no part of it."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, Index, Integer, Text

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True)
class SignedHead:
    """`text` is the file that goes out. A daily head has no `auction`."""

    id: int
    entry: int
    signed_at: datetime
    auction: str | None
    text: str


HEADS = Rows(
    "signed_heads",
    SignedHead,
    key("id", Integer),
    required("entry", Integer),
    required("signed_at", INSTANT),
    optional("auction", Text),
    required("text", Text),
    Index(None, "auction"),
)
NEWEST_FIRST = (HEADS.c.id.desc(),)
DAILY = HEADS.c.auction.is_(None)


def latest(db: Connection) -> SignedHead | None:
    return HEADS.first(db, order=NEWEST_FIRST)


def latest_daily(db: Connection) -> SignedHead | None:
    return HEADS.first(db, DAILY, order=NEWEST_FIRST)
