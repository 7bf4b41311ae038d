"""Puts every input into the journal, and takes documents, deadlines and commands in time order."""

import logging
import secrets
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from typing import Any

from sqlalchemy import Connection, select

from gateway import archives
from gateway.arrival import Arrival
from gateway.errors import Refusal
from gateway.office import commands, intake, redelivery
from gateway.office.clock import Clock
from gateway.office.readahead import ReadAhead
from gateway.office.step import Step, settings_in_force
from gateway.office.use_cases import COMMANDS, EVENTS
from gateway.store import alerts, blobs, journal, meta
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES, GATES, Deadline
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.parties import PARTIES
from gateway.store.rows import given
from gateway.text import printable

log = logging.getLogger(__name__)

_EXPECTED = "arrivals-expected by node"
_GRACE_SECONDS = 3
# Steps share a commit for this long. Arrivals wait as long to be stored.
_GROUP_SECONDS = 0.15
_RECEIVED, _DUE = MESSAGES.c.received_at, DEADLINES.c.due
_FIRST_MESSAGE, _WAITING = (
    MESSAGES.query(given(_RECEIVED, "until") >= _RECEIVED, order=(_RECEIVED,), limit=most)
    for most in (1, 2000)
)
Item = Message | Deadline
# What the journal keeps of an arrival, besides its time
ARRIVAL_FACTS = ("id", "channel", "origin", "party", "name", "sha", "envelope", "fault", "ignored")


@contextmanager
def _step(db: Connection, at: datetime, kind: str, facts: dict[str, Any]) -> Iterator[Step]:
    """The entry also names what the step sent, which ties the outbox into the chain."""
    step = Step(db, at, journal.head(db)[0] + 1, facts.get("message"), facts.get("operator", ""))
    yield step
    sent = [[outgoing.party, outgoing.name, outgoing.sha] for outgoing in step.sent]
    journal.append(db, at, kind, facts | {"sent": sent})


def store_arrival(db: Connection, message: Message) -> None:
    MESSAGES.add(db, message)
    facts = {name: getattr(message, name) for name in ARRIVAL_FACTS}
    journal.append(db, message.received_at, "arrival", facts)


def take_message(
    db: Connection, message: Message, *, set_aside: bool = False, ahead: ReadAhead | None = None
) -> Message:
    """Returns it with its verdict."""
    kind = "set-aside" if set_aside else "document"
    with _step(db, message.received_at, kind, {"message": message.id}) as step:
        if set_aside:
            return intake.set_aside(step, message)
        return intake.take(
            step, message, ahead.reading(message, step.settings.official_schemas) if ahead else None
        )


def run_deadline(db: Connection, deadline: Deadline) -> None:
    facts = {"border": deadline.border, "event": deadline.event, "subject": deadline.subject}
    with _step(db, deadline.due, "deadline", facts) as step:
        EVENTS[deadline.event](step, DEADLINES.change(db, deadline, done=True))


def run_command(db: Connection, at: datetime, command: commands.Command, operator: str) -> Any:
    """Returns what the use case has to report, if anything."""
    arguments = command.model_dump(mode="json", exclude_defaults=True)
    facts = {"command": type(command).__name__, "arguments": arguments, "operator": operator}
    with _step(db, at, "command", facts) as step:
        return COMMANDS[type(command)](step, command)


class Office:
    def __init__(self, database: Database, max_bytes: int) -> None:
        self.database, self._max_bytes = database, max_bytes
        self.clock, self._ahead = Clock(database), ReadAhead(database)
        self._node = secrets.token_hex(8)
        self._expected: datetime | None = None

    def close(self) -> None:
        self._ahead.close()
        self.database.close()

    @contextmanager
    def stamping(self) -> Iterator[datetime]:
        """A time of receipt. Nothing later is taken before the block is left."""
        with self.database.lock("intake", shared=True):
            yield self.clock.now()

    def receive(self, arrivals: Sequence[Arrival]) -> list[int]:
        """Make arrivals durable, and number them. They are stamped before any wait."""
        stored = []
        with ExitStack() as held:
            confirm_lock, now = (
                held.enter_context(self.database.lock("intake", shared=True)),
                self.clock.now(),
            )
            db = held.enter_context(self.database.writing())
            confirm_lock()  # or a gate may have run since the stamp, and the sender must know
            keep = cache(partial(blobs.put, db))  # a mail's attachments share its envelope
            for arrival in (each for packed in arrivals for each in self._unpacked(packed)):
                if not (arrival.source and MESSAGES.first(db, source=arrival.source)):
                    envelope = None if arrival.envelope is None else keep(arrival.envelope)
                    store_arrival(db, message := _message(db, arrival, now, envelope))
                    stored.append(message)
                    if arrival.bounce:
                        redelivery.note_bounce(db, now, arrival.bounce)
        for each in stored:
            fields = {"event": "received", "message": each.id, "channel": each.channel}
            log.info("Received", extra={"fields": fields | {"party": each.party}})
        return [each.id for each in stored]

    def _unpacked(self, arrival: Arrival) -> list[Arrival]:
        """An archive is kept as the envelope of its files. A mail's are unpacked already."""
        if arrival.envelope or arrival.fault or not archives.is_packed(arrival.content):
            return [arrival]
        return [
            replace(
                arrival,
                **file._asdict(),
                envelope=arrival.content,
                source=arrival.source and f"{arrival.source}:{number}",
            )
            for number, file in enumerate(
                archives.unpack(arrival.name, arrival.content, self._max_bytes)
            )
        ]

    def expect(self, stamped: datetime | None, within_seconds: float) -> None:
        """Announce the oldest arrival that has its stamp but is not stored yet, or that none is.

        The announcement runs out by itself, in case its process dies.
        """
        if stamped != self._expected:
            ends = self.database.now().timestamp() + within_seconds + _GRACE_SECONDS
            with self.database.writing() as db:
                nodes = {
                    node: own for node, own in self._announced(db).items() if node != self._node
                }
                own = {self._node: [stamped.isoformat(), ends]} if stamped else {}
                meta.put(db, _EXPECTED, nodes | own)
            self._expected = stamped

    def _announced(self, db: Connection) -> dict[str, Any]:
        """After an outage each node gets time to store what it has announced."""
        nodes: dict[str, Any] = meta.get(db, _EXPECTED) or {}
        if not nodes or time.monotonic() < self.database.last_outage + 2 * _GRACE_SECONDS:
            return nodes
        now = self.database.now().timestamp()
        return {node: (stamp, ends) for node, (stamp, ends) in nodes.items() if ends > now}

    def settled_time(self) -> datetime:
        """Now, returned once every arrival that was stamped by then is in the journal."""
        with self.database.lock("intake"):
            now = self.clock.now()
        while True:
            with self.database.reading() as db:
                stamps = [
                    datetime.fromisoformat(stamp) for stamp, _ in self._announced(db).values()
                ]
            if all(stamp > now for stamp in stamps):
                return now
            time.sleep(0.05)

    def mail_user_waits(self, until: datetime) -> bool:
        """Whether a file by another channel waits from a party that may also send mail."""
        by_mail_too = MESSAGES.c.party.in_(
            select(PARTIES.c.eic).where(PARTIES.c.unsigned_mail | (PARTIES.c.certificates != ()))
        )
        waiting = (by_mail_too, MESSAGES.c.channel != "mail", MESSAGES.c.received_at <= until)
        with self.database.reading() as db:
            return MESSAGES.first(db, *waiting, verdict=Verdict.PENDING) is not None

    def due_gate(self, until: datetime) -> Deadline | None:
        with self.database.reading() as db:
            due = (DEADLINES.c.due <= until, DEADLINES.c.event.in_(GATES))
            return DEADLINES.first(db, *due, done=False, order=(DEADLINES.c.due,))

    def read_ahead(self, until: datetime) -> None:
        with self.database.reading() as db:
            waiting = _WAITING(db, until=until, verdict=Verdict.PENDING)
            settings = settings_in_force(db) if len(waiting) > 1 else None
        if settings:
            self._ahead.plan(waiting, settings.official_schemas)

    def take(self, until: datetime, *, hold_gates: bool = False, most: int = 1000) -> list[Item]:
        """Take the earliest documents and deadlines up to `until` in one commit."""
        with self.database.reading() as db:
            if _earliest(db, until) is None:
                return []
        taken: list[Item] = []
        item = None
        try:
            with self.database.writing() as db:
                limit = time.monotonic() + _GROUP_SECONDS
                while len(taken) < most and not (taken and time.monotonic() > limit):
                    item = None
                    item = _earliest(db, until)
                    if isinstance(item, Message):
                        item = take_message(db, item, ahead=self._ahead)
                    elif item is None or (hold_gates and item.event in GATES):
                        break
                    else:
                        run_deadline(db, item)
                    taken.append(item)
        except OSError:
            raise  # the machine's fault: the same input is taken again later
        except Exception as error:
            if 0 < len(taken) < most:  # those before it go through again, and then it fails alone
                return self.take(until, hold_gates=hold_gates, most=len(taken))
            if item is None:
                raise
            if isinstance(item, Deadline):
                raise self._stuck(item, error) from None
            return [self._set_aside(item, error)]
        return taken

    def _stuck(self, deadline: Deadline, error: Exception) -> Refusal:
        """A deadline cannot be skipped, so all that follows it waits."""
        text = (
            f"The deadline {deadline.event} {deadline.subject} failed with an internal error. "
            "Arrivals are still stored, but nothing later is processed until it succeeds."
        )
        with self.database.writing() as db:
            alerts.alert(db, deadline.due, f"deadline {deadline.id}", text)
        return Refusal(f"{text}\n{without_values(error)}")

    def _set_aside(self, message: Message, error: Exception) -> Message:
        fields = {"event": "failure", "message": message.id}
        log.error("A message failed: %s", without_values(error), extra={"fields": fields})
        with self.database.writing() as db:
            message = MESSAGES.one(db, id=message.id)
            pending = message.verdict == Verdict.PENDING
            return take_message(db, message, set_aside=True) if pending else message


def without_values(error: BaseException) -> str:
    """An exception's type and traceback. Its text is left out, as it may quote a bid."""
    return f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}"


def _earliest(db: Connection, until: datetime) -> Message | Deadline | None:
    """A deadline goes before a document of the same instant, which is therefore late."""
    message = next(iter(_FIRST_MESSAGE(db, until=until, verdict=Verdict.PENDING)), None)
    deadline = DEADLINES.first(db, done=False, order=(_DUE,))
    is_first = deadline and deadline.due <= (message.received_at if message else until)
    return deadline if is_first else message


def _message(db: Connection, arrival: Arrival, now: datetime, envelope: str | None) -> Message:
    origin, ignored = printable(arrival.origin[:255]), arrival.ignored
    if arrival.signer:
        party = PARTIES.first(db, eic=arrival.signer)
    elif arrival.channel == "mail":
        party = PARTIES.first(db, email=origin.lower())
        if party and not party.unsigned_mail:
            unsigned = f"A From address proves nothing, and {party.eic} may not send unsigned mail."
            ignored, party = ignored or arrival.unproven or unsigned, None
    else:
        party = PARTIES.first(db, eic=origin)
    return Message(
        id=MESSAGES.next(db),
        received_at=min(arrival.received_at or now, now),
        channel=arrival.channel,
        origin=origin,
        party=party.eic if party else None,
        name=printable(arrival.name[:255]),
        sha=blobs.put(db, arrival.content),
        envelope=envelope,
        fault=arrival.fault,
        ignored=ignored,
        source=arrival.source,
    )
