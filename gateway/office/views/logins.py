"""The website's logins and API tokens."""

from sqlalchemy import Connection

from gateway.office.parties import logins
from gateway.office.views.lookup import Record
from gateway.store.logins import USERS, Token


def users(db: Connection, eic: str | None = None) -> list[Record]:
    """All logins, or those of one party."""
    found = USERS.all(db, party=eic) if eic else USERS.all(db)
    return [
        {
            "login": user.login,
            "party": user.party,
            "role": "participant" if user.party else "operator",
            "roles": list(user.roles),
            "second_factor": user.totp is not None,
            "disabled": user.disabled,
        }
        for user in found
    ]


def party_of(db: Connection, login: str) -> str | None:
    """The EIC of a login's party, or None for an operator. An unknown login is refused."""
    return logins.named(db, login).party


def tokens(db: Connection, eic: str) -> list[Token]:
    """The API tokens that a party's logins have made, the oldest first."""
    return logins.tokens_of(db, eic)
