"""Recording each attempt at a delivery: in the outbox, and in the operator's alerts."""

import time
from datetime import datetime

from sqlalchemy import Connection

from gateway.arrival import RefusedForGood
from gateway.service.delivery_routes import Route
from gateway.store import alerts, meta
from gateway.store.outbox import OUTBOX, Held, Outgoing
from gateway.text import printable


def failing_since(db: Connection, eic: str) -> float | None:
    """The `time.time()` since which a party's primary channel has failed, or None if it works."""
    since: float | None = meta.get(db, _failing_key(eic))
    return since


def record_success(db: Connection, now: datetime, route: Route, outgoing: Outgoing) -> None:
    """Mark a document as delivered, and close the alerts about its route."""
    eic = route.party.eic
    outgoing = _count_attempt(db, outgoing)
    if outgoing.held != Held.BOUNCED:  # a bounce can overtake this record
        OUTBOX.change(db, outgoing, error=None, delivered_at=now, held=None, route=route.describe())
    if not route.is_primary:
        alerts.resolve(db, f"fallback {eic}")
    elif outgoing.error or failing_since(db, eic):
        alerts.resolve(db, f"delivery {eic}")
        alerts.resolve(db, f"fallback {eic}")
        meta.put(db, _failing_key(eic), None)


def record_failure(
    db: Connection, now: datetime, route: Route, outgoing: Outgoing, failure: OSError
) -> None:
    """Note a document's error, and alert the operator. Park it if a retry cannot help."""
    eic = route.party.eic
    outgoing = _count_attempt(db, outgoing)
    error = printable(str(failure) or type(failure).__name__)
    text = f"Documents for {eic} cannot be delivered by {route.describe()}: {error}"
    OUTBOX.change(db, outgoing, error=error)
    if route.is_primary and not failing_since(db, eic):
        meta.put(db, _failing_key(eic), time.time())
    if parks_document(route, failure):
        OUTBOX.change(db, outgoing, held=Held.PARKED, route=route.describe())
        if not route.party.fallback:
            text += f". Document {outgoing.id} is parked; see `gateway outbox retry` and `skip`."
    topic = f"delivery {eic}" if route.is_primary else f"fallback {eic}"
    alerts.alert(db, now, topic, text)


def parks_document(route: Route, failure: OSError) -> bool:
    """Whether the primary channel has refused the document for good, so that it is parked."""
    return route.is_primary and isinstance(failure, RefusedForGood)


def _count_attempt(db: Connection, outgoing: Outgoing) -> Outgoing:
    """Count an attempt, and return the document's row as it stands now."""
    current = OUTBOX.one(db, id=outgoing.id)
    return OUTBOX.change(db, current, attempts=current.attempts + 1)


def _failing_key(eic: str) -> str:
    return f"failing {eic}"
