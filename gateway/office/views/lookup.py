"""Finding what an operator names."""

from typing import Any

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.office.common.step import Step
from gateway.store import journal
from gateway.store.parties import PARTIES, Party
from gateway.store.rows import Row, Rows

Record = dict[str, Any]


def find(db: Connection, rows: Rows[Row], what: str, listing: str, **key: Any) -> Row:
    found = rows.first(db, **key)
    if found is None:
        raise Refusal(f"There is no {what} {next(iter(key.values()))}. See `gateway {listing}`.")
    return found


def known_party(db: Connection, eic: str) -> Party:
    return find(db, PARTIES, "party", "party list", eic=eic)


def present(db: Connection) -> Step:
    """The office as of its last input, to read from."""
    return Step(db, journal.last_time(db), 0)
