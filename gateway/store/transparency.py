"""Who receives the Transparency Platform's documents, and what each has been sent."""

from dataclasses import dataclass

from sqlalchemy import ForeignKey, Integer, Text

from gateway.store.rows import Rows, key, required


@dataclass(frozen=True)
class DataRecipient:
    party: str


DATA_RECIPIENTS = Rows(
    "data_recipients", DataRecipient, key("party", Text, ForeignKey("parties.eic"))
)


@dataclass(frozen=True)
class DataSent:
    """The last revision of one document to one recipient, and a digest of its series."""

    party: str
    document: str
    revision: int
    digest: str


DATA_SENT = Rows(
    "data_sent",
    DataSent,
    key("party", Text, ForeignKey("parties.eic")),
    key("document", Text),
    required("revision", Integer),
    required("digest", Text),
)
