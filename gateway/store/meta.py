"""Single named values: the clock, the settings in force, the journal's head, mailbox cursors."""

import json
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Text

from gateway.store.columns import JSON
from gateway.store.rows import Rows, key, optional
from gateway.store.statements import memory


@dataclass(frozen=True)
class _Value:
    name: str
    value: Any


_VALUES = Rows("meta", _Value, key("name", Text), optional("value", JSON))


def get(db: Connection, name: str) -> Any:
    known = memory(db, "meta values")
    if name not in known:
        known[name] = _VALUES.first(db, name=name)
    return known[name].value if known[name] else None


def put(db: Connection, name: str, value: Any) -> None:
    get(db, name)
    known, row = memory(db, "meta values"), _Value(name, json.loads(json.dumps(value)))
    known[name] = _VALUES.change(db, row, value=row.value) if known[name] else _VALUES.add(db, row)
