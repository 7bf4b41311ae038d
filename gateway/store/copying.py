"""Copying every row from one database into another, of either kind."""

from sqlalchemy import Connection, column, select, table
from sqlalchemy.types import TypeDecorator

from gateway.store import statements
from gateway.store.rows import METADATA


def copy_all(source: Connection, target: Connection) -> int:
    """As they are stored, without reading them into the market's types. Returns how many."""
    count = 0
    for declared in METADATA.sorted_tables:
        kinds = (c.type.impl if isinstance(c.type, TypeDecorator) else c.type for c in declared.c)
        plain = table(declared.name, *map(column, declared.c.keys(), kinds))
        at_once = 20 if declared.name == "blobs" else 2000
        rows = source.execute(select(plain), execution_options={"yield_per": at_once})
        for part in rows.mappings().partitions():
            target.execute(plain.insert(), list(map(dict, part)))
            count += len(part)
    statements.forget(target)
    return count
