"""Which roles may open each page of the portal and the desk, and which may post to it.

An address takes the longest entry that it begins with, and `*` stands for one part of it. A form
whose address has no entry of its own falls under /portal or /desk, where nobody may post.
"""

from typing import NamedTuple
from urllib.parse import urlsplit

from gateway.office.parties import roles
from gateway.office.parties.roles import READS_MONEY, SENDS, Role
from gateway.office.views.types import User


class Rule(NamedTuple):
    """One of the roles is enough. An administrator has all of them."""

    read: tuple[Role, ...]
    post: tuple[Role, ...] = ()


ALL, ADMINISTRATOR = (Role.VIEWER,), (Role.ADMINISTRATOR,)
TRADER, NOMINATOR = (Role.TRADER,), (Role.NOMINATOR,)
OPERATOR, ACCOUNTANT = (Role.OPERATOR,), (Role.ACCOUNTANT,)
STAFF = (Role.OPERATOR, Role.ACCOUNTANT)

RULES = {
    "/portal": Rule(read=ALL),
    "/portal/bids": Rule(read=TRADER, post=TRADER),
    "/portal/default-bids": Rule(read=TRADER, post=TRADER),
    "/portal/default-nominations": Rule(read=ALL, post=NOMINATOR),
    "/portal/invoices": Rule(read=READS_MONEY),
    "/portal/limits": Rule(read=TRADER, post=TRADER),
    "/portal/logins": Rule(read=ADMINISTRATOR, post=ADMINISTRATOR),
    "/portal/money": Rule(read=READS_MONEY),
    "/portal/notices": Rule(read=ALL, post=ALL),
    "/portal/schedule": Rule(read=ALL, post=NOMINATOR),
    "/portal/trades": Rule(read=ALL, post=TRADER),
    "/portal/upload": Rule(read=SENDS, post=SENDS),
    "/desk": Rule(read=ALL),
    "/desk/alerts": Rule(read=ALL, post=STAFF),
    "/desk/announcements": Rule(read=ALL, post=OPERATOR),
    "/desk/applications": Rule(read=OPERATOR, post=OPERATOR),
    "/desk/auctions": Rule(read=ALL, post=OPERATOR),
    "/desk/bank": Rule(read=STAFF),
    "/desk/bank/files": Rule(read=ACCOUNTANT),
    "/desk/curtail": Rule(read=ALL, post=OPERATOR),
    "/desk/deadlines": Rule(read=ALL, post=OPERATOR),
    "/desk/do/accountant": Rule(read=ACCOUNTANT, post=ACCOUNTANT),
    "/desk/do/administrator": Rule(read=ADMINISTRATOR, post=ADMINISTRATOR),
    "/desk/do/operator": Rule(read=OPERATOR, post=OPERATOR),
    "/desk/invoices": Rule(read=STAFF, post=ACCOUNTANT),
    "/desk/logins": Rule(read=ADMINISTRATOR, post=ADMINISTRATOR),
    "/desk/messages/*/file": Rule(read=STAFF),
    "/desk/outbox/*": Rule(read=STAFF, post=OPERATOR),
    "/desk/parties": Rule(read=ALL, post=OPERATOR),
    "/desk/reports": Rule(read=STAFF),
    "/desk/steps": Rule(read=STAFF, post=STAFF),
}
_LONGEST_FIRST = sorted(
    ((address.split("/"), rule) for address, rule in RULES.items()),
    key=lambda entry: (-len(entry[0]), entry[0].count("*")),
)


def rule_for(path: str) -> Rule | None:
    """The rule of a path, or None outside the portal and the desk."""
    parts = path.split("/")
    for pattern, rule in _LONGEST_FIRST:
        pairs = zip(pattern, parts, strict=False)
        if len(pattern) <= len(parts) and all(wanted in ("*", part) for wanted, part in pairs):
            return rule
    return None


def may_open(user: User | None, address: str) -> bool:
    """Whether a link is of use to this user."""
    rule = rule_for(urlsplit(address).path)
    return rule is None or user is None or roles.has(user, *rule.read)


def may_post(user: User | None, address: str) -> bool:
    """Whether a form is of use to this user."""
    rule = rule_for(urlsplit(address).path)
    return rule is None or user is None or roles.has(user, *rule.post)
