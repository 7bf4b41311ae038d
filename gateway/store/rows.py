"""A table together with the frozen dataclass that its rows are read into."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from sqlalchemy import (
    Column,
    ColumnElement,
    Connection,
    MetaData,
    Select,
    Table,
    bindparam,
    func,
    select,
)
from sqlalchemy.schema import SchemaItem
from sqlalchemy.types import TypeEngine

from gateway.market.time import Interval

METADATA = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

Row = TypeVar("Row")
Where = ColumnElement[bool]
_Type = TypeEngine[Any] | type[TypeEngine[Any]]


def key(name: str, kind: _Type, *extras: SchemaItem) -> Column[Any]:
    """Part of the primary key. Numbers come from `Rows.next`, so that a replay gives the same."""
    return Column(name, kind, *extras, primary_key=True, autoincrement=False)


def required(name: str, kind: _Type, *extras: SchemaItem) -> Column[Any]:
    return Column(name, kind, *extras, nullable=False)


def optional(name: str, kind: _Type, *extras: SchemaItem) -> Column[Any]:
    return Column(name, kind, *extras, nullable=True)


class Rows(Generic[Row]):
    """Keyword arguments select rows by equality; positional ones are further conditions."""

    def __init__(self, name: str, row: type[Row], *items: SchemaItem) -> None:
        self.table = Table(name, METADATA, *items)
        self.c = self.table.c
        self._names = [str(column.name) for column in self.c]
        self._row, self._insert = row, self.table.insert()
        same_key = [c == bindparam(f"key_{c.name}", type_=c.type) for c in self.table.primary_key]
        self._update = self.table.update().where(*same_key)
        self._delete = self.table.delete().where(*same_key)
        self._queries: dict[object, Select[Any]] = {}

    def _matching(self, equal: dict[str, Any]) -> Iterator[Where]:
        for name, value in equal.items():
            column = self.c[name]
            yield (
                column.is_(None) if value is None else column == bindparam(name, type_=column.type)
            )

    def _query(
        self, equal: dict[str, Any], purpose: object, build: Callable[[], Select[Any]]
    ) -> Select[Any]:
        """Building a statement costs more than running it, so each is built once."""
        key = purpose, *((name, value is None) for name, value in equal.items())
        if key not in self._queries:
            self._queries[key] = build().where(*self._matching(equal))
        return self._queries[key]

    def all(
        self,
        db: Connection,
        *where: Where,
        order: tuple[Any, ...] = (),
        limit: int | None = None,
        **equal: Any,
    ) -> list[Row]:
        def build() -> Select[Any]:
            return select(self.table).order_by(*order, *self.table.primary_key).limit(limit)

        if all(isinstance(each, Column) for each in order):
            query = self._query(equal, (limit, *(each.name for each in order)), build)
        else:
            query = build().where(*self._matching(equal))
        return self._read(db.execute(query.where(*where) if where else query, equal).all())

    def page(
        self, db: Connection, *where: Where, order: tuple[Any, ...], window: range, **equal: Any
    ) -> list[Row]:
        query = select(self.table).where(*where).filter_by(**equal).order_by(*order)
        return self._read(db.execute(query.limit(len(window)).offset(window.start)).all())

    def count(self, db: Connection, *where: Where, **equal: Any) -> int:
        query = select(func.count()).select_from(self.table).where(*where).filter_by(**equal)
        return int(db.scalar(query) or 0)

    def during(self, db: Connection, span: Interval, **equal: Any) -> list[Row]:
        """The rows whose `start` and `end` overlap the span."""

        def build() -> Select[Any]:
            start, end = (bindparam(name, type_=self.c.start.type) for name in ("since", "until"))
            overlapping = select(self.table).where(self.c.end > start, self.c.start < end)
            return overlapping.order_by(*self.table.primary_key)

        rows = db.execute(
            self._query(equal, "during", build), equal | {"since": span.start, "until": span.end}
        )
        return self._read(rows.all())

    def _read(self, rows: Iterable[Sequence[Any]]) -> list[Row]:
        return [self._row(**dict(zip(self._names, row, strict=True))) for row in rows]

    def first(
        self, db: Connection, *where: Where, order: tuple[Any, ...] = (), **equal: Any
    ) -> Row | None:
        return next(iter(self.all(db, *where, order=order, limit=1, **equal)), None)

    def one(self, db: Connection, **equal: Any) -> Row:
        (found,) = self.all(db, order=(), limit=None, **equal)
        return found

    def next(self, db: Connection, column: str = "id", **equal: Any) -> int:
        """The next number of a gapless count."""
        query = self._query(equal, column, lambda: select(func.max(self.c[column])))
        return int(db.scalar(query, equal) or 0) + 1

    def add(self, db: Connection, row: Row) -> Row:
        db.execute(self._insert, vars(row))
        return row

    def add_all(self, db: Connection, rows: Sequence[Row]) -> None:
        if rows:
            db.execute(self._insert, [vars(row) for row in rows])

    def change(self, db: Connection, row: Row, **values: Any) -> Row:
        db.execute(self._update, self._key(row) | values)
        return self._row(**vars(row) | values)

    def remove(self, db: Connection, row: Row) -> None:
        db.execute(self._delete, self._key(row))

    def _key(self, row: Row) -> dict[str, Any]:
        return {
            f"key_{column.name}": getattr(row, column.name) for column in self.table.primary_key
        }
