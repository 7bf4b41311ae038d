"""Connections and transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import URL, Connection, create_engine, event, inspect, text
from sqlalchemy.exc import DatabaseError, OperationalError

from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.files import locked
from gateway.store import migrations, snapshots


class Database:
    """An office's database, brought to this release's format on opening."""

    def __init__(self, home: Home) -> None:
        self._write_lock = home.lock("write")
        # Parameters stay out of error messages, and so bids stay out of logs.
        self._engine = create_engine(
            URL.create("sqlite", database=str(home.database)),
            hide_parameters=True,
            connect_args={"timeout": 60},
            max_overflow=-1,
        )
        event.listen(self._engine, "connect", _configure)
        try:
            self._upgrade(home)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view of the data."""
        with self._connection() as db:
            db.exec_driver_sql("BEGIN")
            yield db

    @contextmanager
    def writing(self, *, durable: bool = True) -> Iterator[Connection]:
        """One transaction, durable on leaving the block and rolled back by any exception.

        The file lock puts every write and checkpoint of all processes in a row; SQLite before
        3.51.3 can corrupt its file when the two race. One that need not be `durable` may be undone
        by a power cut, but never in part.
        """
        with locked(self._write_lock), self._connection() as db:
            db.exec_driver_sql(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            db.exec_driver_sql("BEGIN IMMEDIATE")
            yield db
            db.commit()

    @contextmanager
    def _connection(self) -> Iterator[Connection]:
        """A full disk or a damaged file is an OSError, like any other fault of the machine."""
        try:
            with self._engine.connect() as db:
                yield db
        except DatabaseError as error:
            if type(error) not in (DatabaseError, OperationalError):
                raise
            raise OSError(f"{self._engine.url.database}: {error.orig}") from None

    def close(self) -> None:
        self._engine.dispose()

    def _upgrade(self, home: Home) -> None:
        with self.reading() as db:
            found = _format(db)
        if found is not None and found > migrations.HEAD:
            raise Refusal(
                f"{home.database} has format {found}, and this release reads up to "
                f"{migrations.HEAD}. Install the newer release that wrote it."
            )
        if found != migrations.HEAD:
            with self.writing() as db:
                if found is None or _format(db) == found:  # else another process was first
                    migrations.upgrade(db)
                    if found is not None:
                        snapshots.record(db, migrations.HEAD)


def _format(db: Connection) -> str | None:
    if not inspect(db).has_table("alembic_version"):
        return None
    return str(db.scalar(text("SELECT version_num FROM alembic_version")))


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")
