"""A step: one input at one instant, and all that it may see and do."""

import json
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from sqlalchemy import Connection

from gateway.config import rulebooks
from gateway.documents.codes import ROLE
from gateway.documents.messages import Document
from gateway.documents.write import write
from gateway.market.rulebook import Direction, Rulebook
from gateway.office.commands import AdoptSettings
from gateway.store import alerts, blobs, meta
from gateway.store.auctions import Auction
from gateway.store.outbox import OUTBOX, Outgoing


class Label(NamedTuple):
    """What a file's name says besides the parties and the time: `<day>_<topic>_..._<tag>_...`."""

    day: date
    topic: str
    tag: str
    revision: int = 1


def settings_in_force(db: Connection) -> AdoptSettings | None:
    stored = meta.get(db, "settings")
    return None if stored is None else _settings(json.dumps(stored))


@lru_cache(maxsize=8)
def _settings(text: str) -> AdoptSettings:
    return AdoptSettings.model_validate_json(text)


@dataclass
class Step:
    """`at` is the input's own time (receipt, deadline or command), however late the step runs.

    Use cases read no other clock, so the journal alone decides what they send.
    """

    db: Connection
    at: datetime
    seq: int
    message: int | None = None
    sent: list[Outgoing] = field(default_factory=list)

    @cached_property
    def settings(self) -> AdoptSettings:
        settings = settings_in_force(self.db)
        assert settings is not None, "an office's first step adopts its settings"
        return settings

    @cached_property
    def rulebooks(self) -> dict[str, Rulebook]:
        """The rulebooks in force, by border."""
        books = map(rulebooks.from_text, self.settings.rulebooks)
        return {rules.border: rules for rules in books}

    def rules_of(self, auction: Auction) -> Rulebook:
        """The rulebook as it stood when the auction opened."""
        return rulebooks.from_text(blobs.get(self.db, auction.rulebook).decode())

    def route(self, out_area: str | None, in_area: str | None) -> tuple[Rulebook, Direction] | None:
        for rules in self.rulebooks.values():
            if direction := rules.direction(out_area, in_area):
                return rules, direction
        return None

    def is_tso(self, eic: str) -> bool:
        return any(eic in rules.tsos for rules in self.rulebooks.values())

    def alert(self, topic: str, text: str) -> None:
        alerts.alert(self.db, self.at, topic, text)

    def send(self, party: str, document: Document, label: Label) -> None:
        """Queue a document, from the office unless it names a TSO as its sender."""
        number = OUTBOX.next(self.db, "number", party=party)
        sender = document.sender or self.settings.eic
        usual_role = ROLE["tso" if self.is_tso(party) else "trader"]
        document = replace(
            document,
            id=document.id or f"{label.tag}-{party}-{number}",
            revision=label.revision,
            sender=sender,
            sender_role=ROLE["office" if sender == self.settings.eic else "tso"],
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
            sha=blobs.put(self.db, write(document)),
            created_at=self.at,
            step=self.seq,
            message=self.message,
        )
        self.sent.append(OUTBOX.add(self.db, outgoing))

    def _file_name(self, party: str, sender: str, label: Label) -> str:
        """Where two names would collide, the later one takes the next second."""
        stem = f"{label.day:%Y%m%d}_{label.topic}_{party}_{sender}_{label.revision:03}_{label.tag}_"
        pattern = f"{stem}%Y-%m-%dT%H-%M-%SZ.xml"
        name = self.at.strftime(pattern)
        same_or_later = OUTBOX.c.name.between(name, f"{stem}9")
        if last := OUTBOX.first(self.db, same_or_later, party=party, order=(OUTBOX.c.name.desc(),)):
            taken = datetime.strptime(last.name, pattern)  # noqa: DTZ007
            return (taken + timedelta(seconds=1)).strftime(pattern)
        return name
