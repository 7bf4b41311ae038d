"""Writes that wait, so that many rows go to the database together.

On PostgreSQL each statement is a round trip. Within `statements.batched`, rows are therefore kept
here until something is read that they may change. So no reader can tell that they have waited.
"""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

from sqlalchemy import Table

_MOST_ROWS = 600
# From so many new rows on, PostgreSQL's COPY is quicker than an INSERT for each.
_FEWEST_TO_COPY = 20


@dataclass
class Write:
    """One statement, with the driver's values for each row. `copy` is the same insert as a COPY."""

    sql: str
    copy: str | None
    rows: list[Any]


class Batch:
    """The writes that wait. Those of one table keep their order."""

    def __init__(self, cursor: Any) -> None:
        self._cursor = cursor
        self._writes: dict[Table, list[Write]] = {}
        # For each row that is written, the values that it has both before and after
        self._touched: dict[Table, list[Mapping[str, Any]]] = {}
        self._count = 0
        self._has_failed = False

    def add(self, table: Table, write: Write, touched: Sequence[Mapping[str, Any]]) -> None:
        writes = self._writes.setdefault(table, [])
        if writes and writes[-1].sql == write.sql:
            writes[-1].rows += write.rows
        else:
            writes.append(write)
        self._touched.setdefault(table, []).extend(touched)
        self._count += len(touched)
        if self._count > _MOST_ROWS:
            self.send()

    def may_change(self, table: Table, equal: Mapping[str, Any]) -> bool:
        """Whether a waiting write may touch a row that has these values."""
        touched = self._touched.get(table)
        if not touched:
            return False
        for name, value in equal.items():
            touched = [row for row in touched if row.get(name, value) == value]
        return bool(touched)

    def send(self) -> None:
        """Write all that waits. A table goes before those whose foreign keys refer to it."""
        if self._has_failed:  # someone has caught the error, and would commit the rest
            raise RuntimeError("an earlier write of this transaction has failed")
        if not self._writes:
            return
        tables = sorted(self._writes, key=_depth)
        writes = [write for table in tables for write in self._writes[table]]
        self._writes, self._touched, self._count = {}, {}, 0
        self._has_failed = True
        for copied, run in groupby(writes, _is_copied):  # a pipeline cannot carry a COPY
            together = list(run)
            with nullcontext() if copied or len(together) == 1 else self._one_round_trip():
                for write in together:
                    execute(self._cursor, write)
        self._has_failed = False

    def _one_round_trip(self) -> AbstractContextManager[object]:
        """PostgreSQL's pipeline, in which no statement waits for the answer to the one before."""
        return getattr(self._cursor.connection, "pipeline", nullcontext)()


def execute(cursor: Any, write: Write) -> None:
    """Run a write now, in the quickest way for its number of rows."""
    if _is_copied(write):
        with cursor.copy(write.copy) as copy:
            for row in write.rows:
                copy.write_row(list(row.values()))
    elif len(write.rows) > 1:
        cursor.executemany(write.sql, write.rows)
    else:
        cursor.execute(write.sql, write.rows[0])


def _is_copied(write: Write) -> bool:
    return write.copy is not None and len(write.rows) >= _FEWEST_TO_COPY


@cache
def _depth(table: Table) -> int:
    """The length of the longest chain of foreign keys that starts at this table."""
    parents = {key.column.table for key in table.foreign_keys} - {table}
    return max((_depth(parent) + 1 for parent in parents), default=0)
