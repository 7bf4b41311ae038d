"""Sending the day's signed head of the journal to the TSOs."""

from sqlalchemy import Connection

from gateway.engine.command import Command
from gateway.errors import Refusal
from gateway.market.time import day_of
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.store import blobs, meta

_LAST_SENT = "last head sent"


class SendHead(Command):
    """The signed text is the command's input, so a replay needs no key."""

    text: str


def is_sent(db: Connection, text: str) -> bool:
    """Whether this is the head that the TSOs got last."""
    return bool(meta.get(db, _LAST_SENT) == blobs.digest(text.encode()))


def send(step: Step, command: SendHead) -> None:
    """Each TSO gets one notice, however many of the office's borders it has."""
    if is_sent(step.db, command.text):
        raise Refusal("Another node has sent this head.")
    meta.put(step.db, _LAST_SENT, blobs.digest(command.text.encode()))
    tsos = {area.tso for rules in step.rulebooks.values() for area in rules.areas}
    for tso in sorted(tsos):
        notify(step, tso, "journal-head", str(day_of(step.at)), command.text)
