"""Moving an office from SQLite to PostgreSQL."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from gateway.config import office as office_config
from gateway.config.home import Home
from gateway.engine import audit
from gateway.errors import Refusal
from gateway.files import locked, sync
from gateway.office.handlers import HANDLERS
from gateway.store import journal
from gateway.store.copying import copy_all
from gateway.store.database import Database
from gateway.store.postgres_url import database_url


def move_to_postgres(home: Home) -> tuple[int, str]:
    """Copy the office's database, and set the SQLite file aside.

    Return how many rows were copied, and the name of the database that has them now.
    """
    url = database_url(office_config.load(home))
    if url is None:
        raise Refusal(f"Set database.url in {home.config} first, to an empty PostgreSQL database.")
    if not home.database.is_file():
        raise Refusal(f"There is no {home.database} to copy.")
    with ExitStack() as stack:
        # We hold the office's own lock to keep every other process out. That would keep us out too,
        # so both databases are opened from a scratch folder, which has locks of its own.
        scratch = Home(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        scratch.data.mkdir()
        try:
            stack.enter_context(locked(home.lock("open"), wait=False))
        except BlockingIOError:
            raise Refusal("Another process has this office open. Stop it first.") from None
        scratch.database.symlink_to(home.database.resolve())
        with Database(scratch) as source, Database(scratch, url, create=True) as target:
            rows = _copy_and_verify(source, target)
        home.database.rename(home.database.with_suffix(".db.copied"))
        sync(home.data)
    return rows, target.name


def _copy_and_verify(source: Database, target: Database) -> int:
    """Copy all rows in one transaction, and return their number.

    If an earlier try has already committed this same office, it is only verified.
    """
    with source.reading() as original, target.writing() as copy:
        rows = 0
        entries, _ = journal.head(copy)
        if not entries:
            rows = copy_all(original, copy)
        elif journal.head(copy) != journal.head(original):
            raise Refusal(f"{target.name} already holds an office. Name an empty database.")
        report = audit.verify(copy, HANDLERS)
        if report != audit.verify(original, HANDLERS):
            raise Refusal("\n".join(["The copy differs, and is undone.", *report.problems]))
    return rows
