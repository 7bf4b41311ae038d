"""An open office with its channels. It collects arrivals, works in time order, and delivers."""

import getpass
import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial
from typing import Any, Self

from sqlalchemy import Connection

from gateway.channels.folder import Inbox
from gateway.config import office as office_config
from gateway.config.home import Home
from gateway.engine import entries, failures
from gateway.engine.command import Command
from gateway.engine.loop import Engine
from gateway.errors import Refusal
from gateway.office.accounts.commands import SetBilling
from gateway.office.auctions.commands import CreateAuction
from gateway.office.common.settings import settings_in_force
from gateway.office.handlers import HANDLERS
from gateway.office.parties.commands import AddParty, ImportParties
from gateway.office.workflows import settings_change
from gateway.service import billing_warnings, certificate_expiry, pruning, unfinished_files
from gateway.service.bank_folder import BankFolder
from gateway.service.delivery import Delivery
from gateway.service.head_signing import HeadSigning
from gateway.service.incoming_ecp import IncomingEcp
from gateway.service.incoming_mail import IncomingMail
from gateway.service.on_call import OnCallMail
from gateway.service.outages import OutageWatch
from gateway.service.sftp_collection import SftpCollection
from gateway.store import alerts, journal
from gateway.store.database import Database
from gateway.store.deadlines import Deadline
from gateway.store.journal import JOURNAL
from gateway.store.messages import Message
from gateway.store.parties import PARTIES
from gateway.store.postgres_url import database_url

log = logging.getLogger(__name__)

_READ_AHEAD_EVERY = 1000  # messages and deadlines


def operator_name() -> str:
    """The system user who runs this process, for the journal."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


class Runner:
    """An open office with its channels. Use it in a `with` block, which closes it.

    `observer` is told of messages and deadlines once they are taken and committed. Setting
    `stopping` makes all work end at its next step.
    """

    def __init__(self, home: Home, now: datetime | None = None) -> None:
        """Open the office in `home`, and move its simulated clock to `now` if that is given."""
        office_config.require_office(home)
        self.home = home
        self.config = office_config.load(home)
        home.data.mkdir(mode=0o700, exist_ok=True)
        self.database = Database(
            home, database_url(self.config), frozen_seconds=self.config.file.health.frozen_seconds
        )
        max_bytes, outages = self.config.file.documents.max_bytes, self.config.file.outage
        self.engine = Engine(self.database, HANDLERS, max_bytes, outages.longest_clock_gap)
        self.outages = OutageWatch(self.engine, outages)
        self.clock = self.engine.clock
        self.stopping = threading.Event()
        self.observer: Callable[[list[Message | Deadline]], None] = lambda _: None
        self.delivery = Delivery(self.config, self.engine, self.stopping)
        self._heads = HeadSigning(home, self.engine)
        self.on_call = OnCallMail(self.config, self.database)
        self.sftp_collection = SftpCollection(self.config, self.engine)
        imap = self.config.file.imap
        self.incoming_mail = (
            IncomingMail(self.config, imap, self.engine, self.stopping) if imap else None
        )
        self._inbox = Inbox(home.inbox, home.data / "oversize", max_bytes)
        self.bank_folder = BankFolder(
            self.config, self.engine, partial(self.command, operator="bank folder")
        )
        self._settings_adopted = False
        self._inbox_problems: list[str] | None = None
        try:
            if now is not None:
                self.clock.set(now)
        except Refusal:
            self.engine.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.close()

    def check_settings(self) -> bool:
        """Refuse a configuration that cannot be adopted. Return whether it has changed."""
        wanted = settings_change.from_config(self.config)
        with self.database.reading() as db:
            settings_change.check(db, wanted)
            changed = settings_in_force(db) != wanted
        if changed:
            settings_change.check_schemas(self.config)
        return changed

    def run_once(self) -> None:
        """Collect from every channel, take all that is due, and deliver.

        If the work fails, arrivals in folders are still stored, and what is ready is delivered.
        Urgent alerts are mailed in any case.
        """
        try:
            self._collect_work_and_deliver()
            self.prune_outbox()
        finally:
            try:
                self.on_call.mail_alerts()
            except OSError as error:  # it must not hide why the run has failed
                log.error("%s", error)

    def prune_outbox(self) -> None:
        """Delete the collected files that are old enough, unless the clock is in doubt."""
        if not self.clock.jump():
            pruning.prune_outbox(self.config, self.database)

    def publish_heads(self) -> None:
        """Sign the journal's heads that are due, and send the daily one to the TSOs."""
        self._heads.sign_what_is_due()
        unsent = self._heads.unsent() if self.config.file.audit.heads_to_tsos else None
        if unsent:
            with suppress(Refusal):  # another node has sent it, or a gate waits and it goes later
                self.command(unsent)

    def _collect_work_and_deliver(self) -> None:
        settings_changed = self.check_settings()
        self.outages.check_clock()
        try:
            if settings_changed:
                self.work(read_mail=True)  # files found after this fall under the new settings
        finally:
            self.collect_folder()
        try:
            self._collect_from_ecp()
            with self.delivery.to_folders_meanwhile():
                self.work(read_mail=True, retry=True)
            self.bank_folder.collect()
            self._collect_from_servers()
            self.delivery.workers.wait()
            self.publish_heads()
            certificate_expiry.update_alerts(self.config, self.engine)
            self.warn_of_billing_details()
            unfinished_files.update_alerts(self.config, self.engine)
        finally:
            self.deliver()
        self.refuse_if_deadlines_fail()

    def refuse_if_deadlines_fail(self, only: int | None = None) -> None:
        """Name each deadline that is failing, or `only` this one, and so exit with 1."""
        with self.database.reading() as db:
            failing = [each for each in failures.current(db) if only in (None, each.deadline.id)]
        if failing:
            raise Refusal("\n".join(f"{failure}\n{failure.cause}" for failure in failing))

    def _collect_from_ecp(self) -> None:
        if settings := self.config.file.ecp:
            receive = self.engine.arrivals.receive
            IncomingEcp(self.config, settings, self.engine, self.stopping, receive).read_all()

    def _collect_from_servers(self) -> None:
        """Collect from the parties' SFTP servers, and meanwhile answer what has already come.

        So no gate and no answer waits for the slowest partner.
        """
        collecting = self.sftp_collection.start(self.engine.arrivals.receive)
        while collecting:
            collecting = not self.sftp_collection.workers.wait(time.monotonic() + 0.2)
            self.work()
            self.delivery.deliver_to_folders()
            self.delivery.start_network_deliveries()

    def deliver(self) -> None:
        """Deliver the outbox by every channel, and wait until each try has ended."""
        self.delivery.deliver_to_folders()
        self.delivery.start_network_deliveries()
        self.delivery.workers.wait()

    def command(
        self,
        command: Command,
        *,
        dry_run: bool = False,
        operator: str | None = None,
        first: Callable[[Connection], object] = lambda _: None,
        last: Callable[[Connection, Any], object] = lambda _db, _report: None,
    ) -> Any:
        """Run what is due and then an operator's command. Return what its handler returns.

        `first` runs before the command in its transaction, and `last` after it, with its report. A
        dry run undoes all three. Documents are delivered to folders at once; mail and SFTP wait
        for a run.
        """
        self.check_settings()
        try:
            with self._transaction_in_time_order() as (db, now):
                first(db)
                self.clock.keep(db, now)
                report = entries.run_command(
                    db, HANDLERS, now, command, operator or operator_name()
                )
                last(db, report)
                if dry_run:
                    db.rollback()
            self.work()
            if dry_run:
                return report
            if isinstance(command, AddParty | ImportParties):
                self.make_party_folders()
            if isinstance(command, CreateAuction | SetBilling):
                self.warn_of_billing_details()
            return report
        finally:
            self.delivery.deliver_to_folders()

    @contextmanager
    def _transaction_in_time_order(self) -> Iterator[tuple[Connection, datetime]]:
        """Take all that is due, then yield a transaction and the time for a command in it.

        Another process may run a later deadline just before the transaction begins. The command
        would then enter the journal out of time order, so we start again with a later time.
        """
        while True:
            with self.database.reading() as db:
                last_entry, _ = journal.head(db)
            now = self.work(read_mail=True)
            if now is None:
                raise Refusal(
                    "A gate is waiting for the mailbox, and nothing may overtake it. "
                    "See `gateway alert list`."
                )
            with self.database.writing() as db:
                later_deadline = JOURNAL.first(
                    db, JOURNAL.c.seq > last_entry, JOURNAL.c.at > now, kind="deadline"
                )
                if not later_deadline:
                    yield db, now
                    return

    def warn_of_billing_details(self) -> None:
        billing_warnings.update_alerts(self.config, self.engine)

    def make_party_folders(self) -> None:
        """Make each party's inbox and outbox folder, where they are missing."""
        with self.database.reading() as db:
            for party in PARTIES.all(db):
                for folder in (self.home.inbox, self.home.outbox):
                    (folder / party.eic).mkdir(parents=True, exist_ok=True)

    def work(
        self, *, read_mail: bool = False, retry: bool = False, share: bool = False
    ) -> datetime | None:
        """Take the messages and deadlines that are due, in time order.

        Return the time up to which all is done, or None if a gate has to wait for the mailbox or
        the office is stopping.

        Mail counts from when its server received it. The mailbox is therefore read before a gate,
        and before a file that could overtake a mail of the same party. With `read_mail`, it is read
        at the start in any case. With `retry`, failed deadlines are tried again.

        With `share`, others may go ahead of a party that has much waiting. It then returns None
        after one commit, so that the next call sees what has arrived meanwhile.
        """
        self.outages.check_clock()
        share = share and self._settings_adopted
        until = self.engine.arrivals.settled_time(wait=not (share and self.engine.sharing.crowded))
        self.outages.notice(until)
        if retry:
            with self.database.reading() as db:
                self.engine.turns.retry_after_pause(db)
        mail = self.incoming_mail
        if mail and (
            read_mail or (not mail.failing and self.engine.arrivals.mail_user_waits(until))
        ):
            mail.collect()
        gates_wait_for_mail = mail is not None
        left_of_read_ahead = 0
        while not self.stopping.is_set():
            shared = self.engine.take_shared(until) if share else None
            if shared is not None:
                self.observer(shared)
                return None
            if left_of_read_ahead <= 0:
                self.engine.read_ahead(until)
                left_of_read_ahead = _READ_AHEAD_EVERY
            taken = self.engine.take(until, hold_gates=gates_wait_for_mail)
            if taken:
                left_of_read_ahead -= len(taken)
                self.observer(taken)
                continue

            gate = self.engine.due_gate(until) if gates_wait_for_mail else None
            if mail is None or gate is None:
                self._adopt_settings(until)
                return until
            if not mail.gate_may_close(gate, until):
                return None
            if mail.failing:  # only this gate has waited long enough; the next has its own wait
                self.observer(self.engine.take(gate.due, most=1))
            else:
                gates_wait_for_mail = False
        return None

    def _adopt_settings(self, now: datetime) -> None:
        """Put a changed configuration into the journal. What was due before ran under the old."""
        if self._settings_adopted:
            return
        wanted = settings_change.from_config(self.config)
        with self.database.writing() as db:
            changed = settings_in_force(db) != wanted
            if changed:
                entries.run_command(db, HANDLERS, now, wanted, operator_name())
        self._settings_adopted = True
        if changed:
            self.make_party_folders()

    def collect_folder(self, settle_seconds: float = 0) -> None:
        """Store the files from the inbox folders that have rested for `settle_seconds`.

        A file counts as received when it is first seen in its final state. While it rests, the
        office is told to expect it, so that no later deadline runs before it.
        """
        with self.database.lock("inbox"):
            with self.engine.arrivals.stamping() as now:
                problems = self._inbox.scan(now, unless_open=settle_seconds > 0)
                self.engine.arrivals.expect(self._inbox.oldest_waiting, settle_seconds)
            problems += self._inbox.take(self.engine.arrivals.receive, settle_seconds)
            self.engine.arrivals.expect(self._inbox.oldest_waiting, settle_seconds)
        if problems != self._inbox_problems:  # or each look at the folder would wait for a write
            with self.database.writing() as db:
                alerts.keep_open(db, now, "inbox", problems)
            self._inbox_problems = problems
