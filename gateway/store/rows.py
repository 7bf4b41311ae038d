"""A table together with the frozen dataclass that its rows are read into."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

from sqlalchemy import (
    BindParameter,
    Column,
    ColumnElement,
    Connection,
    Date,
    Integer,
    MetaData,
    Select,
    Table,
    Text,
    bindparam,
    func,
    select,
)
from sqlalchemy.schema import SchemaItem
from sqlalchemy.types import TypeEngine

from gateway.market.time import Interval
from gateway.store.statements import Statement, memory

METADATA = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

_FEWEST_AHEAD, _MOST_AHEAD = 5, 500

Row = TypeVar("Row")
Where = ColumnElement[bool]
Query = Callable[..., list[Row]]
_Type = TypeEngine[Any] | type[TypeEngine[Any]]


def key(name: str, kind: _Type, *extras: SchemaItem) -> Column[Any]:
    """Part of the primary key. Numbers come from `Rows.next`, so that a replay gives the same."""
    return Column(name, kind, *extras, primary_key=True, autoincrement=False)


def required(name: str, kind: _Type, *extras: SchemaItem) -> Column[Any]:
    return Column(name, kind, *extras, nullable=False)


def optional(name: str, kind: _Type, *extras: SchemaItem) -> Column[Any]:
    return Column(name, kind, *extras, nullable=True)


def changed(row: Row, **values: Any) -> Row:
    """`dataclasses.replace` for a row, in a tenth of the time."""
    copy = object.__new__(type(row))
    object.__setattr__(copy, "__dict__", row.__dict__ | values)
    return copy


def given(column: ColumnElement[Any], name: str) -> BindParameter[Any]:
    """In a `Rows.query`, the argument of this name, as a value of that column."""
    return bindparam(name, type_=column.type)


class Rows(Generic[Row]):
    """Keyword arguments select rows by equality; positional ones are further conditions.

    Those are compiled on each call, so what runs for every document is a `query` instead.
    """

    def __init__(self, name: str, row: type[Row], *items: SchemaItem) -> None:
        self.table = Table(name, METADATA, *items)
        self.c, self._name, self._row = self.table.c, name, row
        self._names = [str(column.name) for column in self.c]
        self._keys = {f"key_{column.name}": str(column.name) for column in self.table.primary_key}
        self._key_names = set(self._keys.values())
        self._statements: dict[object, Statement] = {}
        # The columns whose values Python compares as the database does
        self._plain = {each.name for each in self.c if type(each.type) in (Text, Integer, Date)}
        self._highest_id = f"highest id of {name}"

    # Statements are built when they are first needed, as a process uses few of the tables.
    @cached_property
    def _same_key(self) -> list[Where]:
        return [self.c[own] == given(self.c[own], key) for key, own in self._keys.items()]

    @cached_property
    def _insert(self) -> Statement:
        return Statement(self.table.insert(), self._names)

    @cached_property
    def _delete(self) -> Statement:
        return Statement(self.table.delete().where(*self._same_key))

    def _select(
        self, where: Sequence[Where], order: tuple[Any, ...], limit: int | None
    ) -> Select[Any]:
        query = select(self.table).where(*where)
        return query.order_by(*order, *self.table.primary_key).limit(limit)

    def _statement(
        self, purpose: object, equal: Mapping[str, Any], build: Callable[[], Select[Any]]
    ) -> Statement:
        empty = [name for name, value in equal.items() if value is None]
        key = purpose, *equal, None, *empty
        if key not in self._statements:
            query = build()
            arguments = set(equal).difference(self._names)
            if strange := arguments and arguments.difference(query.compile().params):
                raise TypeError(f"{self._name} has no column {strange.pop()}")
            same = (
                self.c[name].is_(None)
                if name in empty
                else self.c[name] == given(self.c[name], name)
                for name in equal
                if name in self.c
            )
            self._statements[key] = Statement(query.where(*same))
        return self._statements[key]

    def _remembered(
        self,
        db: Connection,
        purpose: object,
        equal: Mapping[str, Any],
        build: Callable[[], Select[Any]],
    ) -> list[Row]:
        known, key = memory(db, self._name), (purpose, *equal.items())
        if (found := known.get(key)) is None:
            statement = self._statement(purpose, equal, build)
            found = known[key] = self._read(self._fetch(db, statement, equal))
        return found[:]

    def _fetch(
        self, db: Connection, statement: Statement, equal: Mapping[str, Any]
    ) -> Sequence[Sequence[Any]]:
        plain = {name: value for name, value in equal.items() if name in self._plain}
        return statement.rows(db, equal, only=(self.table, plain))

    def query(
        self, *where: Where, order: tuple[Any, ...] = (), limit: int | None = None
    ) -> Query[Row]:
        """A function like `all`, whose conditions on this table use `given`."""

        def run(db: Connection, **arguments: Any) -> list[Row]:
            return self._remembered(db, run, arguments, lambda: self._select(where, order, limit))

        return run

    def all(
        self,
        db: Connection,
        *where: Where,
        order: tuple[Any, ...] = (),
        limit: int | None = None,
        **equal: Any,
    ) -> list[Row]:
        if where or (order and not all(isinstance(each, Column) for each in order)):
            return self._read(
                db.execute(self._select(where, order, limit).filter_by(**equal)).all()
            )
        purpose = (limit, *[each.name for each in order]) if order else limit
        return self._remembered(db, purpose, equal, lambda: self._select((), order, limit))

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
            start, end = self.c.start, self.c.end
            return self._select(
                (end > given(end, "since"), start < given(start, "until")), (), None
            )

        return self._remembered(
            db, "during", equal | {"since": span.start, "until": span.end}, build
        )

    def _read(self, rows: Iterable[Sequence[Any]]) -> list[Row]:
        found = []
        for values in rows:
            found.append(row := object.__new__(self._row))
            row.__dict__.update(zip(self._names, values, strict=True))
        return found

    def first(
        self, db: Connection, *where: Where, order: tuple[Any, ...] = (), **equal: Any
    ) -> Row | None:
        if where or order:
            found = self.all(db, *where, order=order, limit=1, **equal)
        elif equal.keys() == self._key_names:  # as `one` asks, so that both remember the same
            found = self._remembered(db, None, equal, lambda: self._select((), (), None))
        else:
            found = self._remembered(db, 1, equal, lambda: self._select((), (), 1))
        return found[0] if found else None

    def one(self, db: Connection, **equal: Any) -> Row:
        (found,) = self._remembered(db, None, equal, lambda: self._select((), (), None))
        return found

    def fetch_ahead(self, db: Connection, keys: Iterable[object]) -> None:
        """Read these rows with one query, for `first` and `one` to find by their key."""
        (name,) = self._keys.values()
        known = memory(db, self._name)
        missing = [each for each in dict.fromkeys(keys) if (None, (name, each)) not in known]
        if len(missing) < _FEWEST_AHEAD:
            return
        for row in self.all(db, self.c[name].in_(missing[:_MOST_AHEAD])):
            known[None, (name, getattr(row, name))] = [row]

    def next(self, db: Connection, column: str = "id", **equal: Any) -> int:
        """The next number of a gapless count."""
        known = memory(db, self._highest_id) if column == "id" and not equal else {}
        if "id" not in known:
            highest = self._statement(
                ("next", column), equal, lambda: select(func.max(self.c[column]))
            )
            known["id"] = self._fetch(db, highest, equal)[0][0] or 0
        return int(known["id"]) + 1

    def add(self, db: Connection, row: Row) -> Row:
        self.add_all(db, [row])
        return row

    def add_all(self, db: Connection, rows: Sequence[Row]) -> None:
        if not rows:
            return
        values = list(map(vars, rows))
        memory(db, self._name).clear()
        self._insert.run_in_batch(db, values, self.table, values)
        if known := memory(db, self._highest_id):
            known["id"] = max(known["id"], *[each["id"] for each in values])

    def change(self, db: Connection, row: Row, **values: Any) -> Row:
        if (purpose := ("change", *values)) not in self._statements:
            update = self.table.update().where(*self._same_key)
            self._statements[purpose] = Statement(update, list(values))
        memory(db, self._name).clear()
        if "id" in values:
            memory(db, self._highest_id).clear()
        # Of the caller's row, only the key is sure to be as it is stored.
        kept = {name: getattr(row, name) for name in self._keys.values() if name not in values}
        self._statements[purpose].run_in_batch(db, [self._key(row) | values], self.table, [kept])
        return changed(row, **values)

    def remove(self, db: Connection, row: Row) -> None:
        memory(db, self._name).clear()
        memory(db, self._highest_id).clear()
        if self._is_referred_to:  # a batch would delete it before the rows that refer to it
            self._delete.run(db, [self._key(row)])
        else:
            kept = {name: getattr(row, name) for name in self._keys.values()}
            self._delete.run_in_batch(db, [self._key(row)], self.table, [kept])

    @cached_property
    def _is_referred_to(self) -> bool:
        targets = (key.target_fullname for t in METADATA.tables.values() for key in t.foreign_keys)
        return any(target.startswith(f"{self._name}.") for target in targets)

    def _key(self, row: Row) -> dict[str, Any]:
        return {key: getattr(row, name) for key, name in self._keys.items()}
