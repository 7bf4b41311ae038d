"""Who may use the website. None of it is in the journal, and no secret is kept but as a hash.

The exception is the TOTP key, which has to be known. Times here are the wall clock's, in seconds.
"""

from dataclasses import dataclass

from sqlalchemy import BigInteger, Boolean, ForeignKey, Index, Integer, Text

from gateway.store.columns import TEXTS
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
    roles: tuple[str, ...] = ()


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
    required("roles", TEXTS),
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
    """It has those of its `roles` that its login has at the time."""

    digest: str
    login: str
    label: str
    created: int
    roles: tuple[str, ...]


TOKENS = Rows(
    "tokens",
    Token,
    key("digest", Text),
    required("login", Text, ForeignKey("users.login")),
    required("label", Text),
    required("created", BigInteger),
    required("roles", TEXTS),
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


@dataclass(frozen=True, kw_only=True)
class Application:
    """What a newcomer has entered on the public site. Nothing of it is proven.

    `digest` is that of the secret in its link. `state` is "waiting", "taken-up" or "refused", and
    `login` is the one that was made through the link.
    """

    id: int
    digest: str
    eic: str
    name: str
    contact: str
    email: str
    rulebooks: tuple[str, ...]
    note: str
    address: str
    created: int
    state: str = "waiting"
    decided: int | None = None
    reason: str | None = None
    login: str | None = None


APPLICATIONS = Rows(
    "applications",
    Application,
    key("id", Integer),
    required("digest", Text),
    required("eic", Text),
    required("name", Text),
    required("contact", Text),
    required("email", Text),
    required("rulebooks", TEXTS),
    required("note", Text),
    required("address", Text),
    required("created", BigInteger),
    required("state", Text),
    optional("decided", BigInteger),
    optional("reason", Text),
    optional("login", Text),
    Index(None, "digest"),
)


@dataclass(frozen=True)
class ReadMark:
    """A login has read the document with this number among those to its party."""

    login: str
    document: int


READ_MARKS = Rows(
    "read_marks", ReadMark, key("login", Text, ForeignKey("users.login")), key("document", Integer)
)
PRIVATE = {
    rows.table.name for rows in (USERS, SESSIONS, TOKENS, ATTEMPTS, APPLICATIONS, READ_MARKS)
}
