"""Connections, transactions and locks, on SQLite or PostgreSQL."""

import math
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from typing import Any, Protocol, Self

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.files import locked
from gateway.pauses import pause
from gateway.store import journal, migrations, snapshots, statements


class Backend(Protocol):
    """What differs between the two. `name` is for messages, and holds no password.

    A lock belongs to a session, whose number `try_lock` returns if it succeeds.
    """

    name: str
    engine: Engine

    def begin(self, db: Connection, *, write: bool, durable: bool) -> None: ...
    def is_outage(self, error: BaseException) -> bool: ...
    def session(self) -> int: ...
    def try_lock(self, name: str, *, shared: bool) -> int | None: ...
    def unlock(self, name: str, session: int, *, shared: bool) -> None: ...
    def now(self) -> datetime: ...
    def close(self) -> None: ...


class Sqlite:
    """All its processes are on one machine, where the file locks and the clock are the same."""

    def __init__(self, home: Home) -> None:
        self.name = str(home.database)
        # Parameters stay out of error messages, and so bids stay out of logs.
        self.engine = create_engine(
            URL.create("sqlite", database=self.name),
            hide_parameters=True,
            connect_args={"timeout": 60, "cached_statements": 500},
            max_overflow=-1,
        )
        event.listen(self.engine, "connect", self._configure)

    @staticmethod
    def _configure(connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = None
        for pragma in (
            "page_size = 16384",
            "journal_mode = WAL",
            "foreign_keys = ON",
            "cache_size = -8000",
        ):
            connection.execute(f"PRAGMA {pragma}")

    def begin(self, db: Connection, *, write: bool, durable: bool) -> None:
        db.begin()
        cursor = db.connection.cursor()
        if write:
            cursor.execute(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
        cursor.execute("BEGIN IMMEDIATE" if write else "BEGIN")

    def is_outage(self, error: BaseException) -> bool:
        return type(error) in (sqlite3.DatabaseError, sqlite3.OperationalError)

    def session(self) -> int:
        return 0

    def try_lock(self, name: str, *, shared: bool) -> int | None:
        return 0

    def unlock(self, name: str, session: int, *, shared: bool) -> None:
        """The file lock is all that it needs."""

    def now(self) -> datetime:
        return datetime.now(UTC)

    def close(self) -> None:
        self.engine.dispose()


class Database:
    """An office's database, brought to this release's format on opening.

    Only with `create` may it be empty. A wrong address thus never starts a second, blank office.
    """

    def __init__(self, home: Home, url: URL | None = None, *, create: bool = False) -> None:
        self._home, self._held = home, ExitStack()
        self.last_outage = -math.inf  # by `time.monotonic`
        self._backend: Backend
        if url is None:
            self._backend = Sqlite(home)
        else:
            from gateway.store.postgres import Postgres

            self._backend = Postgres(url)
        self.name, self.is_shared = self._backend.name, url is not None
        event.listen(self._backend.engine, "before_cursor_execute", _forget_on_change)
        try:
            self._held.callback(self._backend.close)
            self._open(create=create)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._held.close()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view of the data."""
        with self._transaction(write=False) as db:
            yield db

    @contextmanager
    def writing(self, *, durable: bool = True) -> Iterator[Connection]:
        """One transaction, durable on leaving the block and rolled back by any exception.

        Writers take turns, which the journal's chain needs. The file lock also puts checkpoints in
        that row; SQLite before 3.51.3 can corrupt its file when they race with a write. One that
        need not be `durable` may be undone by a power cut, but never in part.
        """
        with locked(self._home.lock("write")), self._transaction(write=True, durable=durable) as db:
            yield db
            db.commit()

    @contextmanager
    def _transaction(self, *, write: bool, durable: bool = True) -> Iterator[Connection]:
        with self._outages(), self._backend.engine.connect() as db:
            try:
                self._backend.begin(db, write=write, durable=durable)
                yield db
            except Exception as error:
                if self._backend.is_outage(error):
                    db.invalidate()
                raise

    @contextmanager
    def _outages(self) -> Iterator[None]:
        """A full disk or a lost connection is an OSError, like any other fault of the machine."""
        try:
            yield
        except Exception as error:
            cause = error.orig if isinstance(error, DBAPIError) and error.orig else error
            if not (self._backend.is_outage(cause) or isinstance(error, PoolTimeout)):
                raise
            self.last_outage = time.monotonic()
            raise OSError(f"{self.name}: {str(cause).strip().splitlines()[0]}") from None

    @contextmanager
    def lock(
        self, name: str, *, shared: bool = False, wait: bool = True
    ) -> Iterator[Callable[[], None]]:
        """Held against every thread, process and node. A crash releases it.

        Without `wait`, a lock that is taken raises BlockingIOError. It gives a function that raises
        OSError if the lock was lost with its connection.
        """

        def confirm() -> None:
            with self._outages():
                if self._backend.session() != session:
                    raise OSError(f"{self.name}: the connection with the lock {name} was lost")

        while True:  # while another node has it, this one's threads must not queue behind us
            with locked(self._home.lock(name), shared=shared, wait=wait):
                with self._outages():
                    session = self._backend.try_lock(name, shared=shared)
                if session is not None:
                    try:
                        yield confirm
                    finally:
                        self._backend.unlock(name, session, shared=shared)
                    return
            if not wait:
                raise BlockingIOError(f"another node holds the lock {name}")
            pause(0.005)

    def now(self) -> datetime:
        """One clock for all nodes."""
        with self._outages():
            return self._backend.now()

    def _open(self, *, create: bool) -> None:
        """Each process holds a shared lock, so that none is left to write the old format."""
        while True:
            with ExitStack() as held:
                held.enter_context(self.lock("open", shared=True))
                with self.reading() as db:
                    found = self._format(db)
                    if not create and (found is None or not journal.head(db)[0]):
                        raise Refusal(
                            f"{self.name} holds no office. Correct database.url, copy the office "
                            "there with `gateway database copy`, or restore a backup."
                        )
                if found is None:
                    with self.writing() as db:
                        migrations.create(db)
                if found in (None, migrations.HEAD):
                    self._held.push(held.pop_all())
                    return
            self._upgrade()

    def _upgrade(self) -> None:
        with self.lock("upgrade"):
            for _ in range(40):  # others that start just now let go at once
                with self.reading() as db:
                    if self._format(db) == migrations.HEAD:
                        return
                with suppress(BlockingIOError), self.lock("open", wait=False), self.writing() as db:
                    migrations.upgrade(db)
                    snapshots.record(db, migrations.HEAD)
                    return
                pause(0.05)
        raise Refusal(f"{self.name} needs an upgrade, but an older release has it open. Stop that.")

    def _format(self, db: Connection) -> str | None:
        if not inspect(db).has_table("alembic_version"):
            return None
        found = str(db.scalar(text("SELECT version_num FROM alembic_version")))
        if found > migrations.HEAD:
            raise Refusal(
                f"{self.name} has format {found}, and this release reads up to "
                f"{migrations.HEAD}. Install the newer release that wrote it."
            )
        return found


def _forget_on_change(db: Connection, _cursor: object, statement: str, *_: Any) -> None:
    if not statement.startswith("SELECT"):
        statements.forget(db)
