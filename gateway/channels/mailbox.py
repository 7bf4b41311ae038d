"""Mail in: one round of reading the office's mailbox, from where the last round has ended."""

import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from typing import Any, Self

from imapclient.exceptions import IMAPClientError

from gateway.channels.imap import Folder, Mail, MailRefused, Throttled

_FINGERPRINTS_KEPT = 20
_MOST_UNFLAGGED = 1000
_LOGINS_IN_A_ROUND = 3


@dataclass
class Cursor:
    """How far the folder has been read.

    A server may give a UID to another mail without saying so, as when a mailbox is made anew. So
    `taken` has the fingerprints of the newest mails that were taken, by UID, and a UID counts as
    read only while its mail is still that one. Reading a mail twice does no harm.

    `unfetched` says since which `time.time()` a mail has failed, in the order of the next tries.
    """

    validity: int = 0
    taken: dict[int, str] = field(default_factory=dict)
    unfetched: dict[int, float] = field(default_factory=dict)
    unflagged: list[int] = field(default_factory=list)

    @property
    def last(self) -> int:
        return max(self.taken, default=0)

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        if stored is None:
            return cls()
        if isinstance(stored, list):  # stored format 0005 and earlier have no fingerprints
            validity, last, *rest = stored
            stored = {"validity": validity, "taken": {last: ""} if last else {}}
            stored["unfetched"] = rest[0] if rest else {}
        return cls(
            stored["validity"],
            {int(uid): fingerprint for uid, fingerprint in stored["taken"].items()},
            {int(uid): since for uid, since in stored["unfetched"].items()},
            list(stored.get("unflagged", [])),
        )


class _LineBroke(OSError):
    """The connection has ended in the middle of a mail. A new one may do for the other mail."""


@dataclass
class Round:
    """Hands each new mail to `take`, read or not, and has the cursor saved after each.

    A mail that fails holds up no other, and is tried again after the new mail of the next round.
    A timeout or a throttling server ends the round.
    """

    connect: Callable[[], AbstractContextManager[Folder]]
    cursor: Cursor
    take: Callable[[Mail], None]
    save: Callable[[], None]
    max_bytes: int
    move_to: str | None
    stopping: threading.Event

    # Whether every new mail has been taken, or has at least been entered as unfetched
    saw_all: bool = False
    # The UIDs of mails that have left the folder before they could be fetched
    vanished: list[int] = field(default_factory=list)
    # Why mail could not be fetched, and why the taken mail could not be flagged or moved
    fetch_error: str | None = None
    tidy_error: str | None = None
    _tried: set[int] = field(default_factory=set)

    def run(self) -> None:
        """Read the folder. If the round ends early, OSError says why."""
        for logins_left in reversed(range(_LOGINS_IN_A_ROUND)):
            try:
                with self.connect() as folder:
                    self._read(folder)
                return
            except _LineBroke:
                if not logins_left:
                    raise

    def _read(self, folder: Folder) -> None:
        self.saw_all = False
        self._verify_cursor(folder)
        for uid in folder.uids_after(self.cursor.last):
            if self.stopping.is_set():
                return
            if uid not in self.cursor.unfetched:
                self._try_mail(folder, uid)
        self.saw_all = True

        present = folder.present(list(self.cursor.unfetched))
        for uid in list(self.cursor.unfetched):
            if uid not in present:
                del self.cursor.unfetched[uid]
                self.vanished.append(uid)
            elif uid not in self._tried and not self.stopping.is_set():
                self._try_mail(folder, uid)
        try:
            self._tidy(folder)
        except (OSError, IMAPClientError) as error:
            self.tidy_error = str(error)

    def _verify_cursor(self, folder: Folder) -> None:
        """Set the cursor back to the newest taken mail that still has its UID."""
        cursor = self.cursor
        if folder.validity != cursor.validity:
            cursor.validity, cursor.taken, cursor.unfetched = folder.validity, {}, {}
        present = folder.present(list(cursor.taken))
        while cursor.taken and not (cursor.last in present and self._last_is_unchanged(folder)):
            del cursor.taken[cursor.last]
        cursor.unflagged = [uid for uid in cursor.unflagged if uid <= cursor.last]

    def _last_is_unchanged(self, folder: Folder) -> bool:
        uid = self.cursor.last
        with suppress(MailRefused):  # which proves nothing, and must not hold up the new mail
            found = folder.fingerprint(uid)
            self.cursor.taken[uid] = self.cursor.taken[uid] or found
            return found == self.cursor.taken[uid]
        return True

    def _try_mail(self, folder: Folder, uid: int) -> None:
        cursor = self.cursor
        self._tried.add(uid)
        try:
            mail = folder.fetch(uid, self.max_bytes)
        except Throttled:
            raise
        except OSError as error:
            cursor.unfetched[uid] = cursor.unfetched.pop(uid, time.time())
            self.fetch_error = str(error)
            if isinstance(error, MailRefused):
                return
            if isinstance(error, TimeoutError):
                raise
            raise _LineBroke(str(error)) from None
        self.take(mail)
        cursor.unfetched.pop(uid, None)
        cursor.taken[uid] = mail.fingerprint
        if len(cursor.taken) > _FINGERPRINTS_KEPT:
            del cursor.taken[min(cursor.taken)]
        cursor.unflagged = [*cursor.unflagged, uid][-_MOST_UNFLAGGED:]
        self.save()

    def _tidy(self, folder: Folder) -> None:
        """Flag and move the taken mail. That is for people, so it decides nothing."""
        cursor = self.cursor
        if folder.read_only or folder.flag_as_seen(cursor.unflagged):
            cursor.unflagged = []
        if self.move_to and cursor.taken:
            uids = folder.uids_after(0)
            taken = [uid for uid in uids if uid <= cursor.last and uid not in cursor.unfetched]
            folder.prepare_move(self.move_to)
            folder.move(taken, self.move_to)
