"""Reading the office's mailbox, and making gates wait for it."""

import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from gateway.config.office import Config, Imap
from gateway.market.time import show
from gateway.office.engine import Office
from gateway.service import delivery_routes
from gateway.store import alerts, meta
from gateway.store.deadlines import Deadline
from gateway.store.parties import PARTIES

if TYPE_CHECKING:
    from gateway.channels.smime import Keys

_WAITING = "gate waiting"
_RETRY_SECONDS = 3


class Mailroom:
    def __init__(self, config: Config, settings: Imap, office: Office) -> None:
        from gateway.channels.imap import Mailbox

        self._settings, self._office = settings, office
        self._config, self._mailbox = config, Mailbox(config, settings)
        self._failed_at: float | None = None

    @property
    def failing(self) -> bool:
        return self._failed_at is not None

    def watch(self, hint: Callable[[], None], stopping: threading.Event) -> None:
        self._mailbox.watch(hint, stopping)

    def _keys(self) -> "Keys":
        """If a key of the office cannot be read, mail stays unread rather than be given up."""
        from gateway.channels import certificates, smime

        with self._office.database.reading() as db:
            parties = PARTIES.all(db)
        owners = {certificates.stored(each): p.eic for p in parties for each in p.certificates}
        unsigned = {party.email for party in parties if party.unsigned_mail}
        return smime.Keys(delivery_routes.identities(self._config), owners, unsigned)

    def collect(self) -> bool:
        """Whether the mailbox was read to its end, but for mails that have failed for long."""
        from gateway.channels.imap import Cursor

        database, name = self._office.database, self._mailbox.name
        with database.lock("mailbox"):
            with database.reading() as db:
                stored = Cursor(*meta.get(db, f"mailbox {name}") or ())
            cursor, problem, was_read = stored, None, False
            try:
                cursor = self._mailbox.collect(self._office.receive, stored, self._keys)
                long_ago = time.time() - self._settings.gate_wait_seconds
                was_read = all(since <= long_ago for since in cursor.unfetched.values())
                if cursor.unfetched:
                    problem = (
                        f"The mail with UID {', '.join(cursor.unfetched)} in {name} cannot be read."
                    )
            except OSError as error:
                problem = f"The mailbox {name} cannot be read: {error}"
            self._failed_at, now = None if was_read else time.monotonic(), self._office.clock.now()
            with database.writing() as db:
                if cursor != stored:
                    meta.put(db, f"mailbox {name}", cursor)
                if was_read and meta.get(db, _WAITING):
                    meta.put(db, _WAITING, None)
                if problem:
                    alerts.alert(db, now, "mailbox", problem)
                else:
                    alerts.resolve(db, "mailbox")
        return was_read

    def lets_close(self, gate: Deadline, now: datetime) -> bool:
        """Whether the mailbox has now been read, or this gate has waited for it long enough."""
        failed = self._failed_at
        was_read = (failed is None or time.monotonic() - failed > _RETRY_SECONDS) and self.collect()
        about = f"The gate {gate.event} {gate.subject} of {show(gate.due)}"
        with self._office.database.writing() as db:
            if not was_read:
                waiting = meta.get(db, _WAITING) or {"since": now.isoformat()}
                meta.put(db, _WAITING, waiting)
                since = max(datetime.fromisoformat(waiting["since"]), gate.due)
                if now < (limit := since + timedelta(seconds=self._settings.gate_wait_seconds)):
                    text = f"{about} waits for the mailbox until {show(limit)}."
                    alerts.alert(db, now, _WAITING, text)
                    return False
                text = f"{about} closed without the mailbox. Mail that waits there will be late."
                alerts.alert(db, now, f"gate {gate.id}", text)
            alerts.resolve(db, _WAITING)
        return True
