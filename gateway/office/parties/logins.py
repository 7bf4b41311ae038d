"""Personal logins: passwords, second factors, throttling, sessions and API tokens."""

import hmac
import re
import secrets
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from hashlib import sha256

import pyotp
from argon2 import PasswordHasher
from argon2.exceptions import VerificationError
from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.office.parties import roles
from gateway.store.database import Database
from gateway.store.logins import ATTEMPTS, SESSIONS, TOKENS, USERS, Attempt, Session, Token, User
from gateway.store.parties import known

SHORTEST_PASSWORD = 12
IDLE_SECONDS = 2 * 3600
SESSION_SECONDS = 12 * 3600
WINDOW_SECONDS = 15 * 60
# Failures within the window: of one login from one address, of one address, and of one login
_PER_PAIR, _PER_ADDRESS, _PER_LOGIN = 5, 50, 50
# Argon2id with 19 MiB and two passes, and at most two at a time
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_HASHING = threading.Semaphore(2)


class Throttled(Refusal):
    pass


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def hashed(password: str) -> str:
    """The hash of a new password, if the password is strong enough."""
    if not SHORTEST_PASSWORD <= len(password) <= 200 or len(set(password)) < 5:
        raise Refusal(f"A password has {SHORTEST_PASSWORD} to 200 characters, of at least 5 kinds.")
    with _HASHING:
        return _HASHER.hash(password)


def random_password() -> str:
    """Twenty characters in four groups, without those that look alike."""
    letters = "abcdefghijkmnpqrstuvwxyz23456789"
    return "-".join("".join(secrets.choice(letters) for _ in range(5)) for _ in range(4))


def add(
    db: Connection,
    login: str,
    party: str | None,
    password: str,
    *,
    provisional: bool,
    with_roles: Iterable[str] | None = None,
) -> User:
    """Make a login. `password` is the hash; a provisional one must be changed at first use."""
    if not re.fullmatch(r"[a-z0-9][a-z0-9._@+-]{1,99}", login):
        raise Refusal("A login has 2 to 100 letters, digits and . _ @ + -, such as a mail address.")
    if USERS.first(db, login=login):
        raise Refusal(
            f"The login {login} exists. Give it a new password with `gateway user reset`."
        )
    owner = known(db, party).eic if party else None
    given = roles.usual(owner) if with_roles is None else roles.checked(owner, with_roles)
    user = User(login=login, party=owner, password=password, provisional=provisional, roles=given)
    return USERS.add(db, user)


def named(db: Connection, login: str) -> User:
    """The login that an operator has named."""
    user = USERS.first(db, login=login)
    if user is None:
        raise Refusal(f"There is no login {login}. See `gateway user list`.")
    return user


def reset(db: Connection, login: str, password: str | None, *, provisional: bool = True) -> User:
    """Give a login a new password hash, or without one disable it.

    Its sessions, tokens and second factor end.
    """
    user = named(db, login)
    for rows in (SESSIONS, TOKENS, ATTEMPTS):
        db.execute(rows.table.delete().filter_by(login=login))
    if password is None:
        return USERS.change(db, user, disabled=True)
    return USERS.change(
        db, user, password=password, provisional=provisional, disabled=False, totp=None
    )


def change_password(db: Connection, session: Session, password: str) -> None:
    """Store the hash of a user's own new password. The login's other sessions and its tokens end.

    Whoever knew the old password may have made them.
    """
    db.execute(TOKENS.table.delete().filter_by(login=session.login))
    USERS.change(db, named(db, session.login), password=password, provisional=False)
    others = SESSIONS.c.digest != session.digest
    db.execute(SESSIONS.table.delete().filter_by(login=session.login).where(others))


def set_second_factor(db: Connection, user: User, key: str | None, used_step: int) -> None:
    """Give a login this TOTP key, or none. No code up to `used_step` is accepted again."""
    USERS.change(db, user, totp=key, totp_step=used_step)


def totp_step(key: str, code: str, after: int = 0) -> int | None:
    """The 30-second step for which a second factor's code holds, if any.

    That is the present step or a neighbour. It must come `after` the step that was last used.
    """
    now = int(time.time()) // 30
    given = code.replace(" ", "").encode(errors="replace")
    totp = pyotp.TOTP(key)
    for step in (now, now - 1, now + 1):
        if step > after and hmac.compare_digest(totp.generate_otp(step).encode(), given):
            return step
    return None


@cache
def _decoy() -> str:
    """A hash to check for an unknown login, so that it takes as long as a known one."""
    return hashed(random_password())


def _is_throttled(db: Connection, login: str, address: str, user: User | None) -> bool:
    """Whether there were too many failed attempts of late.

    Strangers cannot lock a person out of the address from which they last logged in.
    """
    recent = ATTEMPTS.c.at > time.time() - WINDOW_SECONDS
    of_login = ATTEMPTS.all(db, recent, login=login)
    if sum(each.address == address for each in of_login) >= _PER_PAIR:
        return True
    if user and user.last_address == address:
        return False
    return (
        len(of_login) >= _PER_LOGIN
        or len(ATTEMPTS.all(db, recent, address=address)) >= _PER_ADDRESS
    )


def _unless_throttled(db: Connection, login: str, address: str) -> User | None:
    """The user of this login, if there is one. Raises `Throttled` after too many attempts."""
    user = USERS.first(db, login=login)
    if _is_throttled(db, login, address, user):
        raise Throttled(f"Too many attempts. Try again in {WINDOW_SECONDS // 60} minutes.")
    return user


def _count_attempt(database: Database, login: str, address: str) -> User | None:
    """Count an attempt before it is checked, so that guesses cannot run side by side."""
    now = int(time.time())
    with database.reading() as db:  # a flood never reaches the write lock
        _unless_throttled(db, login, address)
    with database.writing() as db:
        user = _unless_throttled(db, login, address)
        db.execute(ATTEMPTS.table.delete().where(ATTEMPTS.c.at <= now - WINDOW_SECONDS))
        ATTEMPTS.add(db, Attempt(ATTEMPTS.next(db), login, address, now))
    return user


def prove(database: Database, login: str, password: str, code: str | None, address: str) -> User:
    """The user whom a login, a password and a second factor's code prove.

    A refusal never says which part was wrong. With `code` None, no second factor is asked.
    """
    login = login.strip().lower()[:100]
    user = _count_attempt(database, login, address)
    stored = user.password if user else _decoy()
    right = False
    with _HASHING, suppress(VerificationError):
        right = _HASHER.verify(stored, password[:200].encode(errors="replace"))
    with database.writing() as db:
        user = USERS.first(db, login=login, password=stored, disabled=False) if right else None
        step = user.totp_step if user else None
        if user and user.totp and code is not None:
            step = totp_step(user.totp, code, user.totp_step)
        if user and step is not None:
            db.execute(ATTEMPTS.table.delete().filter_by(login=login, address=address))
            return USERS.change(db, user, totp_step=step, last_address=address)
    raise Refusal("The login, the password or the code is wrong.")


def _refuse_if_password_changed(db: Connection, user: User) -> None:
    """A request that was under way during a change of password must not outlive that change."""
    if USERS.first(db, login=user.login, password=user.password, disabled=False) is None:
        raise Refusal("The password has just been changed. Log in again.")


def open_session(db: Connection, user: User) -> str:
    """Start a session, and return the secret for its cookie."""
    _refuse_if_password_changed(db, user)
    secret = secrets.token_urlsafe(32)
    now = int(time.time())
    db.execute(SESSIONS.table.delete().where(SESSIONS.c.started < now - SESSION_SECONDS))
    SESSIONS.add(db, Session(_digest(secret), user.login, secrets.token_urlsafe(32), now, now))
    return secret


def close_session(db: Connection, session: Session) -> None:
    """Log out: end this session, and leave the login's others."""
    SESSIONS.remove(db, session)


def session_of(
    database: Database, secret: str, *, active: bool = True
) -> tuple[User, Session] | None:
    """The user and the session of a cookie's secret, unless the session has ended.

    Only an `active` request, which a person has made, keeps the session from ending as idle.
    """
    now = int(time.time())
    with database.reading() as db:
        session = SESSIONS.first(db, digest=_digest(secret))
        if session is None:
            return None
        user = named(db, session.login)
    if user.disabled or now > min(session.started + SESSION_SECONDS, session.seen + IDLE_SECONDS):
        return None
    if active and now > session.seen + 600:
        with suppress(OSError), database.writing(durable=False) as db:
            SESSIONS.change(db, session, seen=now)
    return user, session


def issue_token(db: Connection, user: User, label: str, with_roles: Iterable[str] = ()) -> str:
    """Make an API token with some of its login's roles, or else with all of them.

    Only its digest is kept, so it can be shown just this once.
    """
    _refuse_if_password_changed(db, user)
    given = roles.checked(user.party, tuple(with_roles) or user.roles)
    for role in given:
        if role not in roles.implied(user.party, user.roles):
            raise Refusal(f"A token cannot have the role {role}, since its login has not.")
    secret = f"tl_{secrets.token_urlsafe(32)}"
    TOKENS.add(db, Token(_digest(secret), user.login, label, int(time.time()), given))
    return secret


def tokens_of(db: Connection, party: str) -> list[Token]:
    """The API tokens of all a party's logins."""
    logins = [user.login for user in USERS.all(db, party=party)]
    return TOKENS.all(db, TOKENS.c.login.in_(logins), order=(TOKENS.c.created,))


def bearer_of(db: Connection, secret: str) -> User | None:
    """The user whom an API token belongs to, with the token's roles, unless it is disabled."""
    token = TOKENS.first(db, digest=_digest(secret))
    user = USERS.first(db, login=token.login, disabled=False) if token else None
    return replace(user, roles=roles_of_token(user, token)) if user and token else None


def roles_of_token(owner: User, token: Token) -> tuple[str, ...]:
    """What a token may do now: never more than its login, which may have lost a role since."""
    of_login = roles.implied(owner.party, owner.roles)
    return tuple(role for role in roles.implied(owner.party, token.roles) if role in of_login)


def revoke_token(db: Connection, token: Token) -> None:
    """End an API token at once."""
    TOKENS.remove(db, token)
