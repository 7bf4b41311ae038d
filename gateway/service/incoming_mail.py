"""Reading the office's mailbox, and making gates wait while it cannot be read."""

import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime, timedelta
from functools import cache, partial
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from gateway.config.office import Config, Imap
from gateway.engine.loop import Engine
from gateway.market.time import show
from gateway.service import mail_login, smime_keys
from gateway.store import alerts, meta
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.parties import PARTIES

if TYPE_CHECKING:
    from gateway.channels.imap import Mail
    from gateway.channels.mailbox import Round
    from gateway.channels.smime import Keys

# The topic of the alert, and the key under which `meta` keeps since when gates have waited.
_GATE_WAITING = "gate waiting"
_RETRY_SECONDS = 3
_LARGEST_MAIL_IN_FILES = 5
# A server that does not know when it received a mail may say 1970.
_EARLIEST_YEAR = 2000


class IncomingMail:
    """Takes the mail from the office's IMAP mailbox into the journal."""

    def __init__(
        self, config: Config, settings: Imap, engine: Engine, stopping: threading.Event
    ) -> None:
        self._config = config
        self._settings = settings
        self._engine = engine
        self._stopping = stopping
        self._name = f"{settings.user} at {settings.host}:{settings.port}/{settings.folder}"
        self._secret = partial(mail_login.secret, config, engine.database, settings)
        self._failed_at: float | None = None  # a `time.monotonic()`

    @property
    def failing(self) -> bool:
        """Whether the last try to read the mailbox has failed."""
        return self._failed_at is not None

    def watch(self, on_new_mail: Callable[[], None], stopping: threading.Event) -> None:
        """Call `on_new_mail` whenever the server announces mail, until `stopping` is set."""
        from gateway.channels import imap

        imap.watch(self._config, self._settings, self._secret, on_new_mail, stopping)

    def collect(self) -> bool:
        """Take the new mail, and return whether the mailbox was read to its end.

        A single mail that cannot be fetched counts as unread for imap.gate_wait_seconds. After
        that it keeps its alert, but holds up no more gates.
        """
        database = self._engine.database
        with database.lock("mailbox"):
            reading = self._new_round()
            error = None
            try:
                reading.run()
            except OSError as failure:
                error = str(failure)
            long_ago = time.time() - self._settings.gate_wait_seconds
            given_up = all(since <= long_ago for since in reading.cursor.unfetched.values())
            was_read = reading.saw_all and given_up
            self._failed_at = None if was_read else time.monotonic()
            reading.save()
            now = self._engine.clock.now()
            with database.writing() as db:
                if was_read and meta.get(db, _GATE_WAITING):
                    meta.put(db, _GATE_WAITING, None)
                self._update_alerts(db, now, reading, error)
        return was_read

    def gate_may_close(self, gate: Deadline, now: datetime) -> bool:
        """Read the mailbox once more before a gate, and return whether the gate may close.

        It may if the mailbox was read, or if it has waited for imap.gate_wait_seconds.
        """
        if not self._wait_for_grace(now):
            return False
        failed_at = self._failed_at
        just_failed = failed_at is not None and time.monotonic() - failed_at <= _RETRY_SECONDS
        was_read = False if just_failed else self.collect()
        if self._stopping.is_set():  # the round may have been cut short
            return False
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

    def _wait_for_grace(self, now: datetime) -> bool:
        """Wait until each gate that is due `now` has had its grace. Return whether all have."""
        grace = timedelta(seconds=self._settings.gate_grace_seconds)
        if not grace:
            return True
        due = DEADLINES.c.due
        with self._engine.database.reading() as db:
            is_gate = DEADLINES.c.event.in_(self._engine.handlers.gates)
            latest = DEADLINES.first(db, due <= now, is_gate, done=False, order=(due.desc(),))
        before = None
        while latest and (present := self._engine.clock.now()) < latest.due + grace:
            if present == before or self._stopping.wait(0.05):  # a simulated clock may stand still
                return False
            before = present
        return True

    def _start_or_continue_wait(self, db: Connection, gate: Deadline, now: datetime) -> datetime:
        """Store since when gates have waited, and return when this gate's wait ends."""
        waiting = meta.get(db, _GATE_WAITING) or {"since": now.isoformat()}
        meta.put(db, _GATE_WAITING, waiting)
        since = max(datetime.fromisoformat(waiting["since"]), gate.due)
        return since + timedelta(seconds=self._settings.gate_wait_seconds)

    def _new_round(self) -> "Round":
        from gateway.channels import imap
        from gateway.channels.mailbox import Cursor, Round

        database, key = self._engine.database, f"mailbox {self._name}"
        with database.reading() as db:
            cursor = Cursor.from_json(meta.get(db, key))

        def save() -> None:
            with database.writing(durable=False) as db:  # at worst a mail is fetched again
                if cursor != Cursor.from_json(meta.get(db, key)):
                    meta.put(db, key, asdict(cursor))

        return Round(
            connect=partial(imap.session, self._config, self._settings, self._secret),
            cursor=cursor,
            take=partial(self._store, cache(self._keys)),
            save=save,
            max_bytes=_LARGEST_MAIL_IN_FILES * self._config.file.documents.max_bytes,
            move_to=self._settings.move_to,
            stopping=self._stopping,
        )

    def _store(self, keys: Callable[[], "Keys"], mail: "Mail") -> None:
        from gateway.channels import mime

        now = self._engine.clock.now()
        dated = mail.dated if mail.dated and mail.dated.year >= _EARLIEST_YEAR else None
        max_bytes = self._config.file.documents.max_bytes
        found = mime.arrivals(mail.raw, mail.dated, dated or now, max_bytes, keys(), cut=mail.cut)
        stored = self._engine.arrivals.receive(found)
        if stored and not dated:
            text = (
                f"The mail server gives no time of receipt for message {stored[0]}. "
                f"It counts as received when it was fetched, at {show(now)}."
            )
            with self._engine.database.writing() as db:
                alerts.alert(db, now, f"undated mail {stored[0]}", text)

    def _update_alerts(
        self, db: Connection, now: datetime, reading: "Round", error: str | None
    ) -> None:
        problems = []
        if error:
            problems.append(f"The mailbox {self._name} cannot be read: {error}")
        if unfetched := sorted(reading.cursor.unfetched):
            uids = ", ".join(map(str, unfetched[:20])) + (" and more" if unfetched[20:] else "")
            cause = f": {reading.fetch_error}" if reading.fetch_error and not error else "."
            problems.append(f"The mail with UID {uids} in {self._name} cannot be read{cause}")
        if reading.tidy_error:
            problems.append(
                f"The mail in {self._name} is stored, but cannot be flagged or moved: "
                f"{reading.tidy_error}"
            )
        if problems:
            alerts.alert(db, now, "mailbox", ". ".join(problems))
        else:
            alerts.resolve(db, "mailbox")
        if reading.vanished:
            text = (
                f"The mail with UID {', '.join(map(str, reading.vanished[:20]))} has left "
                f"{self._name} before it could be fetched. Put it back, or have it sent again."
            )
            alerts.alert(db, now, f"vanished mail {reading.vanished[0]}", text)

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
