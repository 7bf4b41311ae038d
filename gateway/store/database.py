"""Connections, transactions and locks, on SQLite or PostgreSQL."""

import math
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from typing import Any, Protocol, Self
from weakref import WeakKeyDictionary

from sqlalchemy import URL, Connection, Engine, create_engine, event, inspect, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from gateway.config.home import Home
from gateway.config.office.monitoring import FROZEN_SECONDS
from gateway.errors import Refusal, SessionsNotKept
from gateway.pauses import pause
from gateway.store import journal, locks, migrations, snapshots, statements

_OPEN = "open"  # the lock that each process shares for as long as it has the office open


class Backend(Protocol):
    """What differs between the two. `name` is for messages, and holds no password.

    A lock is taken in two stages: `local_lock`, and then `try_lock` against other nodes. The second
    belongs to a session, whose number `try_lock` returns if it succeeds.
    """

    name: str
    engine: Engine

    def begin(self, db: Connection, *, write: bool, durable: bool) -> None: ...
    def is_outage(self, error: BaseException) -> bool: ...
    def keeps_sessions(self) -> bool: ...
    def session(self) -> int: ...
    def local_lock(
        self, name: str, *, shared: bool, wait: bool
    ) -> AbstractContextManager[None]: ...
    def try_lock(self, name: str, *, shared: bool) -> int | None: ...
    def unlock(self, name: str, session: int, *, shared: bool) -> None: ...
    def now(self) -> datetime: ...
    def close(self) -> None: ...


class Sqlite:
    """All its processes are on one machine, where the file locks and the clock are the same."""

    def __init__(self, home: Home, frozen_seconds: float) -> None:
        self._home, self._frozen_seconds = home, frozen_seconds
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

    def keeps_sessions(self) -> bool:
        return True

    def session(self) -> int:
        return 0

    def local_lock(self, name: str, *, shared: bool, wait: bool) -> AbstractContextManager[None]:
        path = self._home.lock(name)
        return locks.file_lock(path, shared=shared, wait=wait, warn_after=self._frozen_seconds)

    def try_lock(self, name: str, *, shared: bool) -> int | None:
        return 0

    def unlock(self, name: str, session: int, *, shared: bool) -> None:
        """The file lock is all that it needs."""

    def now(self) -> datetime:
        return datetime.now(UTC)

    def close(self) -> None:
        self.engine.dispose()


class _LocksOfThread(threading.local):
    """The locks that the current thread holds: each one's name, and the session that has it."""

    def __init__(self) -> None:
        self.held: list[tuple[str, int]] = []


class Database:
    """An office's database, brought to this release's format on opening.

    Only with `create` may it be empty. A wrong address thus never starts a second, blank office.
    """

    def __init__(
        self,
        home: Home,
        url: URL | None = None,
        *,
        create: bool = False,
        frozen_seconds: float = FROZEN_SECONDS,
    ) -> None:
        self._held = ExitStack()
        self._thread = _LocksOfThread()
        self._open_in_session: int | None = None
        # Both by `time.monotonic`. A thread's commits show that it makes progress.
        self.last_outage = -math.inf
        self._last_commits: WeakKeyDictionary[threading.Thread, float] = WeakKeyDictionary()
        self._backend: Backend
        if url is None:
            self._backend = Sqlite(home, frozen_seconds)
        else:
            from gateway.store.postgres import Postgres

            self._backend = Postgres(url, frozen_seconds)
        self.name, self.is_shared = self._backend.name, url is not None
        event.listen(self._backend.engine, "before_cursor_execute", _before_statement)
        try:
            self._held.callback(self._backend.close)
            self._refuse_pooler()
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

        It fails with an OSError if a lock that this thread holds has been lost meanwhile.
        """
        with (
            self._backend.local_lock("write", shared=False, wait=True),
            self._transaction(write=True, durable=durable) as db,
        ):
            yield db
            session = self._backend.session()
            self._confirm(self._thread.held, session)
            if self._open_in_session not in (None, session):
                self._open_again(db)
            db.commit()
        self._last_commits[threading.current_thread()] = time.monotonic()

    def seconds_since_commit(self, thread: threading.Thread, start: float) -> float:
        """How long a thread has committed nothing, from the `time.monotonic()` of its `start`."""
        return time.monotonic() - max(start, self._last_commits.get(thread, start))

    def lock_check(self) -> Callable[[], None]:
        """A function that raises OSError once a lock is lost that this thread holds now.

        Call it before an act that no rollback undoes, such as a delivery. Any thread may call it.
        """
        held = list(self._thread.held)

        def confirm() -> None:
            with self._outages():
                self._confirm(held, self._backend.session())

        return confirm

    def _confirm(self, held: list[tuple[str, int]], session: int) -> None:
        for name, taken_in in held:
            if taken_in != session:
                raise OSError(f"{self.name}: the connection with the lock {name} was lost")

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

        Without `wait`, a lock that is taken raises BlockingIOError. It gives a `lock_check`.
        """
        with self._lock(name, shared=shared, wait=wait) as session:
            held = self._thread.held
            held.append((name, session))
            try:
                yield self.lock_check()
            finally:
                held.remove((name, session))

    @contextmanager
    def _lock(self, name: str, *, shared: bool, wait: bool) -> Iterator[int]:
        """Hold a lock, and give the number of the session that has it."""
        while True:  # while another node has it, this one's threads must not queue behind us
            with self._backend.local_lock(name, shared=shared, wait=wait):
                with self._outages():
                    session = self._backend.try_lock(name, shared=shared)
                if session is not None:
                    try:
                        yield session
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

    def _refuse_pooler(self) -> None:
        with self._outages():
            if not self._backend.keeps_sessions():
                raise SessionsNotKept(
                    f"{self.name} is behind a pooler that does not keep sessions, such as "
                    "PgBouncer in transaction mode. The office's locks would not hold. Set the "
                    "pooler to session mode, or connect to PostgreSQL directly."
                )

    def _open(self, *, create: bool) -> None:
        """Each process holds a shared lock, so that none is left to write the old format."""
        while True:
            with ExitStack() as held:
                session = held.enter_context(self._lock(_OPEN, shared=True, wait=True))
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
                    self._open_in_session = session
                    return
            self._upgrade()

    def _open_again(self, db: Connection) -> None:
        """The lock went with its session. Meanwhile a newer release may have changed the format."""
        self._format(db)
        session = self._backend.try_lock(_OPEN, shared=True)
        if session is None:
            raise OSError(f"{self.name} is being upgraded")
        self._open_in_session = session

    def _upgrade(self) -> None:
        with self.lock("upgrade"):
            for _ in range(40):  # others that start just now let go at once
                with self.reading() as db:
                    if self._format(db) == migrations.HEAD:
                        return
                with suppress(BlockingIOError), self.lock(_OPEN, wait=False), self.writing() as db:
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


def _before_statement(db: Connection, _cursor: object, statement: str, *_: Any) -> None:
    """A statement that SQLAlchemy runs itself may read or change any row."""
    statements.send_waiting(db)
    if not statement.startswith("SELECT"):
        statements.forget(db)
