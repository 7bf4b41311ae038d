"""Running one input as one step, with its entry in the journal."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from gateway.engine import intake
from gateway.engine.command import Command
from gateway.engine.handlers import Handlers
from gateway.engine.read_ahead import Reader
from gateway.engine.step import Step
from gateway.store import journal
from gateway.store.deadlines import DEADLINES, Deadline
from gateway.store.messages import MESSAGES, Message

# What the journal keeps of an arrival, besides its time
ARRIVAL_FACTS = ("id", "channel", "origin", "party", "name", "sha", "envelope", "fault", "ignored")


@contextmanager
def _journalled(
    db: Connection, handlers: Handlers, at: datetime, kind: str, facts: dict[str, Any]
) -> Iterator[Step]:
    """A step, and then its entry. That names what was sent, which ties the outbox to the chain."""
    seq = journal.head(db)[0] + 1
    step = handlers.step(db, at, seq, facts.get("message"), facts.get("operator", ""))
    yield step
    sent = [[outgoing.party, outgoing.name, outgoing.sha] for outgoing in step.sent]
    journal.append(db, at, kind, facts | {"sent": sent})


def store_arrival(db: Connection, message: Message) -> None:
    """Keep a file that has arrived. It is taken later, in its turn."""
    MESSAGES.add(db, message)
    facts = {name: getattr(message, name) for name in ARRIVAL_FACTS}
    if message.barred_kinds:
        facts["barred_kinds"] = message.barred_kinds
    journal.append(db, message.received_at, "arrival", facts)


def take_message(
    db: Connection, handlers: Handlers, message: Message, ahead: Reader | None = None
) -> Message:
    """Judge a stored message and answer it. Returns the message with its verdict."""
    facts = {"message": message.id}
    with _journalled(db, handlers, message.received_at, "document", facts) as step:
        reading = ahead.reading(message, step.official_schemas) if ahead else None
        return intake.take(step, handlers, message, reading)


def set_message_aside(db: Connection, handlers: Handlers, message: Message) -> Message:
    """End a message whose handler has failed. Returns the message with its verdict."""
    facts = {"message": message.id}
    with _journalled(db, handlers, message.received_at, "set-aside", facts) as step:
        return intake.set_aside(step, handlers, message)


def run_deadline(db: Connection, handlers: Handlers, deadline: Deadline) -> None:
    facts = {"border": deadline.border, "event": deadline.event, "subject": deadline.subject}
    with _journalled(db, handlers, deadline.due, "deadline", facts) as step:
        handlers.deadlines[deadline.event](step, DEADLINES.change(db, deadline, done=True))


def run_command(
    db: Connection, handlers: Handlers, at: datetime, command: Command, operator: str
) -> Any:
    """Returns what the command's handler has to report, if anything."""
    arguments = command.model_dump(mode="json", exclude_defaults=True)
    facts = {"command": type(command).__name__, "arguments": arguments, "operator": operator}
    with _journalled(db, handlers, at, "command", facts) as step:
        return handlers.commands[type(command)](step, command)
