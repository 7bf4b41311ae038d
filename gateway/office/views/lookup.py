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
    """Find a row by its key, or refuse and name the command that lists such rows."""
    found = rows.first(db, **key)
    if found is None:
        (name,) = key.values()
        raise Refusal(f"There is no {what} {name}. See `gateway {listing}`.")
    return found


def known_party(db: Connection, eic: str) -> Party:
    """The party with this EIC. An unknown EIC is refused."""
    return find(db, PARTIES, "party", "party list", eic=eic)


def present(db: Connection) -> Step:
    """A step at the time of the office's last input, for reading only."""
    return Step(db, journal.last_time(db), 0)
