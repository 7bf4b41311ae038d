"""The state in which an upgrade leaves an office. A replay starts there.

An earlier release wrote other documents from the same inputs, so its entries cannot be replayed.
"""

import gzip
import json
from datetime import date, datetime

from sqlalchemy import Connection, column, inspect, select, table

from gateway.store import blobs, journal, logins
from gateway.store.blobs import BLOBS
from gateway.store.journal import JOURNAL, Entry
from gateway.store.outbox import OUTBOX
from gateway.store.rows import METADATA

KIND = "upgrade"
# These only grow, or decide nothing.
_LEFT_OUT = {"alembic_version", "alerts", "blobs", "journal", "outbox", *logins.PRIVATE}


def _as_in_sqlite(value: date) -> str:
    """A replay runs there, whichever database the office has."""
    return (
        value.isoformat(" ", "microseconds") if isinstance(value, datetime) else value.isoformat()
    )


def record(db: Connection, stored_format: str) -> None:
    """Keep the state, and tie it into the journal."""
    state, schema = {}, inspect(db)
    for name in sorted(set(schema.get_table_names()) - _LEFT_OUT):
        raw = table(name, *(column(each["name"]) for each in schema.get_columns(name)))
        state[name] = [dict(row) for row in db.execute(select(raw)).mappings()]
    sha = blobs.put(db, gzip.compress(json.dumps(state, default=_as_in_sqlite).encode(), mtime=0))
    journal.append(
        db, journal.last_time(db), KIND, {"format": stored_format, "state": sha, "sent": []}
    )


def latest(db: Connection) -> Entry | None:
    return JOURNAL.first(db, kind=KIND, order=(JOURNAL.c.seq.desc(),))


def restore(db: Connection, copy: Connection, entry: Entry) -> None:
    """Bring an empty database to the state that this entry of `db` names."""
    state = json.loads(gzip.decompress(blobs.get(db, entry.facts["state"])))
    for sha in db.scalars(select(BLOBS.c.sha)).all():
        blobs.put(copy, blobs.get(db, sha))
    for each in METADATA.sorted_tables:
        if rows := state.get(each.name):
            copy.execute(table(each.name, *map(column, rows[0])).insert(), rows)
    for outgoing in OUTBOX.all(db, OUTBOX.c.step < entry.seq):
        OUTBOX.add(copy, outgoing)
    journal.append(copy, entry.at, entry.kind, entry.facts)
