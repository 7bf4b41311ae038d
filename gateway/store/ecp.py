"""The parties' ECP endpoints, and what has become of the files that were sent to them."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, ForeignKey, Index, Integer, Text, UniqueConstraint

from gateway.store.columns import INSTANT, TEXTS
from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True)
class EcpAddress:
    """Each of the `message_types` is a type for all documents, or `TAG=TYPE` for one kind."""

    party: str
    code: str
    message_types: tuple[str, ...] = ()

    def message_type(self, tag: str) -> str | None:
        """The type for the documents with this tag. The tag "" stands for all others."""
        for entry in self.message_types:
            its_tag, _, message_type = entry.rpartition("=")
            if its_tag == tag:
                return message_type
        return None


ECP_ADDRESSES = Rows(
    "ecp_addresses",
    EcpAddress,
    key("party", Text, ForeignKey("parties.eic")),
    required("code", Text),
    required("message_types", TEXTS),
    UniqueConstraint("code"),
)


@dataclass(frozen=True, kw_only=True)
class EcpMessage:
    """One file of an outgoing document, as it was handed to the endpoint.

    `reference` is the office's name for it and `ecp_id` the endpoint's. It is `awaited` until it is
    confirmed, has failed or is sent anew, and `overdue` once an alert has named it.
    """

    reference: str
    document: int
    resends: int
    party: str
    name: str
    code: str
    sent_at: datetime
    state: str = "sending"
    ecp_id: str | None = None
    cause: str | None = None
    awaited: bool = True
    overdue: bool = False


ECP_MESSAGES = Rows(
    "ecp_messages",
    EcpMessage,
    key("reference", Text),
    required("document", Integer),
    required("resends", Integer),
    required("party", Text),
    required("name", Text),
    required("code", Text),
    required("sent_at", INSTANT),
    required("state", Text),
    optional("ecp_id", Text),
    optional("cause", Text),
    required("awaited", Boolean),
    required("overdue", Boolean),
    Index(None, "ecp_id"),
    Index(None, "awaited"),
)
