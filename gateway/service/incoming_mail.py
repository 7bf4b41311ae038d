"""Reading the office's mailbox, and making gates wait while it cannot be read."""

import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from gateway.config.office import Config, Imap
from gateway.engine.loop import Engine
from gateway.market.time import show
from gateway.service import smime_keys
from gateway.store import alerts, meta
from gateway.store.deadlines import Deadline
from gateway.store.parties import PARTIES

if TYPE_CHECKING:
    from gateway.channels.imap import Cursor
    from gateway.channels.smime import Keys

# The topic of the alert, and the key under which `meta` keeps since when gates have waited.
_GATE_WAITING = "gate waiting"
_RETRY_SECONDS = 3


class IncomingMail:
    """Takes the mail from the office's IMAP mailbox into the journal."""

    def __init__(self, config: Config, settings: Imap, engine: Engine) -> None:
        from gateway.channels.imap import Mailbox

        self._config = config
        self._settings = settings
        self._engine = engine
        self._mailbox = Mailbox(config, settings)
        self._failed_at: float | None = None  # a `time.monotonic()`

    @property
    def failing(self) -> bool:
        """Whether the last try to read the mailbox has failed."""
        return self._failed_at is not None

    def watch(self, on_new_mail: Callable[[], None], stopping: threading.Event) -> None:
        """Call `on_new_mail` whenever the server announces mail, until `stopping` is set."""
        self._mailbox.watch(on_new_mail, stopping)

    def collect(self) -> bool:
        """Take the new mail, and return whether the mailbox was read to its end.

        A single mail that cannot be fetched counts as unread for imap.gate_wait_seconds. After
        that it keeps its alert, but holds up no more gates.
        """
        from gateway.channels.imap import Cursor

        database = self._engine.database
        cursor_key = f"mailbox {self._mailbox.name}"
        with database.lock("mailbox"):
            with database.reading() as db:
                old_cursor = Cursor(*(meta.get(db, cursor_key) or ()))
            cursor, was_read, problem = self._fetch(old_cursor)
            self._failed_at = None if was_read else time.monotonic()
            now = self._engine.clock.now()
            with database.writing() as db:
                if cursor != old_cursor:
                    meta.put(db, cursor_key, cursor)
                if was_read and meta.get(db, _GATE_WAITING):
                    meta.put(db, _GATE_WAITING, None)
                if problem:
                    alerts.alert(db, now, "mailbox", problem)
                else:
                    alerts.resolve(db, "mailbox")
        return was_read

    def gate_may_close(self, gate: Deadline, now: datetime) -> bool:
        """Read the mailbox once more before a gate, and return whether the gate may close.

        It may if the mailbox was read, or if it has waited for imap.gate_wait_seconds.
        """
        failed_at = self._failed_at
        just_failed = failed_at is not None and time.monotonic() - failed_at <= _RETRY_SECONDS
        was_read = False if just_failed else self.collect()
        the_gate = f"The gate {gate.event} {gate.subject} of {show(gate.due)}"
        with self._engine.database.writing() as db:
            if not was_read:
                limit = self._start_or_continue_wait(db, gate, now)
                if now < limit:
                    text = f"{the_gate} waits for the mailbox until {show(limit)}."
                    alerts.alert(db, now, _GATE_WAITING, text)
                    return False
                text = f"{the_gate} closed without the mailbox. Mail that waits there will be late."
                alerts.alert(db, now, f"gate {gate.id}", text)
            alerts.resolve(db, _GATE_WAITING)
        return True

    def _start_or_continue_wait(self, db: Connection, gate: Deadline, now: datetime) -> datetime:
        """Store since when gates have waited, and return when this gate's wait ends."""
        waiting = meta.get(db, _GATE_WAITING) or {"since": now.isoformat()}
        meta.put(db, _GATE_WAITING, waiting)
        since = max(datetime.fromisoformat(waiting["since"]), gate.due)
        return since + timedelta(seconds=self._settings.gate_wait_seconds)

    def _fetch(self, cursor: "Cursor") -> tuple["Cursor", bool, str | None]:
        """Fetch new mail. Return the new cursor, whether all was read, and any problem."""
        name = self._mailbox.name
        try:
            cursor = self._mailbox.collect(self._engine.arrivals.receive, cursor, self._keys)
        except OSError as error:
            return cursor, False, f"The mailbox {name} cannot be read: {error}"
        if not cursor.unfetched:
            return cursor, True, None
        long_ago = time.time() - self._settings.gate_wait_seconds
        given_up = all(since <= long_ago for since in cursor.unfetched.values())
        problem = f"The mail with UID {', '.join(cursor.unfetched)} in {name} cannot be read."
        return cursor, given_up, problem

    def _keys(self) -> "Keys":
        """The keys that decrypt mail and prove its senders.

        If a key of the office cannot be read, this raises OSError. The mail then stays unread,
        rather than be given up as one that cannot be decrypted.
        """
        from gateway.channels import certificates, smime

        with self._engine.database.reading() as db:
            parties = PARTIES.all(db)
        owners = {}
        for party in parties:
            for certificate in party.certificates:
                owners[certificates.stored(certificate)] = party.eic
        may_send_unsigned = {party.email for party in parties if party.unsigned_mail}
        return smime.Keys(smime_keys.office_identities(self._config), owners, may_send_unsigned)
