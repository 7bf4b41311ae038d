"""Reading the office's mailbox, and making gates wait for it."""

import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from gateway.config.office import Config, Imap
from gateway.files import locked
from gateway.market.time import show
from gateway.office.engine import Office
from gateway.service import routes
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

        self._settings, self._office, self._lock = settings, office, config.home.lock("mailbox")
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
            owners = {
                certificates.stored(each): p.eic for p in PARTIES.all(db) for each in p.certificates
            }
        return smime.Keys(routes.identities(self._config), owners)

    def collect(self) -> bool:
        """Whether the mailbox was read to its end."""
        database, key = self._office.database, f"mailbox {self._mailbox.name}"
        with locked(self._lock):
            with database.reading() as db:
                stored = meta.get(db, key)
            try:
                cursor = self._mailbox.collect(self._office.receive, stored, self._keys)
            except OSError as error:
                self._failed_at = time.monotonic()
                with database.writing() as db:
                    text = f"The mailbox {self._mailbox.name} cannot be read: {error}"
                    alerts.alert(db, self._office.clock.now(), "mailbox", text)
                return False
            self._failed_at = None
            with database.writing() as db:
                if list(cursor) != stored:
                    meta.put(db, key, cursor)
                alerts.resolve(db, "mailbox")
        return True

    def lets_close(self, gate: Deadline, now: datetime) -> bool:
        """Whether the mailbox has now been read, or has been waited for long enough."""
        failed = self._failed_at
        was_read = (failed is None or time.monotonic() - failed > _RETRY_SECONDS) and self.collect()
        about = f"The gate {gate.event} {gate.subject} of {show(gate.due)}"
        with self._office.database.writing() as db:
            if not was_read:
                waiting = meta.get(db, _WAITING)
                if waiting is None or waiting["gate"] != gate.id:
                    waiting = {"gate": gate.id, "since": now.isoformat()}
                    meta.put(db, _WAITING, waiting)
                wait = timedelta(seconds=self._settings.gate_wait_seconds)
                if now < (limit := datetime.fromisoformat(waiting["since"]) + wait):
                    text = f"{about} waits for the mailbox until {show(limit)}."
                    alerts.alert(db, now, _WAITING, text)
                    return False
                text = f"{about} closed without the mailbox. Mail that waits there will be late."
                alerts.alert(db, now, f"gate {gate.id}", text)
            alerts.resolve(db, _WAITING)
        return True
