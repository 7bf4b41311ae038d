"""Outgoing documents. Their name and bytes never change; only their delivery does."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.store import meta
from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, optional, required


class Held(StrEnum):
    """Why a document is not tried. Only a parked one holds up the party's later ones."""

    PARKED = "parked"
    BOUNCED = "bounced"
    SKIPPED = "skipped"


@dataclass(frozen=True, kw_only=True)
class Outgoing:
    """`number` counts for each party. `step` is the journal entry, `message` the cause, if any.

    One that states a bid is `sealed_by` that auction. `route` is how it went, or was refused.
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
    held: str | None = None
    route: str | None = None
    resends: int = 0

    @property
    def state(self) -> str:
        return self.held or ("delivered" if self.delivered_at else "waiting")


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
    optional("held", Text),
    optional("route", Text),
    required("resends", Integer),
    Index(None, "sha"),
    UniqueConstraint("party", "number"),
    UniqueConstraint("party", "name"),
    Index(None, "delivered_at", "party", "id"),
    Index(None, "message"),
    Index(None, "step"),
)
IN_LINE = (
    OUTBOX.c.delivered_at.is_(None),
    OUTBOX.c.held.is_(None) | (OUTBOX.c.held == Held.PARKED.value),
)
STUCK = (
    OUTBOX.c.delivered_at.is_(None),
    OUTBOX.c.error.is_not(None),
    OUTBOX.c.held.is_distinct_from(Held.SKIPPED),
)


def retries(db: Connection) -> int:
    """How often an operator has asked for one. A running service then ends its pauses."""
    return int(meta.get(db, "outbox-retries") or 0)


def count_retry(db: Connection) -> None:
    meta.put(db, "outbox-retries", retries(db) + 1)
