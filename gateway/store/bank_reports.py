"""Which of the banks' files the office has seen, and in which of them each payment stood."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import Boolean, Connection, Date, ForeignKey, Integer, Text

from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class Sighting:
    """How one `form` of camt message, such as "053", has reported a bank line.

    `page` is the page's number. If the bank numbers none, it is `from` and the opening balance.
    """

    line: int
    form: str
    statement: str
    page: str
    entry: str
    identified: bool


SIGHTINGS = Rows(
    "bank_sightings",
    Sighting,
    key("line", Integer, ForeignKey("bank_lines.id")),
    key("form", Text),
    required("statement", Text),
    required("page", Text),
    required("entry", Text),
    required("identified", Boolean),
)


@dataclass(frozen=True, kw_only=True)
class StatementPage:
    """A page of a statement (camt.053). `until` is set once all its statement's pages are in."""

    book: str
    statement: str
    page: int
    last: bool
    day: date
    until: date | None = None


STATEMENT_PAGES = Rows(
    "bank_statement_pages",
    StatementPage,
    key("book", Text, ForeignKey("parties.eic")),
    key("statement", Text),
    key("page", Integer),
    required("last", Boolean),
    required("day", Date),
    optional("until", Date),
)


def covered_until(db: Connection, book: str) -> date | None:
    """The last day that a whole statement of a TSO's account has covered, if any has."""
    until = STATEMENT_PAGES.c.until
    latest = STATEMENT_PAGES.first(db, until.is_not(None), order=(until.desc(),), book=book)
    return latest.until if latest else None
