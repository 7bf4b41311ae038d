"""The documents that go out, and their delivery.

The operator names a document by its id. A party names it by its number among that party's own.
"""

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.office.auctions import sealing
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import blobs
from gateway.store.ecp import ECP_MESSAGES
from gateway.store.messages import MESSAGES, Message
from gateway.store.outbox import OUTBOX, STUCK, Outgoing
from gateway.store.rows import Where


def summary(outgoing: Outgoing) -> Record:
    """An outgoing document and the state of its delivery."""
    return {
        "id": outgoing.id,
        "party": outgoing.party,
        "kind": outgoing.kind,
        "file": outgoing.name,
        "delivered": outgoing.delivered_at,
        "error": outgoing.error,
        "state": outgoing.state,
        "route": outgoing.route,
        "attempts": outgoing.attempts,
    }


def outbox(db: Connection, eic: str | None, *, undelivered: bool) -> list[Record]:
    """All outgoing documents, or those to one party, or only the undelivered ones."""
    where = []
    if eic:
        where.append(OUTBOX.c.party == known_party(db, eic).eic)
    if undelivered:
        where.append(OUTBOX.c.delivered_at.is_(None))
    return [summary(outgoing) for outgoing in OUTBOX.all(db, *where)]


def by_ecp(db: Connection, eic: str | None) -> list[Record]:
    """How far each file has come that was sent by ECP, to all parties or to one."""
    where = [ECP_MESSAGES.c.party == known_party(db, eic).eic] if eic else []
    order = (ECP_MESSAGES.c.document, ECP_MESSAGES.c.resends, ECP_MESSAGES.c.name)
    return [
        {
            "id": message.document,
            "party": message.party,
            "file": message.name,
            "sent": message.sent_at,
            "state": message.state,
            "reference": message.reference,
            "ecp_id": message.ecp_id,
            "error": message.cause,
        }
        for message in ECP_MESSAGES.all(db, *where, order=order)
    ]


def search(db: Connection, window: range, *, show: str, party: str) -> list[Outgoing]:
    """A page of documents, the newest first. `show` is "all", "waiting", or else the stuck ones."""
    where: list[Where] = []
    if show == "waiting":
        where.append(OUTBOX.c.delivered_at.is_(None))
    elif show != "all":
        where += STUCK
    if party:
        where.append(OUTBOX.c.party == party)
    return OUTBOX.page(db, *where, order=(OUTBOX.c.id.desc(),), window=window)


def count_stuck(db: Connection) -> int:
    """How many documents are undelivered after a failed attempt."""
    return OUTBOX.count(db, *STUCK)


def caused_by(db: Connection, message: int) -> list[Outgoing]:
    """The documents that a message has caused, to whichever party."""
    return OUTBOX.all(db, message=message)


def numbered(db: Connection, number: int) -> Outgoing:
    """The outgoing document with this id. An unknown id is refused."""
    return find(db, OUTBOX, "outgoing document", "outbox list", id=number)


def file_for_operator(db: Connection, number: int) -> tuple[str, bytes]:
    """An outgoing document's file name and bytes. One that may state a sealed bid is refused."""
    found = numbered(db, number)
    if found.message is not None:
        refuse_if_sealed(db, MESSAGES.one(db, id=found.message))
    if found.sealed_by and sealing.still_sealed(db, [found.sealed_by]):
        raise Refusal(
            f"Document {number} states a bid. It is sealed until the gate of {found.sealed_by}."
        )
    return found.name, blobs.get(db, found.sha)


def refuse_if_sealed(db: Connection, message: Message) -> None:
    """Refuse to show a message or its replies while it may hold a sealed bid."""
    auctions = sealing.sealed_by(db, message)
    if auctions:
        raise Refusal(
            f"Message {message.id} may hold a bid. It and its replies are sealed until the gate "
            f"of {', '.join(auctions)}."
        )


def replies_to_sender(db: Connection, message: Message) -> list[Outgoing]:
    """A message's replies to its sender. What it caused to others is not the sender's to see."""
    return OUTBOX.all(db, message=message.id, party=message.party)


def of_party(db: Connection, eic: str, kind: str, window: range) -> list[Outgoing]:
    """A page of the documents to a party, the newest first. An empty `kind` fits all."""
    where = [OUTBOX.c.kind == kind] if kind else []
    return OUTBOX.page(db, *where, party=eic, order=(OUTBOX.c.number.desc(),), window=window)


def of_party_after(db: Connection, eic: str, number: int, most: int) -> list[Outgoing]:
    """The documents to a party that follow this number of its own, the oldest first."""
    return OUTBOX.all(db, OUTBOX.c.number > number, party=eic, order=(OUTBOX.c.number,), limit=most)


def own_file(db: Connection, eic: str, number: int) -> tuple[str, bytes] | None:
    """The file name and bytes of a party's own document, if it has one of this number."""
    found = OUTBOX.first(db, party=eic, number=number)
    return (found.name, blobs.get(db, found.sha)) if found else None
