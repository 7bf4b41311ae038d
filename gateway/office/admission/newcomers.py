"""Applications from the public site, until the operator takes them up and the newcomer logs in.

Anyone can write any EIC into the form. So an application touches the register only through the
operator, and is answered alike whether or not its EIC is a party already.
"""

import ipaddress
import secrets
import time
from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256

from sqlalchemy import Connection

from gateway.errors import Refusal
from gateway.store import alerts
from gateway.store.logins import APPLICATIONS, USERS, Application
from gateway.store.parties import ADMISSIONS, PARTIES, Standing

WAITING, TAKEN_UP, REFUSED = "waiting", "taken-up", "refused"
MOST_IN_A_DAY_FROM_ONE_ADDRESS = 3
MOST_WAITING = 200
KEPT_DAYS = 180
_DAY = 86_400
_ALERT = "applications"


class TooMany(Refusal):
    pass


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()


def reference(application: Application) -> str:
    """What an applicant quotes to the office. It does not lead to the link."""
    return application.digest[:10].upper()


def network_of(address: str) -> str:
    """An IPv6 address counts as its /64, since one connection has all of those."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))


def refuse_a_flood(db: Connection, address: str) -> None:
    """Raise `TooMany` if this address, or everyone together, has applied too often."""
    recent = APPLICATIONS.c.created > time.time() - _DAY
    if (
        APPLICATIONS.count(db, recent, address=network_of(address))
        >= MOST_IN_A_DAY_FROM_ONE_ADDRESS
    ):
        raise TooMany("Too many applications have come from your address. Try again tomorrow.")
    if APPLICATIONS.count(db, state=WAITING) >= MOST_WAITING:
        raise TooMany("Too many applications are waiting. Contact the office, or try again later.")


def submit(
    db: Connection,
    at: datetime,
    address: str,
    *,
    eic: str,
    name: str,
    contact: str,
    email: str,
    rulebooks: Sequence[str],
    note: str,
) -> str:
    """Store an application and alert the operator. Returns the secret for the applicant's link."""
    refuse_a_flood(db, address)
    now, secret = int(time.time()), secrets.token_urlsafe(32)
    application = Application(
        id=APPLICATIONS.next(db),
        digest=_digest(secret),
        eic=eic,
        name=name,
        contact=contact,
        email=email,
        rulebooks=tuple(rulebooks),
        note=note,
        address=network_of(address),
        created=now,
    )
    APPLICATIONS.add(db, application)
    db.execute(APPLICATIONS.table.delete().where(APPLICATIONS.c.decided < now - KEPT_DAYS * _DAY))
    alerts.alert(db, at, _ALERT, "A newcomer has applied. See Applications at the desk.")
    return secret


def by_link(db: Connection, secret: str) -> Application | None:
    """The application of a link, unless it was decided too long ago."""
    found = APPLICATIONS.first(db, digest=_digest(secret))
    if found and found.decided and found.decided < time.time() - KEPT_DAYS * _DAY:
        return None
    return found


def numbered(db: Connection, number: int) -> Application | None:
    return APPLICATIONS.first(db, id=number)


def listed(db: Connection, window: range, *, waiting: bool) -> list[Application]:
    """A page of the waiting applications, oldest first, or of the decided ones, newest first."""
    c = APPLICATIONS.c
    if waiting:
        return APPLICATIONS.page(db, order=(c.id,), window=window, state=WAITING)
    return APPLICATIONS.page(db, c.state != WAITING, order=(c.id.desc(),), window=window)


def count_for_same_eic(db: Connection, application: Application) -> int:
    """How many other applications name this EIC. At most one of them all can be genuine."""
    return APPLICATIONS.count(db, eic=application.eic) - 1


def _decide(db: Connection, number: int, state: str, reason: str | None = None) -> Application:
    found = APPLICATIONS.first(db, id=number, state=WAITING)
    if found is None:
        raise Refusal("This application has been decided already.")
    APPLICATIONS.change(db, found, state=state, reason=reason, decided=int(time.time()))
    if not APPLICATIONS.count(db, state=WAITING):
        alerts.resolve(db, _ALERT)
    return found


def take_up(db: Connection, number: int) -> None:
    """Bind an application to the party that the same transaction is about to add."""
    found = _decide(db, number, TAKEN_UP)
    if PARTIES.first(db, eic=found.eic):
        raise Refusal(
            f"{found.eic} is a party already, and this applicant may be a stranger to it. "
            "Refuse the application, and ask the party at its registered address."
        )


def turn_down(db: Connection, number: int, reason: str, *, whole_address: bool) -> None:
    """Refuse a waiting application; with `whole_address` also all others from where it came."""
    found = _decide(db, number, REFUSED, reason)
    if whole_address:
        for other in APPLICATIONS.all(db, state=WAITING, address=found.address):
            _decide(db, other.id, REFUSED, reason)


def is_handed_over(db: Connection, application: Application) -> bool:
    """Whether the new party has had a login. From then on the link shows and gives nothing."""
    if application.state != TAKEN_UP:
        return False
    return application.login is not None or USERS.first(db, party=application.eic) is not None


def may_make_login(db: Connection, application: Application) -> bool:
    """Whether the applicant is admitted on some border, and has yet to make its first login."""
    if application.state != TAKEN_UP or is_handed_over(db, application):
        return False
    admitted = ADMISSIONS.first(db, party=application.eic, standing=Standing.ADMITTED)
    return admitted is not None or PARTIES.one(db, eic=application.eic).admitted


def use_link(db: Connection, secret: str, login: str) -> None:
    """Spend a link on the first login, which the same transaction is about to make."""
    found = by_link(db, secret)
    if found is None or not may_make_login(db, found):
        raise Refusal("This link gives no login. Ask the office for one.")
    if USERS.first(db, login=login):
        raise Refusal(f"The login {login} is taken. Choose another, such as a mail address.")
    APPLICATIONS.change(db, found, login=login)
