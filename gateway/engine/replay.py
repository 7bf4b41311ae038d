"""Replay: proving that the outputs and the tables follow from the journal alone."""

import tempfile
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from sqlalchemy import Connection, select

from gateway.config.home import Home
from gateway.engine import audit, entries
from gateway.engine.audit import Report
from gateway.engine.handlers import Handlers
from gateway.errors import Refusal
from gateway.store import blobs, journal, logins, snapshots
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES
from gateway.store.journal import Entry
from gateway.store.messages import MESSAGES, Message
from gateway.store.rows import METADATA

# These tables and columns also hold what the channels and the operator do outside the journal.
_NOT_DERIVED = {
    "alerts",
    "blobs",
    "desk_steps",
    "ecp_messages",
    "journal",
    "meta",
    "signed_heads",
    *logins.PRIVATE,
}
_OF_CHANNELS = {
    "messages": ("source",),
    "outbox": ("delivered_at", "attempts", "error", "held", "route", "resends"),
}


def replay(db: Connection, handlers: Handlers) -> Report:
    """Run the journal since the last upgrade through a copy, and compare outputs and tables."""
    report = audit.verify(db, handlers)
    if report.problems:
        return report
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder))
        home.data.mkdir()
        database = Database(home, create=True)
        try:
            with database.writing() as copy:
                problems = list(_differences(db, copy, handlers))
                upgrade = snapshots.latest(db)
                first = upgrade.seq + 1 if upgrade else 1
                return Report(report.entries, report.head, problems, first)
        finally:
            database.close()


def _differences(db: Connection, copy: Connection, handlers: Handlers) -> Iterator[str]:
    """Repeat each entry in the empty `copy`, and stop at the first that comes out differently."""
    upgrade = snapshots.latest(db)
    if upgrade:
        snapshots.restore(db, copy, upgrade)
    for entry in journal.entries(db, upgrade.seq if upgrade else 0):
        try:
            _repeat(db, copy, handlers, entry)
        except Refusal as refusal:
            yield f"Journal entry {entry.seq} is refused on replay: {refusal}"
            return
        if journal.head(copy) != (entry.seq, entry.hash):
            yield f"Journal entry {entry.seq} ({entry.kind}) sends other documents on replay."
            return
    yield from _tables_that_differ(db, copy)


def _tables_that_differ(db: Connection, copy: Connection) -> Iterator[str]:
    for table in METADATA.tables.values():
        if table.name in _NOT_DERIVED:
            continue
        left_out = _OF_CHANNELS.get(table.name, ())
        columns = [column for column in table.c if column.name not in left_out]
        query = select(*columns).order_by(*table.primary_key).execution_options(yield_per=1000)
        with db.execute(query) as stored, copy.execute(query) as derived:
            if any(one != other for one, other in zip_longest(stored, derived)):
                yield f"The table {table.name} differs from what the journal gives."


def _repeat(db: Connection, copy: Connection, handlers: Handlers, entry: Entry) -> None:
    """Give the copy the input that one journal entry records."""
    facts = entry.facts
    facts.pop("sent", None)
    if entry.kind == "arrival":
        for sha in (facts["sha"], facts["envelope"]):
            if sha:
                blobs.put(copy, blobs.get(db, sha))
        entries.store_arrival(copy, Message(received_at=entry.at, **facts))
    elif entry.kind == "deadline":
        entries.run_deadline(copy, handlers, DEADLINES.one(copy, **facts))
    elif entry.kind == "command":
        model = next(each for each in handlers.commands if each.__name__ == facts["command"])
        command = model.model_validate(facts["arguments"])
        entries.run_command(copy, handlers, entry.at, command, facts["operator"])
    elif entry.kind == "set-aside":
        entries.set_message_aside(copy, handlers, MESSAGES.one(copy, id=facts["message"]))
    else:
        entries.take_message(copy, handlers, MESSAGES.one(copy, id=facts["message"]))
