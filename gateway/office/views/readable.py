"""Which of its party's messages and documents a login or token may read, by its roles.

Bids are for traders, and money is for traders and finance. That a file exists is no secret.
"""

from sqlalchemy import Connection

from gateway.documents.messages import Kind
from gateway.documents.read import read
from gateway.office.auctions import sealing
from gateway.office.parties import roles
from gateway.office.parties.roles import Role
from gateway.store import blobs
from gateway.store.logins import User
from gateway.store.messages import MESSAGES, Message
from gateway.store.outbox import Outgoing
from gateway.store.parties import Standing

# The notices that state neither a bid nor an amount. A new topic is withheld until it is named.
_FOR_ALL = {
    *Standing,
    "above-limit",
    "auction-delayed",
    "balance-group",
    "default-nomination-ended",
    "default-nomination-not-used",
    "default-nomination-set",
    "default-nomination-used",
    "journal-head",
    "login",
    "membership",
    "partnership",
    "registration",
    "reminder",
    "requirements",
    "right-blocked",
    "transfer",
}
_ON_BIDS = ("bid", "default-bid", "contest")


def may_read_message(db: Connection, user: User, message: Message) -> bool:
    """Whether the file, the faults and the note of a message are for this user to read."""
    if message.party != user.party:
        return False
    if roles.has(user, Role.TRADER):
        return True
    # What one has sent without the right to bid holds no bid of the party's.
    if message.origin == user.login and message.bars(Kind.BID):
        return True
    return message.kind != Kind.BID and not sealing.sealed_by(db, message)


def may_read_document(db: Connection, user: User, outgoing: Outgoing) -> bool:
    """Whether a document that the office has sent is for this user to read."""
    if outgoing.party != user.party:
        return False
    if roles.has(user, Role.TRADER):
        return True
    if outgoing.sealed_by:
        return False
    if outgoing.kind == Kind.ACKNOWLEDGEMENT and outgoing.message is not None:
        return may_read_message(db, user, MESSAGES.one(db, id=outgoing.message))
    if outgoing.kind == Kind.INVOICE:
        return roles.has(user, *roles.READS_MONEY)
    if outgoing.kind == Kind.NOTICE:
        document = read(blobs.get(db, outgoing.sha), None).document
        return may_read_notice(user, document.notice.topic if document and document.notice else "")
    return True


def may_read_notice(user: User, topic: str) -> bool:
    """Whether the notices on this topic are for this user to read."""
    if topic.startswith(_ON_BIDS):
        return roles.has(user, Role.TRADER)
    for_all = topic in _FOR_ALL or topic.startswith("default-nomination")
    return for_all or roles.has(user, *roles.READS_MONEY)
