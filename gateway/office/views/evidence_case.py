"""Which messages, outgoing documents and journal entries concern one auction."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import Connection, Text, type_coerce

from gateway.documents.messages import Kind
from gateway.store import blobs, journal
from gateway.store.auctions import BIDS, Auction
from gateway.store.journal import JOURNAL, Entry
from gateway.store.limits import CAPACITIES
from gateway.store.messages import ACCEPTED, MESSAGES, Message
from gateway.store.outbox import OUTBOX, Outgoing

_ABOUT_AUCTIONS = (Kind.ALLOCATION, Kind.PUBLICATION, Kind.SPECIFICATION, Kind.INVOICE)


@dataclass(frozen=True)
class Case:
    """One auction in dispute. With a `party`, what belongs to other parties is left out."""

    db: Connection
    auction: Auction
    party: str | None

    def shows(self, eic: str | None) -> bool:
        """Whether the evidence may show what belongs to this party."""
        return self.party in (None, eic)

    def messages(self) -> list[Message]:
        """The files that came in, in order. What an agent sent for the party counts as its own."""
        accepted_for_party = {
            each.message for each in ACCEPTED.all(self.db, party=self.party or "")
        }
        shown = {}
        for message in self._bid_messages() + self._offer_messages():
            if self.shows(message.party) or message.id in accepted_for_party:
                shown[message.id] = message
        return [shown[number] for number in sorted(shown)]

    def _bid_messages(self) -> list[Message]:
        """The messages that may hold a bid in the auction, default bids included."""
        name = self.auction.id
        naming = type_coerce(MESSAGES.c.sealed_by, Text).contains(json.dumps(name), autoescape=True)
        found = [each for each in MESSAGES.all(self.db, naming) if name in each.sealed_by]
        sources = {bid.message for bid in BIDS.all(self.db, auction=name) if bid.message}
        return found + [MESSAGES.one(self.db, id=number) for number in sources]

    def _offer_messages(self) -> list[Message]:
        """The TSOs' documents that state the auction's offer, or the NTC from which it follows."""
        auction = self.auction
        found = []
        for offer in CAPACITIES.during(
            self.db, auction.period.interval, direction=auction.direction
        ):
            if offer.auction == auction.id or (offer.auction is None and auction.automatic):
                number = JOURNAL.one(self.db, seq=offer.step).facts["message"]
                found.append(MESSAGES.one(self.db, id=number))
        return found

    def sent(self, messages: list[Message]) -> list[Outgoing]:
        """The documents about the auction, and the replies to these messages."""
        shown = {}
        for outgoing in self._naming_the_auction() + OUTBOX.all(self.db, sealed_by=self.auction.id):
            if self.shows(outgoing.party):
                shown[outgoing.id] = outgoing
        for message in messages:
            for reply in OUTBOX.all(self.db, message=message.id, party=message.party):
                shown[reply.id] = reply
        return [shown[number] for number in sorted(shown)]

    def _naming_the_auction(self) -> list[Outgoing]:
        """The documents for its delivery that have its id as an element's text or an attribute."""
        name = self.auction.id
        prefix = f"{self.auction.period.first_day:%Y%m%d}_AUC_"
        of_delivery = OUTBOX.c.name.startswith(prefix, autoescape=True)
        found = []
        for outgoing in OUTBOX.all(self.db, of_delivery, OUTBOX.c.kind.in_(_ABOUT_AUCTIONS)):
            content = blobs.get(self.db, outgoing.sha)
            if f">{name}<".encode() in content or f'"{name}"'.encode() in content:
                found.append(outgoing)
        return found

    def entries(self, messages: list[Message], sent: list[Outgoing]) -> Iterator[dict[str, object]]:
        """The journal's entries on all that, each with the hash of the entry before it."""
        numbers = {message.id for message in messages}
        steps = {outgoing.step for outgoing in sent}
        previous = journal.GENESIS
        for entry in journal.entries(self.db):
            if self._concerns(entry, numbers, steps):
                fields = {"previous": previous, **vars(entry), "at": entry.at.isoformat()}
                # What a step sent names its receivers, which gives the other bidders away.
                if not all(self.shows(receiver) for receiver, *_ in entry.facts.get("sent", ())):
                    fields["body"] = None
                yield fields
            previous = entry.hash

    def _concerns(self, entry: Entry, messages: set[int], steps: set[int]) -> bool:
        if entry.kind == "arrival":
            return entry.facts["id"] in messages
        names_auction = f'"{self.auction.id}"' in entry.body
        if entry.kind == "command" and names_auction:
            # A command on paper bids states them, so another party's is left out.
            return self.shows(entry.facts["arguments"].get("party", self.party))
        return entry.seq in steps or (entry.kind == "deadline" and names_auction)
