"""PostgreSQL, on which several nodes serve one office."""

import threading
from contextlib import suppress
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any

import psycopg
from sqlalchemy import URL, Column, Connection, Text, create_engine, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.compiler import compiles

# A node that vanishes without a word loses its connections, and so its locks, within a minute.
_CLIENT = {
    "connect_timeout": 10,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
_SESSION = """
SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
SET tcp_user_timeout = 30000; SET TIME ZONE 'UTC';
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
    """Named locks are advisory locks, all on one connection that never waits for any."""

    def __init__(self, url: URL) -> None:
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

    @staticmethod
    def _configure(connection: psycopg.Connection[Any], _record: object) -> None:
        connection.execute(_SESSION)
        connection.commit()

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
        with self._turn:
            self._drop_side()
        self.engine.dispose()
