"""Puts every input into the journal, and takes documents, deadlines and commands in time order."""

import logging
import time
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from typing import Any

from sqlalchemy import Connection, select

from gateway import archives
from gateway.arrival import MAX_BYTES, Arrival
from gateway.config.home import Home
from gateway.errors import Refusal
from gateway.files import locked
from gateway.office import commands, intake, redelivery
from gateway.office.clock import Clock
from gateway.office.step import Step
from gateway.office.use_cases import COMMANDS, EVENTS
from gateway.store import alerts, blobs, journal, meta
from gateway.store.database import Database
from gateway.store.deadlines import DEADLINES, GATES, Deadline
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.parties import PARTIES
from gateway.text import printable

log = logging.getLogger(__name__)

_EXPECTED = "arrivals-expected"
_GRACE_SECONDS = 3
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


def take_message(db: Connection, message: Message, *, set_aside: bool = False) -> None:
    kind, use_case = ("set-aside", intake.set_aside) if set_aside else ("document", intake.take)
    with _step(db, message.received_at, kind, {"message": message.id}) as step:
        use_case(step, message)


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
    def __init__(self, home: Home, max_bytes: int = MAX_BYTES) -> None:
        self._max_bytes = max_bytes
        self.database = Database(home)
        self.clock = Clock(self.database)
        self._intake_lock = home.lock("intake")
        self._expected: datetime | None = None

    @contextmanager
    def stamping(self) -> Iterator[datetime]:
        """A time of receipt. Nothing later is taken before the block is left."""
        with locked(self._intake_lock, shared=True):
            yield self.clock.now()

    def receive(self, arrivals: Sequence[Arrival]) -> list[int]:
        """Make arrivals durable, and number them. They are stamped before any wait."""
        numbers = []
        with self.stamping() as now, self.database.writing() as db:
            keep = cache(partial(blobs.put, db))  # a mail's attachments share its envelope
            for arrival in (each for packed in arrivals for each in self._unpacked(packed)):
                if not (arrival.source and MESSAGES.first(db, source=arrival.source)):
                    envelope = None if arrival.envelope is None else keep(arrival.envelope)
                    store_arrival(db, message := _message(db, arrival, now, envelope))
                    numbers.append(message.id)
                    if arrival.bounce:
                        redelivery.note_bounce(db, now, arrival.bounce)
        return numbers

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
            ends = time.time() + within_seconds + _GRACE_SECONDS
            with self.database.writing() as db:
                meta.put(db, _EXPECTED, stamped and [stamped.isoformat(), ends])
            self._expected = stamped

    def settled_time(self) -> datetime:
        """Now, returned once every arrival that was stamped by then is in the journal."""
        with locked(self._intake_lock):
            now = self.clock.now()
        while True:
            with self.database.reading() as db:
                stamped, ends = meta.get(db, _EXPECTED) or ("", 0)
            if time.time() > ends or datetime.fromisoformat(stamped) > now:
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

    def take_next(self, until: datetime, *, hold_gates: bool = False) -> Message | Deadline | None:
        """Take the earliest document or deadline up to `until`, and return it."""
        item = None
        try:
            with self.database.writing() as db:
                item = _earliest(db, until)
                if isinstance(item, Message):
                    take_message(db, item)
                elif item is None or (hold_gates and item.event in GATES):
                    return None
                else:
                    run_deadline(db, item)
        except OSError:
            raise  # the machine's fault: the same input is taken again later
        except Exception as error:
            if item is None:
                raise
            if isinstance(item, Deadline):
                raise self._stuck(item, error) from None
            self._set_aside(item, error)
        return item

    def _stuck(self, deadline: Deadline, error: Exception) -> Refusal:
        """A deadline cannot be skipped, so all that follows it waits."""
        text = (
            f"The deadline {deadline.event} {deadline.subject} failed with an internal error. "
            "Arrivals are still stored, but nothing later is processed until it succeeds."
        )
        with self.database.writing() as db:
            alerts.alert(db, deadline.due, f"deadline {deadline.id}", text)
        return Refusal(f"{text}\n{without_values(error)}")

    def _set_aside(self, message: Message, error: Exception) -> None:
        log.error("Message %d failed: %s", message.id, without_values(error))
        with self.database.writing() as db:
            if MESSAGES.first(db, id=message.id, verdict=Verdict.PENDING):
                take_message(db, message, set_aside=True)


def without_values(error: BaseException) -> str:
    """An exception's type and traceback. Its text is left out, as it may quote a bid."""
    return f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__))}"


def _earliest(db: Connection, until: datetime) -> Message | Deadline | None:
    """A deadline goes before a document of the same instant, which is therefore late."""
    received, due = MESSAGES.c.received_at, DEADLINES.c.due
    message = MESSAGES.first(db, received <= until, verdict=Verdict.PENDING, order=(received,))
    before = message.received_at if message else until
    return DEADLINES.first(db, due <= before, done=False, order=(due,)) or message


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
