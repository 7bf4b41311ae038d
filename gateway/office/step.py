"""A step: one input at one instant, and all that it may see and do."""

import json
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

from sqlalchemy import Connection

from gateway.config import rulebooks
from gateway.documents import dialects
from gateway.documents.codes import ROLE
from gateway.documents.mapping import CIM, format_of, version_in
from gateway.documents.messages import Document
from gateway.documents.write import write
from gateway.errors import Refusal
from gateway.market.product import Product
from gateway.market.rulebook import Direction, Rulebook
from gateway.market.time import show
from gateway.office.commands import AdoptSettings
from gateway.store import alerts, blobs, meta
from gateway.store.auctions import AUCTIONS, Auction
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.parties import PARTIES
from gateway.store.rows import given
from gateway.store.statements import memory

_PRODUCTS: dict[object, Product] = {}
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


def settings_in_force(db: Connection) -> AdoptSettings | None:
    stored, known = meta.get(db, "settings"), memory(db, "settings")
    if known.get("stored") is not stored:
        known.update(stored=stored, parsed=stored and _settings(json.dumps(stored)))
    parsed: AdoptSettings | None = known.get("parsed")
    return parsed


@lru_cache(maxsize=8)
def _settings(text: str) -> AdoptSettings:
    return AdoptSettings.model_validate_json(text)


def product_of(db: Connection, auction: Auction) -> Product:
    key = auction.rulebook, auction.direction, auction.period, auction.product
    if (product := _PRODUCTS.get(key)) is None:
        if len(_PRODUCTS) > 2000:
            _PRODUCTS.clear()
        rules = rulebooks.from_text(blobs.get(db, auction.rulebook).decode())
        product = _PRODUCTS[key] = Product(rules, *key[1:])
    return product


@dataclass
class Step:
    """`at` is the input's own time (receipt, deadline or command), however late the step runs.

    Use cases read no other clock, so the journal alone decides what they send. `asked_in` is the
    dialect of a status request that is being answered.
    """

    db: Connection
    at: datetime
    seq: int
    message: int | None = None
    operator: str = ""
    asked_in: str | None = None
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

    def rules_for(self, direction: Direction) -> Rulebook:
        if direction.border not in self.rulebooks:
            served = ", ".join(
                str(d) for rules in self.rulebooks.values() for d in rules.directions
            )
            raise Refusal(f"This office serves {served}, not {direction}.")
        return self.rulebooks[direction.border]

    def rulebook_named(self, name: str | None) -> Rulebook:
        """An office with one rulebook needs no name."""
        books = {rules.name: rules for rules in self.rulebooks.values()}
        if name is None and len(books) == 1:
            return next(iter(books.values()))
        if name is None or name not in books:
            raise Refusal(
                f"Name one of this office's rulebooks with --rulebook: {', '.join(books)}."
            )
        return books[name]

    def rulebook_digest(self, border: str) -> str:
        """The stored text of the rulebook in force."""
        texts = self.settings.rulebooks
        text = next(text for text in texts if rulebooks.from_text(text).border == border)
        return blobs.put(self.db, text.encode())

    def auction(self, name: str) -> Auction:
        found = AUCTIONS.first(self.db, id=name)
        if found is None:
            raise Refusal(f"There is no auction {name}. See `gateway auction list`.")
        return found

    def product_of(self, auction: Auction) -> Product:
        return product_of(self.db, auction)

    def rules_of(self, auction: Auction) -> Rulebook:
        """The rulebook as it stood when the auction opened."""
        return self.product_of(auction).rules

    def receipt(self, stated: datetime | None) -> datetime:
        """When a paper came in: as the operator states it, or else now."""
        if stated and stated > self.at:
            raise Refusal(f"--received {show(stated)} lies in the future; it is {show(self.at)}.")
        return stated or self.at

    def route(self, out_area: str | None, in_area: str | None) -> tuple[Rulebook, Direction] | None:
        for rules in self.rulebooks.values():
            if direction := rules.direction(out_area, in_area):
                return rules, direction
        return None

    def is_tso(self, eic: str) -> bool:
        return any(eic in rules.tsos for rules in self.rulebooks.values())

    def alert(self, topic: str, text: str) -> None:
        alerts.alert(self.db, self.at, topic, text, self.message)

    def send(
        self, party: str, document: Document, label: Label, *, sealed_by: str | None = None
    ) -> None:
        """Queue a document, from the office unless it names a TSO as its sender."""
        number = OUTBOX.next(self.db, "number", party=party)
        sender = document.sender or self.settings.eic
        usual_role = ROLE["tso" if self.is_tso(party) else "trader"]
        document = replace(
            document,
            version=self._version(party, document),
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
        name = self.at.strftime(pattern)
        for last in _LAST_NAMED(self.db, party=party, low=name, high=f"{stem}9"):
            day, _, clock = last.name.removeprefix(stem).partition("T")
            taken = datetime.fromisoformat(f"{day}T{clock[:8].replace('-', ':')}")
            return (taken + timedelta(seconds=1)).strftime(pattern)
        return name
