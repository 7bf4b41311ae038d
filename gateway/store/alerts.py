"""Things that need the operator."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Boolean, Connection, Index, Integer, Text

from gateway.store.columns import INSTANT
from gateway.store.rows import Rows, key, required
from gateway.text import printable

log = logging.getLogger(__name__)
_LONGEST_TOPIC = 600  # PostgreSQL limits what an index holds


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


def alert(db: Connection, at: datetime, topic: str, text: str, message: int | None = None) -> None:
    """A topic has one open alert at most, with the latest text."""
    topic, text = printable(topic[:_LONGEST_TOPIC]), printable(text)
    found = ALERTS.first(db, open=True, topic=topic)
    if found is None:
        ALERTS.add(db, Alert(ALERTS.next(db), at, topic, text))
    elif found.text != text:
        ALERTS.change(db, found, text=text)
    else:
        return
    log.warning("%s", text, extra={"fields": {"event": "alert", "message": message}})


def resolve(db: Connection, topic: str) -> None:
    for found in ALERTS.all(db, open=True, topic=topic):
        ALERTS.change(db, found, open=False)


def keep_open(db: Connection, at: datetime, family: str, texts: Iterable[str]) -> None:
    """Of one family of alerts, exactly these are open."""
    wanted = {printable(f"{family}: {text}"[:_LONGEST_TOPIC]): text for text in texts}
    for found in ALERTS.all(db, ALERTS.c.topic.startswith(f"{family}: "), open=True):
        if found.topic not in wanted:
            ALERTS.change(db, found, open=False)
    for topic, text in wanted.items():
        alert(db, at, topic, text)
