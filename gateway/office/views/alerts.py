"""The alerts that need the operator."""

from sqlalchemy import Connection

from gateway.office.views.lookup import Record
from gateway.store.alerts import ALERTS, Alert


def alerts(db: Connection, *, closed_too: bool) -> list[Record]:
    """The open alerts, or all, the oldest first."""
    found = ALERTS.all(db) if closed_too else ALERTS.all(db, open=True)
    return [{"id": each.id, "at": each.at, "open": each.open, "text": each.text} for each in found]


def newest_open(db: Connection) -> list[Alert]:
    """The open alerts, the newest first."""
    return ALERTS.all(db, open=True, order=(ALERTS.c.id.desc(),))


def open_topics(db: Connection) -> set[str]:
    """The first word of each open alert's topic, such as "mailbox" or "delivery"."""
    return {alert.topic.split()[0].rstrip(":") for alert in ALERTS.all(db, open=True)}
