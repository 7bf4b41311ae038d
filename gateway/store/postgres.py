"""PostgreSQL, on which several nodes serve one office."""

import threading
from contextlib import AbstractContextManager, suppress
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any

import psycopg
from sqlalchemy import URL, Column, Connection, Text, create_engine, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.compiler import compiles

from gateway.store import postgres_text
from gateway.store.heartbeat import Heartbeat
from gateway.store.locks import ThreadLocks

# A node that vanishes without a word loses its connections, and so its locks, within a minute.
_CLIENT = {
    "connect_timeout": 10,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
# What we rely on, whatever the server, the database or the role has as its default
_SETTINGS = {
    "tcp_keepalives_idle": "15",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
    "tcp_user_timeout": "30000",
    "TimeZone": "UTC",
    "DateStyle": "ISO, YMD",
    "IntervalStyle": "postgres",
    "bytea_output": "hex",
    "standard_conforming_strings": "on",
    # A backup, a replay or a large gate takes as long as it takes. See `heartbeat`.
    "statement_timeout": "0",
    "lock_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
    "idle_session_timeout": "0",
    "transaction_timeout": "0",
}
_SET_THOSE_IT_KNOWS = """
SELECT set_config(name, value, false) FROM unnest(%s::text[], %s::text[]) AS wanted (name, value)
WHERE current_setting(name, true) IS NOT NULL
"""
_COMMIT_DURABLY = """
SELECT set_config('synchronous_commit', 'on', false)
WHERE current_setting('synchronous_commit') = 'off'
"""


@compiles(Text, "postgresql")
def _in_byte_order(_type: Text, _compiler: object, **context: Any) -> str:
    """Ids sort as in SQLite, whatever the server's locale; documents and replays depend on it."""
    return 'TEXT COLLATE "C"' if isinstance(context.get("type_expression"), Column) else "TEXT"


def _key(name: str) -> int:
    return int.from_bytes(sha256(f"tieline {name}".encode()).digest()[:8], signed=True)


class Postgres:
    """Named locks are advisory locks, all on one connection that never waits for any.

    It takes no file locks, because a frozen node would keep them from the others on its machine.
    """

    def __init__(self, url: URL, frozen_seconds: float) -> None:
        self._heartbeat = Heartbeat(self._ask, frozen_seconds)
        self.name = url.set(drivername="postgresql", query={}).render_as_string(hide_password=True)
        self.engine = create_engine(
            url,
            hide_parameters=True,
            connect_args={k: v for k, v in _CLIENT.items() if k not in url.query}
            | {"client_encoding": "utf8"},
            pool_size=5,
            max_overflow=15,
            pool_pre_ping=True,
        )
        event.listen(self.engine, "connect", self._configure)
        self._side: Connection | None = None
        self._turn, self._session = threading.RLock(), 0
        self._thread_locks = ThreadLocks()
        self._closed = False
        self._heartbeat.start()

    def _configure(self, connection: psycopg.Connection[Any], _record: object) -> None:
        settings = _SETTINGS | {"application_name": self._heartbeat.connection_name}
        connection.execute(_SET_THOSE_IT_KNOWS, [list(settings), list(settings.values())])
        connection.execute(_COMMIT_DURABLY)
        postgres_text.allow_any_character(connection)
        connection.commit()

    def keeps_sessions(self) -> bool:
        """Whether each connection has a server process of its own, as it has without a pooler."""
        with self.engine.connect() as first, self.engine.connect() as second:
            processes: dict[Connection, set[int]] = {first: set(), second: set()}
            for db in (first, first, second, first, second, second):
                processes[db].add(db.exec_driver_sql("SELECT pg_backend_pid()").scalar_one())
                db.rollback()  # here a pooler in transaction mode takes its connection back
        ones, others = processes.values()
        return len(ones) == len(others) == 1 and ones != others

    def local_lock(self, name: str, *, shared: bool, wait: bool) -> AbstractContextManager[None]:
        return self._thread_locks.held(name, shared=shared, wait=wait)

    def begin(self, db: Connection, *, write: bool, durable: bool) -> None:
        if not write:
            db.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            return
        db.exec_driver_sql(
            "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; "
            + ("" if durable else "SET LOCAL synchronous_commit = off; ")
            + f"SELECT pg_advisory_xact_lock({_key('write')})"
        )

    def is_outage(self, error: BaseException) -> bool:
        """A value that is too large would fail again on every try, and so is none."""
        errors = psycopg.errors
        faults = (psycopg.OperationalError, psycopg.InterfaceError, psycopg.InternalError)
        outage = isinstance(error, (*faults, errors.InsufficientPrivilege))
        return outage and not isinstance(error, errors.ProgramLimitExceeded)

    def _ask(self, query: str) -> Any:
        """A lost connection has lost its locks. A new one serves those who come after."""
        with self._turn:
            if self._closed:
                raise OSError(f"{self.name} is closed")
            for last_try in (False, True):
                try:
                    if self._side is None:
                        self._side = self.engine.connect().execution_options(
                            isolation_level="AUTOCOMMIT"
                        )
                    return self._side.exec_driver_sql(f"SELECT {query}").scalar()
                except DBAPIError:
                    self._drop_side()
                    if last_try:
                        raise
        return None

    def _drop_side(self) -> None:
        side, self._side = self._side, None
        self._session += 1
        if side is not None:
            side.invalidate()
            side.close()

    def session(self) -> int:
        self._ask("1")
        return self._session

    def try_lock(self, name: str, *, shared: bool) -> int | None:
        with self._turn:
            taken = self._ask(f"pg_try_advisory_lock{'_shared' * shared}({_key(name)})")
            return self._session if taken else None

    def unlock(self, name: str, session: int, *, shared: bool) -> None:
        with self._turn, suppress(DBAPIError):
            if session == self._session:
                self._ask(f"pg_advisory_unlock{'_shared' * shared}({_key(name)})")

    def now(self) -> datetime:
        instant: datetime = self._ask("clock_timestamp()")
        return instant.astimezone(UTC)

    def close(self) -> None:
        self._heartbeat.stop()
        with self._turn:
            self._closed = True
            self._drop_side()
        self.engine.dispose()
