"""One office with its channels: collect, work in time order, deliver."""

import getpass
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Self

from gateway.channels.folder import Inbox
from gateway.config import office as office_config
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.files import locked
from gateway.market.time import show
from gateway.office import engine, settings
from gateway.office.commands import Command
from gateway.office.step import settings_in_force
from gateway.service.delivery import Courier
from gateway.store import alerts, meta
from gateway.store.deadlines import Deadline
from gateway.store.messages import Message
from gateway.store.parties import PARTIES

_WAITING = "gate-waiting-since"
_MAILBOX_RETRY_SECONDS = 3


def operator_name() -> str:
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return "unknown"


class Runner:
    """`observer` is told of each document and deadline once it has been taken."""

    def __init__(self, home: Home, now: datetime | None = None) -> None:
        if not home.database.is_file():
            raise Refusal(
                f"{home.root.resolve()} is not an office. "
                "Name one with --home, or make one with `gateway init`."
            )
        self.home, self.config = home, office_config.load(home)
        self.office = engine.Office(home)
        self.database, self.clock = self.office.database, self.office.clock
        self.courier = Courier(self.config, self.office)
        self.observer: Callable[[Message | Deadline], None] = lambda _: None
        self.stopping = False
        max_bytes = self.config.file.documents.max_bytes
        self._inbox = Inbox(home.inbox, home.data / "oversize", max_bytes)
        self._inbox_problems: set[str] = set()
        self._settings_checked = False
        self._mailbox_failed: float | None = None
        try:
            if now is not None:
                self.clock.set(now)
        except Refusal:
            self.database.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    def check_settings(self) -> bool:
        """Refuse a configuration that cannot be adopted. Returns whether it has changed."""
        wanted = settings.from_config(self.config)
        with self.database.reading() as db:
            settings.check(db, wanted)
            return settings_in_force(db) != wanted

    def run_once(self) -> None:
        if self.check_settings():
            self.work()  # files found from here on are judged under the new settings
        self.collect_folder()
        self.collect_mail()
        self.work()
        self.courier.deliver("folder")
        self.courier.deliver("mail")

    def command(self, command: Command) -> None:
        """Run what is due, then the command. Mail goes out with the next run."""
        self.check_settings()
        now = self.work()
        try:
            if now is None:
                raise Refusal(
                    "A gate is waiting for the mailbox, and nothing may overtake it. "
                    "See `gateway alert list`."
                )
            with self.database.writing() as db:
                engine.run_command(db, now, command, operator_name())
            self.work()
            self.make_party_folders()
        finally:
            self.courier.deliver("folder")

    def make_party_folders(self) -> None:
        with self.database.reading() as db:
            for party in PARTIES.all(db):
                for folder in (self.home.inbox, self.home.outbox):
                    (folder / party.eic).mkdir(parents=True, exist_ok=True)

    def work(self) -> datetime | None:
        """Take all that is due, and return the time reached; None if a gate has to wait."""
        until = self.office.settled_time()
        mail_unread = self.config.file.imap is not None
        while not self.stopping:
            if item := self.office.take_next(until, hold_gates=mail_unread):
                self.observer(item)
            elif mail_unread and (gate := self.office.due_gate(until)):
                if not self._read_mail_before(gate, until):
                    return None
                mail_unread = False
            else:
                self._adopt_settings(until)
                return until
        return None

    def _adopt_settings(self, now: datetime) -> None:
        """A changed configuration decides from now on; what was due before ran under the old."""
        if self._settings_checked:
            return
        wanted = settings.from_config(self.config)
        with self.database.writing() as db:
            changed = settings_in_force(db) != wanted
            if changed:
                engine.run_command(db, now, wanted, operator_name())
        self._settings_checked = True
        if changed:
            self.make_party_folders()

    def collect_folder(self, settle_seconds: float = 0) -> None:
        with locked(self.home.lock("inbox")):
            problems = set(self._inbox.collect(self.office.receive, settle_seconds))
        if problems != self._inbox_problems:
            with self.database.writing() as db:
                for problem in sorted(problems):
                    alerts.alert(db, self.clock.now(), problem, problem)
                for problem in self._inbox_problems - problems:
                    alerts.resolve(db, problem)
            self._inbox_problems = problems

    def collect_mail(self) -> bool:
        """Whether the mailbox was read to its end."""
        imap = self.config.file.imap
        if imap is None:
            return True
        from gateway.channels.imap import Mailbox

        max_bytes = self.config.file.documents.max_bytes
        mailbox = Mailbox(imap, self.config.path(imap.ca_file), max_bytes)
        key = f"mailbox {mailbox.name}"
        with locked(self.home.lock("mailbox")):
            with self.database.reading() as db:
                stored = meta.get(db, key)
            try:
                cursor = mailbox.collect(self.office.receive, stored)
            except OSError as error:
                self._mailbox_failed = time.monotonic()
                with self.database.writing() as db:
                    text = f"The mailbox {mailbox.name} cannot be read: {error}"
                    alerts.alert(db, self.clock.now(), "mailbox", text)
                return False
            self._mailbox_failed = None
            with self.database.writing() as db:
                if list(cursor) != stored:
                    meta.put(db, key, cursor)
                alerts.resolve(db, "mailbox")
        return True

    def _read_mail_before(self, gate: Deadline, now: datetime) -> bool:
        """Whether the gate may close: the mailbox was read, or has been waited for long enough."""
        imap, failed = self.config.file.imap, self._mailbox_failed
        assert imap is not None, "only an office with a mailbox holds its gates"
        just_failed = failed is not None and time.monotonic() - failed < _MAILBOX_RETRY_SECONDS
        was_read = not just_failed and self.collect_mail()
        about = f"The gate {gate.event} {gate.subject} of {show(gate.due)}"
        with self.database.writing() as db:
            stored = meta.get(db, _WAITING)
            since = datetime.fromisoformat(stored) if stored else now
            limit = since + timedelta(seconds=imap.gate_wait_seconds)
            if not was_read and now < limit:
                if stored is None:
                    meta.put(db, _WAITING, since.isoformat())
                alerts.alert(
                    db, now, _WAITING, f"{about} waits for the mailbox until {show(limit)}."
                )
                return False
            if not was_read:
                text = f"{about} closed without the mailbox. Mail that waits there will be late."
                alerts.alert(db, now, f"gate {gate.id}", text)
            if stored:
                meta.put(db, _WAITING, None)
                alerts.resolve(db, _WAITING)
        return True
