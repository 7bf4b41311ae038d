"""Who may manage which login, and what must stay when roles change or a login goes.

`by` is the administrator who acts on the website, or None on the command line.
"""

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.office.parties import logins, roles
from gateway.office.parties.roles import Role
from gateway.store.logins import USERS, User

MOST_OF_A_PARTY = 200


def is_managed_by(by: User, party: str | None) -> bool:
    """A party's administrator manages that party's logins, and the office's manages all."""
    return roles.has(by, Role.ADMINISTRATOR) and by.party in (None, party)


def _still_manages(db: Connection, by: User, party: str | None) -> bool:
    now = USERS.first(db, login=by.login, password=by.password, disabled=False)
    return now is not None and is_managed_by(now, party)


def managed(db: Connection, by: User | None, login: str) -> User:
    """The login of this name. Another party's is refused in the same words as an unknown one."""
    if by is None:
        return logins.named(db, login)
    user = USERS.first(db, login=login)
    if user is None or not _still_manages(db, by, user.party):
        raise Refusal(f"You manage no login {login}.")
    return user


def check_new(db: Connection, by: User | None, login: str, party: str | None) -> None:
    """Refuse a login that this administrator may not make."""
    if by is None:
        return
    if not _still_manages(db, by, party):
        raise Refusal("You do not manage the logins of that party.")
    if USERS.first(db, login=login):
        raise Refusal(f"The login {login} is taken. Choose another, such as a mail address.")
    if party and USERS.count(db, party=party) >= MOST_OF_A_PARTY:
        raise Refusal(f"A party has at most {MOST_OF_A_PARTY} logins. Remove one first.")


def refuse_own(by: User | None, user: User, verb: str) -> None:
    """Nobody resets or disables their own login: that could lock the last administrator out."""
    if by and by.login == user.login:
        raise Refusal(f"You cannot {verb} your own login. Ask another administrator.")


def _keep_an_administrator(db: Connection, leaving: User) -> None:
    active = USERS.all(db, party=leaving.party, disabled=False)
    if [user.login for user in active if Role.ADMINISTRATOR in user.roles] == [leaving.login]:
        raise Refusal(
            f"{leaving.login} is the last administrator of {leaving.party or 'the office'}. "
            "Make another login an administrator first."
        )


def set_roles(db: Connection, user: User, names: tuple[str, ...]) -> None:
    """Replace a login's roles. That holds at once, also for its open sessions and its tokens."""
    if Role.ADMINISTRATOR not in names:
        _keep_an_administrator(db, user)
    USERS.change(db, user, roles=roles.checked(user.party, names))


def remove(db: Connection, user: User) -> None:
    """Delete a login with its sessions and tokens. What it has sent keeps its name."""
    _keep_an_administrator(db, user)
    USERS.remove(db, logins.reset(db, user.login, None))
