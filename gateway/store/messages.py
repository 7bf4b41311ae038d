"""Everything that arrived, with its verdict."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Boolean, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.market.findings import Finding
from gateway.store.columns import FINDINGS, INSTANT, TEXTS
from gateway.store.rows import Rows, key, optional, required


class Verdict(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    PARTLY_ACCEPTED = "partly-accepted"
    REJECTED = "rejected"
    UNKNOWN_SENDER = "unknown-sender"
    NOTED = "noted"
    SET_ASIDE = "set-aside"


@dataclass(frozen=True, kw_only=True)
class Message:
    """`party` is the proven sender. Its content is sealed until all of `sealed_by` have cleared.

    `barred_kinds` names, with spaces between, what the login or token behind it may not send.
    """

    id: int
    received_at: datetime
    channel: str
    origin: str
    party: str | None
    name: str
    sha: str
    envelope: str | None
    fault: str | None
    ignored: str | None
    source: str | None = None
    verdict: str = Verdict.PENDING
    kind: str | None = None
    document: str | None = None
    revision: int | None = None
    findings: tuple[Finding, ...] = ()
    note: str | None = None
    sealed_by: tuple[str, ...] = ()
    barred_kinds: str | None = None

    def bars(self, kind: str) -> bool:
        return kind in (self.barred_kinds or "").split()


MESSAGES = Rows(
    "messages",
    Message,
    key("id", Integer),
    required("received_at", INSTANT),
    required("channel", Text),
    required("origin", Text),
    optional("party", Text, ForeignKey("parties.eic")),
    required("name", Text),
    required("sha", Text, ForeignKey("blobs.sha")),
    optional("envelope", Text, ForeignKey("blobs.sha")),
    optional("fault", Text),
    optional("ignored", Text),
    optional("source", Text),
    required("verdict", Text),
    optional("kind", Text),
    optional("document", Text),
    optional("revision", Integer),
    required("findings", FINDINGS),
    optional("note", Text),
    required("sealed_by", TEXTS),
    optional("barred_kinds", Text),
    UniqueConstraint("source"),
    Index(None, "verdict", "received_at", "id"),
    Index(None, "party", "id"),
)


@dataclass(frozen=True)
class Accepted:
    """An id and revision that is used up, and the one message that took effect under it.

    Once its bids are `voided`, that revision is judged afresh when it comes again.
    """

    party: str
    kind: str
    receiver: str
    document: str
    revision: int
    message: int
    voided: bool = False


ACCEPTED = Rows(
    "accepted",
    Accepted,
    key("party", Text, ForeignKey("parties.eic")),
    key("kind", Text),
    key("receiver", Text),
    key("document", Text),
    key("revision", Integer),
    required("message", Integer, ForeignKey("messages.id")),
    required("voided", Boolean),
)
