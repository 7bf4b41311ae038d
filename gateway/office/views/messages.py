"""The files that came in, with their verdicts."""

from datetime import date, datetime

from sqlalchemy import Connection, func, or_, select

from gateway.documents.messages import Kind
from gateway.errors import Refusal
from gateway.market.time import Interval
from gateway.office.auctions import sealing
from gateway.office.views import outbox
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import blobs
from gateway.store.messages import ACCEPTED, MESSAGES, Message, Verdict

_NEWEST_FIRST = (MESSAGES.c.id.desc(),)
_RECENT = 2000


def numbered(db: Connection, number: int) -> Message | None:
    """The message with this number, if there is one."""
    return MESSAGES.first(db, id=number)


def between(db: Connection, first: int, last: int) -> list[Message]:
    """The messages from one number up to and including another."""
    return MESSAGES.all(db, MESSAGES.c.id.between(first, last))


def has_verdict(db: Connection, number: int) -> bool:
    """Whether the office has judged this message."""
    return MESSAGES.one(db, id=number).verdict != Verdict.PENDING


def messages(db: Connection, eic: str | None, verdict: str | None) -> list[Record]:
    """All messages, or those of one party or with one verdict."""
    if verdict and verdict not in list(Verdict):
        raise Refusal(f"{verdict!r} is no verdict. The verdicts are {', '.join(Verdict)}.")
    where = []
    if eic:
        where.append(MESSAGES.c.party == known_party(db, eic).eic)
    if verdict:
        where.append(MESSAGES.c.verdict == verdict)
    return [_summary(message) for message in MESSAGES.all(db, *where)]


def search(
    db: Connection, window: range, *, text: str, verdict: str, kind: str, day: date | None
) -> list[Message]:
    """A page of the messages that fit, the newest first. An empty condition fits all.

    Only what the list shows is searched, so no search can probe a sealed bid.
    """
    c = MESSAGES.c
    where = []
    if text:
        shown = (c.name, c.document, c.party, c.origin)
        where.append(or_(*(column.icontains(text, autoescape=True) for column in shown)))
    if verdict:
        where.append(c.verdict == verdict)
    if kind:
        where.append(c.kind == kind)
    if day:
        span = Interval.of_day(day)
        # Naming every verdict lets the database use its index on verdict and time.
        where.append(c.verdict.in_(list(Verdict)))
        where += [c.received_at >= span.start, c.received_at < span.end]
    return MESSAGES.page(db, *where, order=_NEWEST_FIRST, window=window)


def message(db: Connection, number: int) -> Record:
    """One message with its faults and replies. A sealed one shows only the codes of its faults."""
    found = _known(db, number)
    auctions = sealed_by(db, found)
    return _summary(found) | {
        "document": found.document,
        "revision": found.revision,
        "note": note_of(db, found),
        "sealed_by": auctions,
        "findings": [
            {"code": finding.code, "text": None if auctions else str(finding)}
            for finding in found.findings
        ],
        "replies": [outbox.summary(reply) for reply in outbox.caused_by(db, number)],
    }


def sealed_by(db: Connection, message: Message) -> list[str]:
    """The auctions that have not cleared, and in which this message may hold a bid."""
    return sealing.sealed_by(db, message)


def note_of(db: Connection, message: Message) -> str | None:
    """A message's note, as far as the operator may see it."""
    return sealing.note_of(db, message)


def file_for_operator(db: Connection, number: int) -> tuple[str, bytes]:
    """A message's file name and bytes. A sealed one is refused."""
    found = _known(db, number)
    outbox.refuse_if_sealed(db, found)
    return found.name, blobs.get(db, found.sha)


def count_pending(db: Connection) -> int:
    """How many messages wait for their verdict."""
    return MESSAGES.count(db, verdict=Verdict.PENDING)


def count_unknown_senders(db: Connection, since: datetime) -> int:
    """How many messages have come from unknown senders since then."""
    return MESSAGES.count(db, MESSAGES.c.received_at > since, verdict=Verdict.UNKNOWN_SENDER)


def last_received(db: Connection) -> dict[str, datetime]:
    """When each channel last brought a file. Only the latest 2,000 messages are looked at."""
    recent = MESSAGES.c.id > MESSAGES.next(db) - _RECENT
    query = select(MESSAGES.c.channel, func.max(MESSAGES.c.id)).where(recent)
    latest = db.execute(query.group_by(MESSAGES.c.channel)).all()
    return {channel: MESSAGES.one(db, id=number).received_at for channel, number in latest}


def of_party(db: Connection, eic: str, kind: str, window: range) -> list[Message]:
    """A page of a party's own messages, the newest first. An empty `kind` fits all."""
    where = [MESSAGES.c.kind == kind] if kind else []
    return MESSAGES.page(db, *where, party=eic, order=_NEWEST_FIRST, window=window)


def own_message(db: Connection, eic: str, number: int) -> Message | None:
    """The message with this number, if this party sent it."""
    return MESSAGES.first(db, id=number, party=eic)


def own_file(db: Connection, message: Message) -> bytes:
    """A message's bytes, sealed or not. They are for its sender alone."""
    return blobs.get(db, message.sha)


def next_revision(db: Connection, party: str, kind: Kind, receiver: str, document: str) -> int:
    """The revision that follows the last accepted one of a party's document, or 1."""
    used = ACCEPTED.all(db, party=party, kind=kind, receiver=receiver, document=document)
    return used[-1].revision + 1 if used else 1


def _known(db: Connection, number: int) -> Message:
    return find(db, MESSAGES, "message", "message list", id=number)


def _summary(message: Message) -> Record:
    return {
        "id": message.id,
        "received": message.received_at,
        "channel": message.channel,
        "sender": message.party or message.origin,
        "file": message.name,
        "kind": message.kind,
        "verdict": message.verdict,
        "codes": list(dict.fromkeys(finding.code for finding in message.findings)),
    }
