"""Statements that are compiled once and then run on the driver's own cursor.

A document takes some hundred small statements, and SQLAlchemy's way costs ten times the database's.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Date, Dialect, Insert, LargeBinary, Select, Table
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.elements import ClauseElement

from gateway.store.batches import Batch, Write, execute
from gateway.store.columns import INSTANT, JSON

Convert = Callable[[Any], Any]
_MOST_REMEMBERED = 20_000


class _State:
    def __init__(self, db: Connection) -> None:
        self.tables: dict[str, dict[Any, Any]] = {}
        self.cursor: Any = db.connection.cursor()
        self.batch: Batch | None = None


def _state(db: Connection) -> _State:
    """Kept on the connection object, which lives for one transaction."""
    try:
        state: _State = db.__dict__["tieline"]
    except KeyError:
        state = db.__dict__["tieline"] = _State(db)
    return state


def memory(db: Connection, table: str) -> dict[Any, Any]:
    """What this transaction has read of a table and not changed since."""
    try:
        found: dict[Any, Any] = db.__dict__["tieline"].tables[table]
    except KeyError:
        return _state(db).tables.setdefault(table, {})
    if len(found) > _MOST_REMEMBERED:
        found.clear()
    return found


def forget(db: Connection) -> None:
    _state(db).tables.clear()


@contextmanager
def batched(db: Connection) -> Iterator[None]:
    """Let the block's writes wait for each other, at the longest until it ends.

    The database's error for a row may thus come at a later statement. An error drops what waits,
    so it must undo the transaction.
    """
    state = _state(db)
    assert state.batch is None, "batches are not nested"
    state.batch = Batch(state.cursor)
    try:
        yield
        state.batch.send()
    finally:
        state.batch = None


def send_waiting(db: Connection) -> None:
    """Send the writes that wait in a batch, if any do."""
    state: _State | None = db.__dict__.get("tieline")
    if state and state.batch:
        state.batch.send()


@dataclass(frozen=True)
class _Compiled:
    """The parameters have `names`, and `fixed` values for when none is given.

    `arguments` and `results` hold the places of the values that are converted, each with how.
    """

    sql: str
    names: list[str]
    fixed: list[Any]
    by_name: bool
    arguments: Sequence[tuple[int, Convert]]
    results: Sequence[tuple[int, Convert]]
    copy: str | None

    def bind(self, given: Mapping[str, Any]) -> Any:
        values = list(map(given.get, self.names, self.fixed))
        for place, convert in self.arguments:
            values[place] = convert(values[place])
        return dict(zip(self.names, values, strict=True)) if self.by_name else values


def _compile(
    statement: ClauseElement, dialect: Dialect, columns: Sequence[str] | None
) -> _Compiled:
    compiled = statement.compile(dialect=dialect, column_keys=columns)
    assert isinstance(compiled, SQLCompiler)
    by_name = {name: each for each, name in compiled.bind_names.items()}
    names, arguments, results = list(compiled.positiontup or by_name), [], []
    for place, name in enumerate(names):
        kind = by_name[name].type
        convert: Convert | None = kind.dialect_impl(dialect).bind_processor(dialect)
        if convert and (kind is INSTANT or isinstance(kind, Date)):
            convert = lru_cache(maxsize=256)(convert)
        if convert:
            arguments.append((place, convert))
    for place, column in enumerate(
        statement.selected_columns if isinstance(statement, Select) else ()
    ):
        if convert := column.type.dialect_impl(dialect).result_processor(dialect, None):
            plain = column.type is JSON or isinstance(column.type, LargeBinary)
            results.append((place, convert if plain else lru_cache(maxsize=64)(convert)))
    copy = None
    if isinstance(statement, Insert) and dialect.name == "postgresql":
        quote = dialect.identifier_preparer.quote
        copy = f"COPY {quote(statement.table.name)} ({', '.join(map(quote, names))}) FROM STDIN"
    fixed = [by_name[name].value for name in names]
    return _Compiled(
        compiled.string, names, fixed, not compiled.positional, arguments, results, copy
    )


class Statement:
    """`columns` are those that an insert or update sets. It takes no `IN` with a list."""

    def __init__(self, statement: ClauseElement, columns: Sequence[str] | None = None) -> None:
        self._statement, self._columns = statement, columns
        self._compiled: dict[str, _Compiled] = {}

    def _prepare(self, db: Connection) -> tuple[_Compiled, _State]:
        dialect = db.dialect
        if dialect.name not in self._compiled:
            self._compiled[dialect.name] = _compile(self._statement, dialect, self._columns)
        return self._compiled[dialect.name], _state(db)

    def rows(
        self,
        db: Connection,
        given: Mapping[str, Any],
        only: tuple[Table, Mapping[str, Any]] | None = None,
    ) -> Sequence[Sequence[Any]]:
        """If it reads `only` one table's rows with these values, writes of others can wait on."""
        compiled, state = self._prepare(db)
        if state.batch and (only is None or state.batch.may_change(*only)):
            state.batch.send()
        rows = state.cursor.execute(compiled.sql, compiled.bind(given)).fetchall()
        if compiled.results:
            rows = list(map(list, rows))
            for row in rows:
                for place, convert in compiled.results:
                    row[place] = convert(row[place])
        return rows  # type: ignore[no-any-return]

    def run(self, db: Connection, each: Iterable[Mapping[str, Any]]) -> None:
        """Write now, after all that waits."""
        compiled, state = self._prepare(db)
        send_waiting(db)
        execute(state.cursor, Write(compiled.sql, compiled.copy, list(map(compiled.bind, each))))

    def run_in_batch(
        self,
        db: Connection,
        each: Sequence[Mapping[str, Any]],
        table: Table,
        touched: Sequence[Mapping[str, Any]],
    ) -> None:
        """Like `run`, but it waits if there is a batch.

        `touched` has for each row the values that are the same before and after the write.
        """
        compiled, state = self._prepare(db)
        write = Write(compiled.sql, compiled.copy, list(map(compiled.bind, each)))
        if state.batch:
            state.batch.add(table, write, touched)
        else:
            execute(state.cursor, write)
