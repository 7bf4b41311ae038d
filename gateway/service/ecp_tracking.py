"""Following each file through ECP, by the endpoint's replies and events.

They come on two queues, in any order, and perhaps twice. So a state never goes back.
"""

from dataclasses import astuple
from datetime import datetime, timedelta
from hashlib import sha256

from sqlalchemy import Connection

from gateway.arrival import EcpReport
from gateway.config.office import Ecp
from gateway.engine import redelivery
from gateway.store import alerts, meta
from gateway.store.ecp import ECP_MESSAGES, EcpMessage
from gateway.store.outbox import OUTBOX, Held, Outgoing
from gateway.text import printable

# In the order in which they outrank each other. The endpoint calls a message that has reached the
# other endpoint delivered, and one that the party's application has taken received.
_STATES = ("sending", "sent", "accepted", "transported", "delivered", "failed", "received")
_EARLY_REPORTS = "early ECP reports"
_MOST_EARLY_REPORTS = 500


def route(code: str) -> str:
    """How the outbox names the way to an endpoint."""
    return f"ecp to {code}"


def begin(db: Connection, now: datetime, outgoing: Outgoing, name: str, code: str) -> str | None:
    """The reference under which to send a file, or None if the endpoint is known to have it.

    A retry has the same reference, so the party can tell it. An operator's resend has another.
    """
    identity = (outgoing.id, outgoing.sha, outgoing.resends, name, code)
    reference = sha256(ascii(identity).encode()).hexdigest()[:32]
    earlier = ECP_MESSAGES.first(db, reference=reference)
    if earlier and earlier.state != "sending":
        return None
    if earlier:
        ECP_MESSAGES.remove(db, earlier)
    message = EcpMessage(
        reference=reference,
        document=outgoing.id,
        resends=outgoing.resends,
        party=outgoing.party,
        name=name,
        code=code,
        sent_at=now,
        awaited=False,  # until it is sent, a failure has the alert of any delivery
    )
    ECP_MESSAGES.add(db, message)
    return reference


def note_sent(db: Connection, reference: str) -> None:
    message = ECP_MESSAGES.one(db, reference=reference)
    if message.state == "sending":
        ECP_MESSAGES.change(db, message, state="sent", awaited=True)


def message_of(db: Connection, report: EcpReport) -> EcpMessage | None:
    """The message that a report is about. It may give our name for it, or the endpoint's."""
    for name in map(printable, filter(None, (*report.names, report.ecp_id))):
        found = ECP_MESSAGES.first(db, reference=name) or ECP_MESSAGES.first(db, ecp_id=name)
        if found:
            return found
    return None


def note_report(db: Connection, now: datetime, settings: Ecp, report: EcpReport) -> None:
    message = message_of(db, report)
    if message is None:
        _keep_for_later(db, now, report)
        return
    reports = [report]
    if report.ecp_id and not message.ecp_id:
        message = ECP_MESSAGES.change(db, message, ecp_id=printable(report.ecp_id[:200]))
        reports += _take_early_reports(db, report.ecp_id)
    for each in reports:
        message = _advance(db, now, settings, message, each)


def _advance(
    db: Connection, now: datetime, settings: Ecp, message: EcpMessage, report: EcpReport
) -> EcpMessage:
    if report.state not in _STATES or _STATES.index(report.state) <= _STATES.index(message.state):
        return message
    is_final = _STATES.index(report.state) >= _STATES.index("delivered") or not settings.events
    cause = None
    if report.state == "failed":
        cause = printable(report.cause) or "the endpoint names no cause"
        outgoing = OUTBOX.one(db, id=message.document)
        if outgoing.resends == message.resends and outgoing.held != Held.SKIPPED:
            outgoing = OUTBOX.change(db, outgoing, route=route(message.code))
            redelivery.hold_bounced(db, now, outgoing, f"ECP has failed: {cause}")
    return ECP_MESSAGES.change(db, message, state=report.state, cause=cause, awaited=not is_final)


def _keep_for_later(db: Connection, now: datetime, report: EcpReport) -> None:
    """An event may overtake the reply that tells us the endpoint's name for the message."""
    early = [*(meta.get(db, _EARLY_REPORTS) or []), astuple(report)]
    meta.put(db, _EARLY_REPORTS, early[-_MOST_EARLY_REPORTS:])
    if report.state == "failed":
        name = report.ecp_id or report.names[0]
        text = f"ECP reports that message {name!r} has failed, which the office does not know."
        alerts.alert(db, now, f"unknown ECP message {name}", f"{text} {report.cause}".strip())


def _take_early_reports(db: Connection, ecp_id: str) -> list[EcpReport]:
    taken, others = [], []
    for stored in meta.get(db, _EARLY_REPORTS) or []:
        report = EcpReport(*stored)
        if ecp_id in (report.ecp_id, *report.names):
            taken.append(report)
        else:
            others.append(stored)
    if taken:
        meta.put(db, _EARLY_REPORTS, others)
        alerts.resolve(db, printable(f"unknown ECP message {ecp_id}"))
    return taken


def update_alerts(db: Connection, now: datetime, settings: Ecp) -> None:
    """Alert once for each document that stays unconfirmed. A party has one such alert."""
    long_ago = now - timedelta(minutes=settings.confirm_minutes)
    overdue: dict[str, list[EcpMessage]] = {}
    for message in ECP_MESSAGES.all(db, ECP_MESSAGES.c.sent_at <= long_ago, awaited=True):
        if OUTBOX.one(db, id=message.document).resends == message.resends:
            overdue.setdefault(message.party, []).append(message)
        else:
            ECP_MESSAGES.change(db, message, awaited=False)

    family = "delivery unconfirmed "
    for alert in alerts.ALERTS.all(db, alerts.ALERTS.c.topic.startswith(family), open=True):
        if alert.topic.removeprefix(family) not in overdue:
            alerts.resolve(db, alert.topic)
    for party, messages in overdue.items():
        news = [message for message in messages if not message.overdue]
        for message in news:
            ECP_MESSAGES.change(db, message, overdue=True)
        if news:
            documents = sorted({message.document for message in messages})
            text = (
                f"ECP has not confirmed {len(documents)} document(s) for {party}, the first being "
                f"{documents[0]}. See `gateway outbox ecp`, and `gateway outbox resend`."
            )
            alerts.alert(db, now, family + party, text)
