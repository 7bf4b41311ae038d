"""The office's announcements, the newest first."""

from sqlalchemy import Connection

from gateway.store.announcements import ANNOUNCEMENTS, Announcement

_NEWEST_FIRST = (ANNOUNCEMENTS.c.id.desc(),)


def standing(db: Connection, most: int) -> list[Announcement]:
    """The announcements that have not been withdrawn."""
    return ANNOUNCEMENTS.all(db, withdrawn=False, order=_NEWEST_FIRST, limit=most)


def including_withdrawn(db: Connection, most: int) -> list[Announcement]:
    """All announcements, for the operator."""
    return ANNOUNCEMENTS.all(db, order=_NEWEST_FIRST, limit=most)
