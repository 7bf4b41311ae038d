"""Single named values: the clock, the settings in force, the journal's head, mailbox cursors."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Text

from gateway.store.columns import JSON
from gateway.store.rows import Rows, key, optional


@dataclass(frozen=True)
class _Value:
    name: str
    value: Any


_VALUES = Rows("meta", _Value, key("name", Text), optional("value", JSON))


def get(db: Connection, name: str) -> Any:
    found = _VALUES.first(db, name=name)
    return found.value if found else None


def put(db: Connection, name: str, value: Any) -> None:
    if found := _VALUES.first(db, name=name):
        _VALUES.change(db, found, value=value)
    else:
        _VALUES.add(db, _Value(name, value))
