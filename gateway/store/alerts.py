"""Things that need the operator."""

import logging
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, Connection, Index, Integer, Text

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Alert:
    id: int
    at: datetime
    topic: str
    text: str
    open: bool = True


ALERTS = Rows(
    "alerts",
    Alert,
    key("id", Integer),
    required("at", INSTANT),
    required("topic", Text),
    required("text", Text),
    required("open", Boolean),
    Index(None, "open", "topic"),
)


def alert(db: Connection, at: datetime, topic: str, text: str) -> None:
    """A topic has one open alert at most."""
    if ALERTS.first(db, open=True, topic=topic) is None:
        ALERTS.add(db, Alert(ALERTS.next(db), at, topic, text))
        log.warning("%s", text)


def resolve(db: Connection, topic: str) -> None:
    for found in ALERTS.all(db, open=True, topic=topic):
        ALERTS.change(db, found, open=False)
