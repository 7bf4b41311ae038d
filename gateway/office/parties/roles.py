"""The roles of logins and API tokens, and which documents each role may send."""

from collections.abc import Iterable
from enum import StrEnum

from gateway.documents.messages import Kind
from gateway.errors import Refusal
from gateway.store.logins import User


class Role(StrEnum):
    ADMINISTRATOR = "administrator"
    TRADER = "trader"
    NOMINATOR = "nominator"
    FINANCE = "finance"
    OPERATOR = "operator"
    ACCOUNTANT = "accountant"
    VIEWER = "viewer"


OF_PARTIES = {
    Role.ADMINISTRATOR: "manages the company's logins, and has every other role",
    Role.TRADER: "bids, transfers and resells; reads sealed bids, cover and invoices",
    Role.NOMINATOR: "sends schedules",
    Role.FINANCE: "reads cover, invoices and statements",
    Role.VIEWER: "reads results, rights and schedules",
}
OF_OPERATORS = {
    Role.ADMINISTRATOR: "manages all logins, and has every other role",
    Role.OPERATOR: "runs parties, auctions, schedules, curtailments and delivery",
    Role.ACCOUNTANT: "runs invoices, payments and collateral",
    Role.VIEWER: "reads the desk, but for invoices and files",
}
# Who may send each kind of document that the office takes. A capacity document is a TSO's.
SENDERS = {
    Kind.BID: (Role.TRADER,),
    Kind.RIGHTS: (Role.TRADER,),
    Kind.SCHEDULE: (Role.NOMINATOR,),
    Kind.CAPACITY: (Role.TRADER, Role.NOMINATOR),
    Kind.STATUS_REQUEST: (Role.TRADER, Role.NOMINATOR),
}
SENDS = (Role.TRADER, Role.NOMINATOR)
READS_MONEY = (Role.TRADER, Role.FINANCE)


def possible(party: str | None) -> dict[Role, str]:
    """The roles that a party's login or else an operator's can have, each with what it does."""
    return OF_PARTIES if party else OF_OPERATORS


def usual(party: str | None) -> tuple[str, ...]:
    """The roles of a login that is made without any: all the work, but not managing logins."""
    if party:
        return checked(party, (Role.TRADER, Role.NOMINATOR, Role.FINANCE))
    return checked(party, (Role.OPERATOR, Role.ACCOUNTANT))


def checked(party: str | None, names: Iterable[str]) -> tuple[str, ...]:
    """These roles in their usual order. None at all, or one of the other side, is refused."""
    wanted, known = set(names), possible(party)
    whose = "a party's login" if party else "an operator's login"
    for name in sorted(wanted):
        if name not in known:
            raise Refusal(f"{name!r} is no role of {whose}. The roles are {', '.join(known)}.")
    if not wanted:
        raise Refusal(f"Choose at least one role of {', '.join(known)}.")
    return tuple(role.value for role in known if role in wanted)


def implied(party: str | None, names: Iterable[str]) -> tuple[str, ...]:
    """These roles with all that they include. Everyone is a viewer, and an administrator is all."""
    held = {*names, Role.VIEWER}
    return tuple(r.value for r in possible(party) if r in held or Role.ADMINISTRATOR in held)


def has(user: User, *any_of: Role) -> bool:
    """Whether a login or token has one of these roles, or one that includes it."""
    return not set(implied(user.party, user.roles)).isdisjoint(any_of)


def barred_kinds(user: User) -> tuple[str, ...]:
    """The kinds of document that a login or token may not send."""
    return tuple(kind.value for kind, senders in SENDERS.items() if not has(user, *senders))


def lacking(any_of: Iterable[Role]) -> str:
    """Why something is refused to one who has none of these roles."""
    return f"This needs the role {' or '.join(any_of)}. Your administrator can give it to you."
