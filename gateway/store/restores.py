"""The restores that an office has been through, and the numbers that it skips because of them.

After a backup was made, the office went on and gave out numbers that the backup does not know. So
a restored office adds to each of its counts more than it can have used meanwhile.
"""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from sqlalchemy import Connection

from gateway.store import meta

_KEY = "restores"
_HIGHEST_REVISION = 999
_ROUNDS_OF_A_HUNDRED = 8
# Nothing is announced or nominated further ahead than this.
_FURTHEST_DELIVERY = timedelta(days=2 * 366)
# Names that collide take the next second, so a burst of files runs ahead of the clock. No two
# deadlines are a multiple of this odd time apart.
_NAMES_AHEAD = timedelta(seconds=1007)


@dataclass(frozen=True)
class Restore:
    """`rounds` is 1 for a backup's first restore, 2 for the one after that, and so on.

    What is lost ends at `lost_until`. On a simulated clock nobody knows when that was.
    """

    rounds: int
    skipped_serials: int
    first_document: int
    lost_until: datetime | None


def add(db: Connection, restore: Restore) -> None:
    until = restore.lost_until.isoformat() if restore.lost_until else None
    stored = [restore.rounds, restore.skipped_serials, restore.first_document, until]
    meta.put(db, _KEY, [*(meta.get(db, _KEY) or []), stored])


def _all(db: Connection) -> list[Restore]:
    return [
        Restore(rounds, skipped, first_document, datetime.fromisoformat(until) if until else None)
        for rounds, skipped, first_document, until in meta.get(db, _KEY) or []
    ]


def has_been_restored(db: Connection) -> bool:
    return bool(_all(db))


def serial(db: Connection, count: int, year: int | None = None) -> int:
    """The number to give out for this count. A series of a later `year` skips nothing."""
    for each in _all(db):
        # Two hours on, it is New Year in the market's time if it is anywhere near.
        if not (year and each.lost_until) or year <= (each.lost_until + timedelta(hours=2)).year:
            count += each.skipped_serials
    return count


def first_document(db: Connection) -> int:
    """The lowest number that a party's next document may have."""
    return max((each.first_document for each in _all(db)), default=1)


def revision(db: Connection, count: int, delivery: date) -> int:
    """The revision to give out for this count, of a document about that day of delivery.

    A revision has three digits. So the first eight rounds add 100 each, and later ones only 20.
    """
    rounds = 0
    for each in _all(db):
        if each.lost_until is None or delivery <= (each.lost_until + _FURTHEST_DELIVERY).date():
            rounds += each.rounds
    large = min(rounds, _ROUNDS_OF_A_HUNDRED)
    return min(count + 100 * large + 20 * (rounds - large), _HIGHEST_REVISION)


def time_in_name(db: Connection, at: datetime) -> datetime:
    """The time for a file's name. A gate that is run again must not repeat its files' names."""
    for each in _all(db):
        if each.lost_until is None:
            at += each.rounds * _NAMES_AHEAD
        else:
            at = max(at, each.lost_until + each.rounds * _NAMES_AHEAD)
    return at
