"""Bounces, and the operator's hand in the outbox. Delivery is no part of the journal."""

from collections.abc import Callable
from datetime import datetime

from sqlalchemy import Connection

from gateway.arrival import Bounce
from gateway.errors import Refusal
from gateway.store import alerts, outbox
from gateway.store.outbox import OUTBOX, Held, Outgoing
from gateway.store.parties import PARTIES, known
from gateway.text import printable


def note_bounce(db: Connection, now: datetime, bounce: Bounce) -> None:
    for digest in bounce.digests:
        by_mail = (
            OUTBOX.c.route.is_(None) | OUTBOX.c.route.startswith("mail"),
            OUTBOX.c.sha.between(digest, f"{digest}g"),
        )
        for sent in OUTBOX.all(db, *by_mail):
            error = printable(f"It has bounced: {bounce.cause}")
            OUTBOX.change(
                db,
                sent,
                delivered_at=None,
                held=Held.BOUNCED,
                error=error,
                resends=sent.resends + 1,
            )
            party = PARTIES.one(db, eic=sent.party)
            if party.channel == "mail" and party.fallback and sent.route:
                OUTBOX.change(db, sent, held=Held.PARKED)  # which sends it by the fallback
                error += f"; it goes by {party.fallback}"
            text = (
                f"Document {sent.id} has not reached {sent.party}. "
                f"{error}. See `gateway outbox retry`."
            )
            alerts.alert(db, now, f"bounce {sent.id}", text)


def _one(db: Connection, number: int | None, *, delivered: bool) -> Outgoing:
    found = OUTBOX.first(db, id=number)
    if found is None:
        raise Refusal(f"There is no outgoing document {number}. See `gateway outbox list`.")
    if delivered != (found.delivered_at is not None):
        state, verb = ("not", "retry") if delivered else ("already", "resend")
        raise Refusal(f"Document {number} is {state} delivered. Use `gateway outbox {verb}`.")
    return found


def _retry(db: Connection, number: int | None, eic: str | None) -> list[Outgoing]:
    where = [
        OUTBOX.c.held.is_distinct_from(Held.SKIPPED),
        *([OUTBOX.c.party == known(db, eic).eic] if eic else []),
    ]
    chosen = (
        [_one(db, number, delivered=False)] if number else OUTBOX.all(db, *where, delivered_at=None)
    )
    outbox.count_retry(db)
    for each in chosen:
        alerts.resolve(db, f"bounce {each.id}")
    return [OUTBOX.change(db, each, held=None) for each in chosen]


def _resend(db: Connection, number: int | None, _: str | None) -> list[Outgoing]:
    found = _one(db, number, delivered=True)
    return [OUTBOX.change(db, found, delivered_at=None, resends=found.resends + 1)]


def _skip(db: Connection, number: int | None, _: str | None) -> list[Outgoing]:
    found = _one(db, number, delivered=False)
    outbox.count_retry(db)
    for topic in (f"bounce {found.id}", f"delivery {found.party}"):
        alerts.resolve(db, topic)
    return [OUTBOX.change(db, found, held=Held.SKIPPED)]


ACTIONS: dict[str, Callable[[Connection, int | None, str | None], list[Outgoing]]] = {
    "retry": _retry,
    "resend": _resend,
    "skip": _skip,
}


def outcome(db: Connection, chosen: list[Outgoing]) -> str:
    states = [OUTBOX.one(db, id=each.id).state for each in chosen]
    counts = ", ".join(f"{states.count(state)} {state}" for state in dict.fromkeys(states))
    return f"Documents: {counts or 'none'}."
