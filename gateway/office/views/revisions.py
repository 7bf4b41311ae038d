"""The accepted revisions of a party's own documents, for reviews and receipts."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from gateway.documents.messages import Document
from gateway.documents.read import read
from gateway.store import blobs
from gateway.store.messages import ACCEPTED, MESSAGES, Accepted, Message, Verdict


@dataclass(frozen=True)
class Revision:
    """A message, and the document in it."""

    message: Message
    document: Document

    @property
    def in_effect(self) -> Document:
        """The document without the series that were rejected singly."""
        if self.message.verdict != Verdict.PARTLY_ACCEPTED:
            return self.document
        rejected = {finding.series for finding in self.message.findings}
        kept = tuple(each for each in self.document.series if each.id not in rejected)
        return replace(self.document, series=kept)


def of_message(db: Connection, message: Message) -> Revision | None:
    """What a message holds, if it is a valid document."""
    reading = None if message.fault else read(blobs.get(db, message.sha))
    if reading is None or reading.faults or reading.document is None:
        return None
    return Revision(message, reading.document)


def same(db: Connection, eic: str, document: Document) -> Revision | None:
    """What was accepted under this document's id and revision, unless it was voided."""
    for used in _used(db, eic, document):
        if used.revision == document.revision and not used.voided:
            return of_message(db, MESSAGES.one(db, id=used.message))
    return None


def before(db: Connection, eic: str, document: Document) -> Revision | None:
    """The revision that this document replaces, unless it was voided."""
    earlier = [
        each for each in _used(db, eic, document) if each.revision < (document.revision or 1)
    ]
    if not earlier or earlier[-1].voided:
        return None
    return of_message(db, MESSAGES.one(db, id=earlier[-1].message))


def _used(db: Connection, eic: str, document: Document) -> list[Accepted]:
    kind, receiver = document.kind, document.receiver
    return ACCEPTED.all(db, party=eic, kind=kind, receiver=receiver, document=document.id)
