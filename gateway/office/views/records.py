"""Messages, the outbox, deadlines and alerts."""

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.office.auctions import sealing
from gateway.office.views.lookup import Record, find, known_party
from gateway.store import blobs
from gateway.store.alerts import ALERTS
from gateway.store.deadlines import DEADLINES
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.outbox import OUTBOX, Outgoing


def _message_summary(message: Message) -> Record:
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


def messages(db: Connection, eic: str | None, verdict: str | None) -> list[Record]:
    if verdict and verdict not in list(Verdict):
        raise Refusal(f"{verdict!r} is no verdict. The verdicts are {', '.join(Verdict)}.")
    where = [MESSAGES.c.party == known_party(db, eic).eic] if eic else []
    where += [MESSAGES.c.verdict == verdict] if verdict else []
    return [_message_summary(message) for message in MESSAGES.all(db, *where)]


def message(db: Connection, number: int) -> Record:
    found = find(db, MESSAGES, "message", "message list", id=number)
    sealed_by = sealing.sealed_by(db, found)
    return _message_summary(found) | {
        "document": found.document,
        "revision": found.revision,
        "note": sealing.note_of(db, found),
        "sealed_by": sealed_by,
        "findings": [
            {"code": f.code, "text": None if sealed_by else str(f)} for f in found.findings
        ],
        "replies": [_outgoing_summary(each) for each in OUTBOX.all(db, message=number)],
    }


def _unsealed(db: Connection, message: Message) -> Message:
    if sealed_by := sealing.sealed_by(db, message):
        raise Refusal(
            f"Message {message.id} may hold a bid. It and its replies are sealed until the gate "
            f"of {', '.join(sealed_by)}."
        )
    return message


def message_content(db: Connection, number: int) -> bytes:
    return blobs.get(
        db, _unsealed(db, find(db, MESSAGES, "message", "message list", id=number)).sha
    )


def _outgoing_summary(outgoing: Outgoing) -> Record:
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
    where = [OUTBOX.c.party == known_party(db, eic).eic] if eic else []
    where += [OUTBOX.c.delivered_at.is_(None)] if undelivered else []
    return [_outgoing_summary(outgoing) for outgoing in OUTBOX.all(db, *where)]


def outgoing_content(db: Connection, number: int) -> bytes:
    found = find(db, OUTBOX, "outgoing document", "outbox list", id=number)
    if found.message is not None:
        _unsealed(db, MESSAGES.one(db, id=found.message))
    if found.sealed_by and sealing.still_sealed(db, [found.sealed_by]):
        raise Refusal(
            f"Document {number} states a bid. It is sealed until the gate of {found.sealed_by}."
        )
    return blobs.get(db, found.sha)


def deadlines(db: Connection, limit: int) -> list[Record]:
    return [
        {"due": each.due, "border": each.border, "event": each.event, "subject": each.subject}
        for each in DEADLINES.all(db, done=False, order=(DEADLINES.c.due,), limit=limit)
    ]


def alerts(db: Connection, *, closed_too: bool) -> list[Record]:
    found = ALERTS.all(db) if closed_too else ALERTS.all(db, open=True)
    return [{"id": a.id, "at": a.at, "open": a.open, "text": a.text} for a in found]
