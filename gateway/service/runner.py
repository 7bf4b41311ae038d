"""One office with its channels: collect, work in time order, deliver."""

import getpass
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any, Self

from sqlalchemy import Connection

from gateway.channels.folder import Inbox
from gateway.config import office as office_config
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.office import engine, settings
from gateway.office.commands import AddParty, Command, ImportParties
from gateway.office.step import settings_in_force
from gateway.service import certificate_expiry
from gateway.service.delivery import Courier
from gateway.service.incoming_mail import Mailroom
from gateway.service.sftp_collection import Collector
from gateway.store import alerts, journal
from gateway.store.database import Database
from gateway.store.deadlines import Deadline
from gateway.store.journal import JOURNAL
from gateway.store.messages import Message
from gateway.store.parties import PARTIES
from gateway.store.postgres_url import database_url

_READ_AHEAD_EVERY = 1000


def operator_name() -> str:
    with suppress(KeyError, OSError):
        return getpass.getuser()
    return "unknown"


class Runner:
    """`observer` is told of documents and deadlines once they are taken and committed."""

    def __init__(self, home: Home, now: datetime | None = None) -> None:
        if not office_config.is_office(home):
            raise Refusal(
                f"{home.root.resolve()} is not an office. "
                "Name one with --home, or make one with `gateway init`."
            )
        self.home, self.config = home, office_config.load(home)
        home.data.mkdir(mode=0o700, exist_ok=True)
        self.database = Database(home, database_url(self.config))
        self.office = engine.Office(self.database, self.config.file.documents.max_bytes)
        self.clock = self.office.clock
        self.stopping = threading.Event()
        self.observer: Callable[[list[Message | Deadline]], None] = lambda _: None
        self.courier = Courier(self.config, self.office, self.stopping)
        self.collector = Collector(self.config, self.office)
        imap = self.config.file.imap
        self.mailroom = Mailroom(self.config, imap, self.office) if imap else None
        max_bytes = self.config.file.documents.max_bytes
        self._inbox = Inbox(home.inbox, home.data / "oversize", max_bytes)
        self._settings_adopted = False
        self._inbox_problems: list[str] | None = None
        try:
            if now is not None:
                self.clock.set(now)
        except Refusal:
            self.office.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.office.close()

    def check_settings(self) -> bool:
        """Refuse a configuration that cannot be adopted. Returns whether it has changed."""
        wanted = settings.from_config(self.config)
        with self.database.reading() as db:
            settings.check(db, wanted)
            changed = settings_in_force(db) != wanted
        if changed:
            settings.check_schemas(self.config)
        return changed

    def run_once(self) -> None:
        changed = self.check_settings()
        try:
            if changed:
                self.work(read_mail=True)  # files found after this fall under the new settings
        finally:
            self.collect_folder()
        try:
            self.work(read_mail=True)
            collecting = self.collector.start(self.office.receive)
            while collecting:  # no gate and no answer waits for the slowest partner
                collecting = not self.collector.errands.wait(time.monotonic() + 0.2)
                self.work()
                self.courier.deliver_to_folders()
                self.courier.start_others()
            self.courier.errands.wait()
            certificate_expiry.watch(self.config, self.office)
        finally:
            self.deliver()

    def deliver(self) -> None:
        self.courier.deliver_to_folders()
        self.courier.start_others()
        self.courier.errands.wait()

    def command(
        self,
        command: Command,
        *,
        dry_run: bool = False,
        operator: str | None = None,
        first: Callable[[Connection], object] = lambda _: None,
    ) -> Any:
        """Run what is due, then the command, which a dry run undoes. Mail waits for a run.

        `first` runs in the command's transaction.
        """
        self.check_settings()
        try:
            with self._in_its_turn() as (db, now):
                first(db)
                report = engine.run_command(db, now, command, operator or operator_name())
                if dry_run:
                    db.rollback()
            self.work()
            if isinstance(command, AddParty | ImportParties):
                self.make_party_folders()
            return report
        finally:
            self.courier.deliver_to_folders()

    @contextmanager
    def _in_its_turn(self) -> Iterator[tuple[Connection, datetime]]:
        """A transaction, and a time up to which all is done and after which no deadline has run."""
        while True:
            with self.database.reading() as db:
                newer = JOURNAL.c.seq > journal.head(db)[0]
            now = self.work(read_mail=True)
            if now is None:
                raise Refusal(
                    "A gate is waiting for the mailbox, and nothing may overtake it. "
                    "See `gateway alert list`."
                )
            with self.database.writing() as db:
                if not JOURNAL.first(db, newer, JOURNAL.c.at > now, kind="deadline"):
                    yield db, now
                    return

    def make_party_folders(self) -> None:
        with self.database.reading() as db:
            for party in PARTIES.all(db):
                for folder in (self.home.inbox, self.home.outbox):
                    (folder / party.eic).mkdir(parents=True, exist_ok=True)

    def work(self, *, read_mail: bool = False) -> datetime | None:
        """Take all that is due, and return the time reached; None if a gate has to wait.

        Mail counts from when its server received it. The mailbox is therefore read before a gate,
        and before a file that could overtake a mail of the same party.
        """
        until = self.office.settled_time()
        unread = self.mailroom
        if unread and (read_mail or (not unread.failing and self.office.mail_user_waits(until))):
            unread.collect()
        planned = 0
        while not self.stopping.is_set():
            if planned <= 0:
                self.office.read_ahead(until)
                planned = _READ_AHEAD_EVERY
            if items := self.office.take(until, hold_gates=unread is not None):
                planned -= len(items)
                self.observer(items)
            elif unread and (gate := self.office.due_gate(until)):
                if not unread.lets_close(gate, until):
                    return None
                if not unread.failing:
                    unread = None
                else:  # the next gate has its own wait
                    self.observer(self.office.take(gate.due, most=1))
            else:
                self._adopt_settings(until)
                return until
        return None

    def _adopt_settings(self, now: datetime) -> None:
        """A changed configuration decides from now on; what was due before ran under the old."""
        if self._settings_adopted:
            return
        wanted = settings.from_config(self.config)
        with self.database.writing() as db:
            changed = settings_in_force(db) != wanted
            if changed:
                engine.run_command(db, now, wanted, operator_name())
        self._settings_adopted = True
        if changed:
            self.make_party_folders()

    def collect_folder(self, settle_seconds: float = 0) -> None:
        """A file is received when it is first seen in its final state, and taken once it rests."""
        inbox, office = self._inbox, self.office
        with self.database.lock("inbox"):
            with office.stamping() as now:
                problems = inbox.scan(now, unless_open=settle_seconds > 0)
                office.expect(inbox.oldest_waiting, settle_seconds)
            problems += inbox.take(office.receive, settle_seconds)
            office.expect(inbox.oldest_waiting, settle_seconds)
        if problems != self._inbox_problems:  # or each look at the folder would wait for a write
            with self.database.writing() as db:
                alerts.keep_open(db, now, "inbox", problems)
            self._inbox_problems = problems
