"""Which of its party's notices each login has read. This is no business of the journal."""

from collections.abc import Collection

from sqlalchemy import Connection, select

from gateway.documents.messages import Kind
from gateway.store.logins import READ_MARKS, ReadMark, User
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.rows import Where

# Besides notices proper, these rights documents come unasked: curtailments, and news of a transfer.
_TAGS = ("CUR", "TRN")


def is_notice(outgoing: Outgoing) -> bool:
    """Whether a document is one that counts as unread until its page is opened."""
    return outgoing.kind == Kind.NOTICE or any(f"_{tag}_" in outgoing.name for tag in _TAGS)


def unread_by(user: User) -> list[Where]:
    """The conditions for the notices to a login's party that this login has not read."""
    notice = OUTBOX.c.kind == Kind.NOTICE
    for tag in _TAGS:
        notice |= OUTBOX.c.name.contains(f"_{tag}_", autoescape=True)
    marked = select(READ_MARKS.c.document).filter_by(login=user.login)
    return [OUTBOX.c.party == user.party, notice, OUTBOX.c.number.not_in(marked)]


def unread_among(db: Connection, user: User, documents: Collection[Outgoing]) -> set[int]:
    """The numbers of those documents that are unread notices."""
    numbers = {each.number for each in documents if is_notice(each)}
    marks = READ_MARKS.all(db, READ_MARKS.c.document.in_(numbers), login=user.login)
    return numbers - {mark.document for mark in marks}


def mark(db: Connection, user: User, first: int, last: int) -> None:
    """Mark the notices with these numbers and all between as read."""
    within = OUTBOX.c.number.between(first, last)
    numbers = db.scalars(select(OUTBOX.c.number).where(*unread_by(user), within))
    READ_MARKS.add_all(db, [ReadMark(user.login, number) for number in numbers])
