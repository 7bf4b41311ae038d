"""A step: one input at one instant, and the documents and alerts that it causes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import Connection

from gateway.documents import dialects
from gateway.documents.codes import ROLE
from gateway.documents.mapping import CIM, format_of, version_in
from gateway.documents.messages import Document
from gateway.documents.write import write
from gateway.errors import Refusal
from gateway.market.time import show
from gateway.store import alerts, blobs, restores
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.parties import PARTIES
from gateway.store.rows import changed, given

_NAME = OUTBOX.c.name
_LAST_NAMED = OUTBOX.query(
    _NAME.between(given(_NAME, "low"), given(_NAME, "high")), order=(_NAME.desc(),), limit=1
)


class Label(NamedTuple):
    """What a file's name says besides the parties and the time: `<day>_<topic>_..._<tag>_...`."""

    day: date
    topic: str
    tag: str
    revision: int = 1


@dataclass
class Step(ABC):
    """One document, command or deadline that is being run.

    `at` is the input's own time, however late the step runs. Handlers read no other clock, so the
    journal alone decides what they send. `seq` is the number of the step's journal entry.
    `asked_in` is the dialect of a status request that is being answered.
    """

    db: Connection
    at: datetime
    seq: int
    message: int | None = None
    operator: str = ""
    asked_in: str | None = None
    sent: list[Outgoing] = field(default_factory=list)

    @property
    @abstractmethod
    def own_eic(self) -> str:
        """The office's code, under which it sends and is addressed."""

    @property
    @abstractmethod
    def official_schemas(self) -> str | None:
        """The folder of the schemas to validate with, if they are not our own."""

    @abstractmethod
    def is_tso(self, eic: str) -> bool:
        """Whether the party is a TSO, which has a role of its own in a document's header."""

    def receipt(self, stated: datetime | None) -> datetime:
        """When a paper came in: as the operator states it, or else now."""
        if stated and stated > self.at:
            raise Refusal(f"--received {show(stated)} lies in the future; it is {show(self.at)}.")
        return stated or self.at

    def alert(self, topic: str, text: str) -> None:
        """Tell the operator. The same topic resolves the alert later."""
        alerts.alert(self.db, self.at, topic, text, self.message)

    def send(
        self, party: str, document: Document, label: Label, *, sealed_by: str | None = None
    ) -> None:
        """Queue a document, from the office unless it names a TSO as its sender."""
        number = max(OUTBOX.next(self.db, "number", party=party), restores.first_document(self.db))
        sender = document.sender or self.own_eic
        usual_role = ROLE["tso" if self.is_tso(party) else "trader"]
        document = changed(
            document,
            version=self._version(party, document),
            id=document.id or f"{label.tag}-{party}-{number}",
            revision=label.revision,
            sender=sender,
            sender_role=ROLE["office" if sender == self.own_eic else "tso"],
            receiver=party,
            receiver_role=document.receiver_role or usual_role,
            created=self.at,
        )
        outgoing = Outgoing(
            id=OUTBOX.next(self.db),
            party=party,
            number=number,
            name=self._file_name(party, sender, label),
            kind=document.kind,
            sha=blobs.put(self.db, write(dialects.fitted(document))),
            created_at=self.at,
            step=self.seq,
            message=self.message,
            sealed_by=sealed_by,
        )
        self.sent.append(OUTBOX.add(self.db, outgoing))

    def _version(self, party: str, document: Document) -> str:
        """A reply names its version. Any other document is in the party's registered dialect."""
        kind, version = document.kind, document.version
        if version and self.asked_in:
            same_family = format_of(kind, version).legacy == (self.asked_in != CIM)
            version = version if same_family else None
        return version or version_in(self.asked_in or PARTIES.one(self.db, eic=party).dialect, kind)

    def _file_name(self, party: str, sender: str, label: Label) -> str:
        """Where two names would collide, the later one takes the next second."""
        stem = f"{label.day:%Y%m%d}_{label.topic}_{party}_{sender}_{label.revision:03}_{label.tag}_"
        pattern = f"{stem}%Y-%m-%dT%H-%M-%SZ.xml"
        name = restores.time_in_name(self.db, self.at).strftime(pattern)
        for last in _LAST_NAMED(self.db, party=party, low=name, high=f"{stem}9"):
            day, _, clock = last.name.removeprefix(stem).partition("T")
            taken = datetime.fromisoformat(f"{day}T{clock[:8].replace('-', ':')}")
            return (taken + timedelta(seconds=1)).strftime(pattern)
        return name
