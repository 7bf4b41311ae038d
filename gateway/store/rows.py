"""A table together with the frozen dataclass that its rows are read into."""

from typing import Any, Generic, TypeVar

from sqlalchemy import Column, ColumnElement, Connection, MetaData, Table, func, select
from sqlalchemy.schema import SchemaItem
from sqlalchemy.types import TypeEngine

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
        self._row = row

    def all(
        self,
        db: Connection,
        *where: Where,
        order: tuple[Any, ...] = (),
        limit: int | None = None,
        **equal: Any,
    ) -> list[Row]:
        query = select(self.table).where(*where).filter_by(**equal).limit(limit)
        query = query.order_by(*order, *self.table.primary_key)
        return [self._row(**row) for row in db.execute(query).mappings()]

    def first(
        self, db: Connection, *where: Where, order: tuple[Any, ...] = (), **equal: Any
    ) -> Row | None:
        return next(iter(self.all(db, *where, order=order, limit=1, **equal)), None)

    def one(self, db: Connection, **equal: Any) -> Row:
        return self._row(**db.execute(select(self.table).filter_by(**equal)).mappings().one())

    def next(self, db: Connection, column: str = "id", **equal: Any) -> int:
        """The next number of a gapless count."""
        highest = db.scalar(select(func.max(self.c[column])).filter_by(**equal))
        return int(highest or 0) + 1

    def add(self, db: Connection, row: Row) -> Row:
        db.execute(self.table.insert(), vars(row))
        return row

    def change(self, db: Connection, row: Row, **values: Any) -> Row:
        db.execute(self.table.update().filter_by(**self._key(row)).values(**values))
        return self._row(**vars(row) | values)

    def remove(self, db: Connection, row: Row) -> None:
        db.execute(self.table.delete().filter_by(**self._key(row)))

    def _key(self, row: Row) -> dict[str, Any]:
        return {column.name: getattr(row, column.name) for column in self.table.primary_key}
