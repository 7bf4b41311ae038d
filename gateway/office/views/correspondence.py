"""One party's files to the office and its documents from it, as its portal lists them."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection, or_, select

from gateway.documents.messages import Kind
from gateway.market.time import Interval
from gateway.office.parties import read_marks
from gateway.store import blobs
from gateway.store.logins import User
from gateway.store.messages import MESSAGES, Message
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.rows import Where


@dataclass(frozen=True)
class Filter:
    """What a list is narrowed to. An empty condition fits all.

    `day` is when a file was sent, and `delivery` the first day that it is about. `text` is part of
    a file's name or of its sender's id for it. Only a party's own files have a `verdict`.
    """

    kind: str = ""
    day: date | None = None
    delivery: date | None = None
    text: str = ""
    verdict: str = ""


def sent(db: Connection, eic: str, chosen: Filter, window: range) -> list[Message]:
    """A page of the files that a party has sent, the newest first."""
    c = MESSAGES.c
    where = []
    if chosen.kind:
        where.append(c.kind == chosen.kind)
    if chosen.verdict:
        where.append(c.verdict == chosen.verdict)
    if chosen.day:
        span = Interval.of_day(chosen.day)
        where += [c.received_at >= span.start, c.received_at < span.end]
    if chosen.delivery:
        answers = select(OUTBOX.c.message).filter_by(party=eic, kind=Kind.ACKNOWLEDGEMENT)
        where.append(c.id.in_(answers.where(_for_delivery(chosen.delivery))))
    if chosen.text:
        named = (column.icontains(chosen.text, autoescape=True) for column in (c.name, c.document))
        where.append(or_(*named))
    return MESSAGES.page(db, *where, party=eic, order=(c.id.desc(),), window=window)


def received(
    db: Connection, user: User, chosen: Filter, window: range, *, only_unread: bool = False
) -> list[Outgoing]:
    """A page of the documents to a login's party, the newest first."""
    c = OUTBOX.c
    where = read_marks.unread_by(user) if only_unread else [c.party == user.party]
    if chosen.kind:
        where.append(c.kind == chosen.kind)
    if chosen.day:
        span = Interval.of_day(chosen.day)
        where += [c.created_at >= span.start, c.created_at < span.end]
    if chosen.delivery:
        where.append(_for_delivery(chosen.delivery))
    if chosen.text:
        where.append(c.name.icontains(chosen.text, autoescape=True))
    return OUTBOX.page(db, *where, order=(c.number.desc(),), window=window)


def own_document(db: Connection, eic: str, number: int) -> Outgoing | None:
    """The document to a party that has this number among its own."""
    return OUTBOX.first(db, party=eic, number=number)


def content(db: Connection, own: Message | Outgoing) -> bytes:
    """The bytes of a file or a document, sealed or not. They are for its own party alone."""
    return blobs.get(db, own.sha)


def _for_delivery(day: date) -> Where:
    """The name of each document from the office starts with its first day of delivery."""
    return OUTBOX.c.name.startswith(f"{day:%Y%m%d}_", autoescape=True)
