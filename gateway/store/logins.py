"""Who may use the website. None of it is in the journal, and no secret is kept but as a hash.

The exception is the TOTP key, which has to be known. Times here are the wall clock's, in seconds.
"""

from dataclasses import dataclass

from sqlalchemy import BigInteger, Boolean, ForeignKey, Index, Integer, Text

from gateway.store.rows import Rows, key, optional, required


@dataclass(frozen=True, kw_only=True)
class User:
    """One without a `party` is an operator. `totp_step` is the last 30 seconds that were used."""

    login: str
    party: str | None
    password: str
    provisional: bool = False
    disabled: bool = False
    totp: str | None = None
    totp_step: int = 0
    last_address: str | None = None


USERS = Rows(
    "users",
    User,
    key("login", Text),
    optional("party", Text, ForeignKey("parties.eic")),
    required("password", Text),
    required("provisional", Boolean),
    required("disabled", Boolean),
    optional("totp", Text),
    required("totp_step", BigInteger),
    optional("last_address", Text),
)


@dataclass(frozen=True)
class Session:
    digest: str
    login: str
    csrf: str
    started: int
    seen: int


SESSIONS = Rows(
    "sessions",
    Session,
    key("digest", Text),
    required("login", Text, ForeignKey("users.login")),
    required("csrf", Text),
    required("started", BigInteger),
    required("seen", BigInteger),
)


@dataclass(frozen=True)
class Token:
    digest: str
    login: str
    label: str
    created: int


TOKENS = Rows(
    "tokens",
    Token,
    key("digest", Text),
    required("login", Text, ForeignKey("users.login")),
    required("label", Text),
    required("created", BigInteger),
)


@dataclass(frozen=True)
class Attempt:
    """A login that has not succeeded, or not yet."""

    id: int
    login: str
    address: str
    at: int


ATTEMPTS = Rows(
    "attempts",
    Attempt,
    key("id", Integer),
    required("login", Text),
    required("address", Text),
    required("at", BigInteger),
    Index(None, "login"),
    Index(None, "address"),
)
PRIVATE = {rows.table.name for rows in (USERS, SESSIONS, TOKENS, ATTEMPTS)}
