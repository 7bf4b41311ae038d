"""Bounces, and the operator's retry, resend and skip. None of it enters the journal."""

from collections import Counter
from collections.abc import Callable
from datetime import datetime

from sqlalchemy import ColumnElement, Connection

from gateway.arrival import Bounce
from gateway.errors import Refusal
from gateway.store import alerts, outbox
from gateway.store.outbox import OUTBOX, Held, Outgoing
from gateway.store.parties import PARTIES, known
from gateway.text import printable


def note_bounce(db: Connection, now: datetime, bounce: Bounce) -> None:
    """Mark the documents of a returned mail as not delivered, and alert the operator."""
    sent_by_mail = OUTBOX.c.route.is_(None) | OUTBOX.c.route.startswith("mail")
    for digest in bounce.digests:
        # A bounce may name only the start of a digest. "g" sorts after every hex digit.
        has_digest = OUTBOX.c.sha.between(digest, f"{digest}g")
        for sent in OUTBOX.all(db, sent_by_mail, has_digest):
            hold_bounced(db, now, sent, bounce.cause)


def hold_bounced(db: Connection, now: datetime, sent: Outgoing, cause: str) -> None:
    """Mark a document that has left the office as not delivered, and alert the operator."""
    error = printable(f"It has bounced: {cause}")
    OUTBOX.change(
        db, sent, delivered_at=None, held=Held.BOUNCED, error=error, resends=sent.resends + 1
    )
    party = PARTIES.one(db, eic=sent.party)
    if party.fallback and sent.route and sent.route.startswith(party.channel):
        OUTBOX.change(db, sent, held=Held.PARKED)  # a parked document goes by the fallback
        error += f"; it goes by {party.fallback}"
    text = f"Document {sent.id} has not reached {sent.party}. {error}. See `gateway outbox retry`."
    alerts.alert(db, now, f"bounce {sent.id}", text)


def _outgoing(db: Connection, number: int | None, *, delivered: bool) -> Outgoing:
    """The outgoing document of this number, which must be `delivered`, or must not be."""
    found = OUTBOX.first(db, id=number)
    if found is None:
        raise Refusal(f"There is no outgoing document {number}. See `gateway outbox list`.")
    if delivered and found.delivered_at is None:
        raise Refusal(f"Document {number} is not delivered. Use `gateway outbox retry`.")
    if not delivered and found.delivered_at is not None:
        raise Refusal(f"Document {number} is already delivered. Use `gateway outbox resend`.")
    return found


def _retry(db: Connection, number: int | None, eic: str | None) -> list[Outgoing]:
    """Try again to deliver one document, or all that wait (for one party, if it is named)."""
    conditions: list[ColumnElement[bool]] = [OUTBOX.c.held.is_distinct_from(Held.SKIPPED)]
    if eic:
        conditions.append(OUTBOX.c.party == known(db, eic).eic)
    if number:
        chosen = [_outgoing(db, number, delivered=False)]
    else:
        chosen = OUTBOX.all(db, *conditions, delivered_at=None)
    outbox.count_retry(db)
    for each in chosen:
        alerts.resolve(db, f"bounce {each.id}")
    return [OUTBOX.change(db, each, held=None) for each in chosen]


def _resend(db: Connection, number: int | None, _: str | None) -> list[Outgoing]:
    """Deliver a document once more that was delivered before."""
    found = _outgoing(db, number, delivered=True)
    return [OUTBOX.change(db, found, delivered_at=None, resends=found.resends + 1)]


def _skip(db: Connection, number: int | None, _: str | None) -> list[Outgoing]:
    """Give up on a document, so that the party's later ones can go."""
    found = _outgoing(db, number, delivered=False)
    outbox.count_retry(db)
    for topic in (f"bounce {found.id}", f"delivery {found.party}"):
        alerts.resolve(db, topic)
    return [OUTBOX.change(db, found, held=Held.SKIPPED)]


# Each action takes a document's number and a party's EIC, and returns the documents it changed.
ACTIONS: dict[str, Callable[[Connection, int | None, str | None], list[Outgoing]]] = {
    "retry": _retry,
    "resend": _resend,
    "skip": _skip,
}


def outcome(db: Connection, chosen: list[Outgoing]) -> str:
    """How many of these documents are now in each state, as in "Documents: 2 delivered."."""
    states = Counter(OUTBOX.one(db, id=each.id).state for each in chosen)
    counts = ", ".join(f"{count} {state}" for state, count in states.items())
    return f"Documents: {counts or 'none'}."
