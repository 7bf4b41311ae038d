"""Outgoing documents. Their name and bytes never change; only their delivery does."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class Outgoing:
    """`number` counts for each party. `step` is the journal entry, `message` the cause, if any.

    One that states a bid is `sealed_by` that auction.
    """

    id: int
    party: str
    number: int
    name: str
    kind: str
    sha: str
    created_at: datetime
    step: int
    message: int | None
    delivered_at: datetime | None = None
    attempts: int = 0
    error: str | None = None
    sealed_by: str | None = None


OUTBOX = Rows(
    "outbox",
    Outgoing,
    key("id", Integer),
    required("party", Text, ForeignKey("parties.eic")),
    required("number", Integer),
    required("name", Text),
    required("kind", Text),
    required("sha", Text, ForeignKey("blobs.sha")),
    required("created_at", INSTANT),
    required("step", Integer),
    optional("message", Integer, ForeignKey("messages.id")),
    optional("delivered_at", INSTANT),
    required("attempts", Integer),
    optional("error", Text),
    optional("sealed_by", Text),
    UniqueConstraint("party", "number"),
    UniqueConstraint("party", "name"),
    Index(None, "delivered_at", "party", "id"),
    Index(None, "message"),
    Index(None, "step"),
)
