"""What one command has changed, for an operator who tries it before it counts.

A trial can be repeated at no cost, so it must tell nothing that depends on a sealed bid. It
therefore never lists the documents that go out: a notice of void bids would show who has bid, and
how much cover those bids need.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from hashlib import sha256

from sqlalchemy import Connection

from gateway.market.profile import Profile, plain
from gateway.office.views.lookup import Record
from gateway.store import rights
from gateway.store.auctions import AUCTIONS, PENDING, Auction, Stage
from gateway.store.invoices import INVOICES
from gateway.store.ledger import BOOKINGS
from gateway.store.parties import ADMISSIONS
from gateway.store.rights import MOVEMENTS


@dataclass(frozen=True)
class Effect:
    """The changes of MW, money, offers and standings. If an auction `clears`, none is told."""

    rights: list[Record] = field(default_factory=list)
    money: list[Record] = field(default_factory=list)
    auctions: list[Record] = field(default_factory=list)
    standings: list[Record] = field(default_factory=list)
    clears: bool = False

    def digest(self, more: str) -> str:
        """Equal for two runs that change the same, and of which `more` says the same."""
        return sha256(f"{self!r}{more}".encode()).hexdigest()


class Watch:
    """Make one just before a command, and ask for its `effect` in the same transaction."""

    def __init__(self, db: Connection) -> None:
        self._db = db
        self._first_movement = MOVEMENTS.next(db)
        self._first_booking = BOOKINGS.next(db)
        self._auctions = self._pending_auctions()
        self._standings = self._all_standings()

    def effect(self) -> Effect:
        pending = self._pending_auctions()
        ended = [AUCTIONS.one(self._db, id=name) for name in self._auctions if name not in pending]
        if any(auction.stage == Stage.CLEARED for auction in ended):
            return Effect(clears=True)
        auctions = self._changed_auctions([*pending.values(), *ended])
        return Effect(self._rights(), self._money(), auctions, self._changed_standings())

    def _pending_auctions(self) -> dict[str, Auction]:
        found = AUCTIONS.all(self._db, AUCTIONS.c.stage.in_(PENDING), order=(AUCTIONS.c.closes,))
        return {auction.id: auction for auction in found}

    def _all_standings(self) -> dict[tuple[str, str], str]:
        return {(each.party, each.border): each.standing for each in ADMISSIONS.all(self._db)}

    def _changed_auctions(self, auctions: list[Auction]) -> list[Record]:
        records = []
        for auction in auctions:
            before = self._auctions.get(auction.id)
            if before is None or _terms(before) != _terms(auction):
                was = before.offered if before else ()
                records.append({"id": auction.id, "new": not before, "was": was} | _terms(auction))
        return records

    def _changed_standings(self) -> list[Record]:
        return [
            {"party": party, "border": border, "standing": str(standing)}
            for (party, border), standing in self._all_standings().items()
            if self._standings.get((party, border)) != standing
        ]

    def _rights(self) -> list[Record]:
        """What each holder gains or loses of each right. A loss is negative."""
        parts: dict[tuple[str, str], list[Profile]] = defaultdict(list)
        for move in MOVEMENTS.all(self._db, MOVEMENTS.c.id >= self._first_movement):
            parts[move.source, move.cai].append(-move.mw)
            parts[move.target, move.cai].append(move.mw)
        records = []
        for (holder, cai), profiles in parts.items():
            change = Profile.total(profiles)
            if change and holder not in rights.OFFICE_ACCOUNTS:
                most = max((run.mw for run in change.runs), key=abs)
                span = {"start": change.span.start, "end": change.span.end}
                amounts = {"mw": plain(most), "mwh": plain(change.mwh)}
                records.append({"holder": holder, "cai": cai} | span | amounts)
        return records

    def _money(self) -> list[Record]:
        records = []
        for each in BOOKINGS.all(self._db, BOOKINGS.c.id >= self._first_booking):
            invoice = INVOICES.first(self._db, id=each.invoice) if each.invoice else None
            records.append(
                {
                    "party": each.party,
                    "kind": each.kind,
                    "text": each.text,
                    "invoice": invoice.number if invoice else None,
                    "debit": str(each.debit),
                    "credit": str(each.credit),
                    "amount": f"{each.amount:.2f}",
                }
            )
        return records


def _terms(auction: Auction) -> Record:
    return {"stage": str(auction.stage), "closes": auction.closes, "offered": auction.offered}
