"""The website's logins and API tokens."""

from sqlalchemy import Connection

from gateway.office.parties import logins, roles
from gateway.office.views.lookup import Record
from gateway.store.logins import USERS, Token, User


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


def tokens_for(db: Connection, user: User) -> list[tuple[Token, list[str]]]:
    """The party's API tokens that this login may see and revoke, each with its present roles.

    Those are all that can do no more than the login itself. The oldest come first.
    """
    assert user.party is not None, "only a party's login has a token"
    own, found = roles.implied(user.party, user.roles), []
    for token in logins.tokens_of(db, user.party):
        held = logins.roles_of_token(logins.named(db, token.login), token)
        may_do = [role for role in held if role != roles.Role.ADMINISTRATOR]
        if all(role in own for role in may_do):
            found.append((token, may_do))
    return found
