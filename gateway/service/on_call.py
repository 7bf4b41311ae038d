"""Mailing urgent matters to the operator on call, without flooding.

There are two kinds of matter. Urgent alerts belong to the whole office, and one node mails them.
A job that is stuck belongs to its node, which mails it without the database: that may be the cause.
"""

import json
import logging
import socket
import time
from collections.abc import Mapping
from contextlib import suppress
from email import policy
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from typing import NamedTuple

from gateway.config.office import Config, OnCall, Smtp
from gateway.files import write_whole
from gateway.service import mail_login
from gateway.service.urgency import is_urgent
from gateway.store import meta
from gateway.store.alerts import ALERTS
from gateway.store.database import Database

log = logging.getLogger(__name__)

_MAILED = "mailed to the operator on call"
_MOST_IN_A_MAIL = 30
_LONGEST_RETRY_SECONDS = 30


class Mailed(NamedTuple):
    """When a matter was last mailed, as a `time.time()`, and how often since it came up."""

    at: float
    times: int


# By each matter's topic
History = dict[str, Mailed]


def due(settings: OnCall, topics: list[str], history: History, now: float) -> list[str]:
    """Which of the open matters to mail now. A clock that has stepped back silences none."""
    if any(0 <= now - each.at < settings.pause_seconds for each in history.values()):
        return []
    found = []
    for topic in topics:
        last = history.get(topic)
        if last is None or (last.times <= settings.reminders and _has_rested(settings, last, now)):
            found.append(topic)
    return found


def _has_rested(settings: OnCall, last: Mailed, now: float) -> bool:
    return abs(now - last.at) >= settings.repeat_seconds


def after_mail(topics: list[str], history: History, now: float) -> History:
    """The entries for the matters that have just been mailed."""
    never = Mailed(now, 0)
    return {topic: Mailed(now, history.get(topic, never).times + 1) for topic in topics}


def without_closed(settings: OnCall, topics: list[str], history: History, now: float) -> History:
    """A closed matter is forgotten once it has rested, so one that comes and goes cannot flood."""
    kept = {}
    for topic, last in history.items():
        if topic in topics:
            kept[topic] = last
        elif not _has_rested(settings, last, now):
            kept[topic] = last._replace(times=0)
    return kept


class OnCallMail:
    """Both methods raise OSError if a mail cannot be sent. A later call then tries again."""

    def __init__(self, config: Config, database: Database) -> None:
        self._config, self._database = config, database
        # What was mailed is also kept here, in case the disk is too full to note it.
        self._unstored: History | None = None
        self._of_jobs: History | None = None
        self._failure: tuple[float, str] | None = None  # its `time.monotonic()` and its cause

    def mail_alerts(self) -> None:
        """Mail the urgent alerts that are due, unless another node is doing so."""
        if self._config.file.on_call is None:
            return
        with suppress(BlockingIOError), self._database.lock("on-call", wait=False):
            with self._database.reading() as db:
                stored = _history(meta.get(db, _MAILED))
                urgent = [alert for alert in ALERTS.all(db, open=True) if is_urgent(alert)]
            matters = {alert.topic: f"Alert {alert.id}: {alert.text}" for alert in urgent}
            now = self._database.now().timestamp()
            history = self._mail(matters, self._unstored or stored, now)
            if history != stored:
                self._unstored = history
                with self._database.writing() as db:
                    meta.put(db, _MAILED, history)
            self._unstored = None

    def mail_stuck_jobs(self, problems: Mapping[str, str]) -> None:
        """Mail what is wrong with this node's jobs. `problems` has a sentence for each, by name."""
        path = self._config.home.data / "on-call.json"
        if self._of_jobs is None:
            self._of_jobs = {}
            with suppress(OSError, ValueError):
                self._of_jobs = _history(json.loads(path.read_bytes()))
        node = socket.gethostname()
        matters = {name: f"On {node}: {text}" for name, text in problems.items()}
        history = self._mail(matters, self._of_jobs, time.time())
        if history != self._of_jobs:
            self._of_jobs = history
            with suppress(OSError):
                write_whole(path, json.dumps(history).encode())

    def _mail(self, matters: Mapping[str, str], history: History, now: float) -> History:
        """Send one mail with the matters that are due, if any. Return the new history."""
        settings, server = self._config.file.on_call, self._config.file.smtp
        assert settings is not None and server is not None
        history = without_closed(settings, list(matters), history, now)
        topics = due(settings, list(matters), history, now)
        if topics:
            self._send_unless_just_failed(settings, server, [matters[each] for each in topics])
        return history | after_mail(topics, history, now)

    def _send_unless_just_failed(self, settings: OnCall, server: Smtp, texts: list[str]) -> None:
        """A mail server may lock out a client that tries every second."""
        if self._failure:
            at, cause = self._failure
            if time.monotonic() - at < min(settings.pause_seconds, _LONGEST_RETRY_SECONDS):
                raise OSError(cause)
        try:
            _send(self._config, self._database, settings, server, texts)
        except OSError as error:
            self._failure = time.monotonic(), str(error)
            raise


def _history(stored: Mapping[str, tuple[float, int]] | None) -> History:
    return {topic: Mailed(*values) for topic, values in (stored or {}).items()}


def _send(
    config: Config, database: Database, settings: OnCall, server: Smtp, texts: list[str]
) -> None:
    """One address that takes the mail is enough. Otherwise a wrong one would flood the others."""
    from gateway.channels import smtp

    mail = _compose(config.file.office.name, server.sender, settings.to, texts)
    failures = []
    for address in settings.to:
        try:
            smtp.send(config, server, mail_login.secret(config, database, server), address, mail)
        except OSError as error:
            failures.append(f"Urgent alerts cannot be mailed to {address}: {error}")
    if len(failures) == len(settings.to):
        raise OSError("; ".join(failures))
    for failure in failures:
        log.error("%s", failure)


def _compose(office: str, sender: str, to: tuple[str, ...], texts: list[str]) -> bytes:
    """The texts are those of the log, which never quotes a bid."""
    paragraphs = texts[:_MOST_IN_A_MAIL]
    if len(texts) > _MOST_IN_A_MAIL:
        paragraphs.append(f"There are {len(texts) - _MOST_IN_A_MAIL} more.")
    paragraphs.append("See `gateway alert list`, /healthz and the log.")
    mail = EmailMessage(policy=policy.SMTP)
    mail["From"], mail["To"] = sender, ", ".join(to)
    mail["Subject"] = f"Urgent: {len(texts)} matter(s) at {' '.join(office.split())}"
    mail["Date"] = formatdate(usegmt=True)
    mail["Message-ID"] = make_msgid(domain=sender.rpartition("@")[2])
    mail["Auto-Submitted"] = "auto-generated"
    mail.set_content("\n\n".join(paragraphs), cte="quoted-printable")
    return mail.as_bytes()
