"""Stamping and storing what the channels bring, before anything reads it."""

import logging
import secrets
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache, partial
from typing import Any

from sqlalchemy import Connection, select

from gateway import archives
from gateway.arrival import Arrival
from gateway.config.office import Intake
from gateway.engine import entries, redelivery
from gateway.engine.clock import Clock
from gateway.engine.quota import NOT_READ, Amount, Loads, Quota
from gateway.pauses import pause
from gateway.store import alerts, blobs, meta, statements
from gateway.store.database import Database
from gateway.store.ecp import ECP_ADDRESSES
from gateway.store.messages import MESSAGES, Message, Verdict
from gateway.store.parties import PARTIES, Party
from gateway.text import printable

log = logging.getLogger(__name__)

# The key under which each node announces its oldest arrival that is stamped but not yet stored
_EXPECTED = "arrivals-expected by node"
_GRACE_SECONDS = 3
_SOURCES_AT_ONCE = 500
# By then the service has looked into the inbox folders for the first time.
_FIRST_LOOK = timedelta(seconds=1)


class Arrivals:
    """Gives each file its time of receipt, and keeps any gate from running ahead of it."""

    def __init__(self, database: Database, clock: Clock, max_bytes: int) -> None:
        self._database, self._clock, self._max_bytes = database, clock, max_bytes
        self._node = secrets.token_hex(8)
        # By node: the end of its announcement, and the `time.monotonic()` when that was first seen
        self._first_seen: dict[str, tuple[float, float]] = {}
        self._expected: datetime | None = None
        self.loads = Loads()
        self._quota: Quota | None = None

    def limit(self, limits: Intake) -> None:
        """From now on, hold each party to these limits. What already waits for us is exempt."""
        self._quota = Quota(limits, self.loads, self._clock.now() + _FIRST_LOOK)

    def why_not_now(self, eic: str) -> str | None:
        """Why this party should send nothing at present, in words for it, if so.

        A channel that can turn a file away asks this first. Any other just calls `receive`.
        """
        if self._quota is None:
            return None
        with self._database.reading() as db:
            party = PARTIES.first(db, eic=eic)
            if party is None or party.tso:
                return None
            excess = self._quota.excess(eic, self._quota.backlog(db, eic))
        return f"The file was not received: {excess}." if excess else None

    @contextmanager
    def stamping(self) -> Iterator[datetime]:
        """A time of receipt. Nothing later is taken before the block is left."""
        with self._database.lock("intake", shared=True):
            yield self._clock.stamp()

    def receive(self, arrivals: Sequence[Arrival]) -> list[int]:
        """Make arrivals durable, and return their numbers. They are stamped before any wait.

        A file beyond its party's limits is stored too, and will be rejected unread.
        """
        with self._database.lock("intake", shared=True) as confirm_lock:
            now = self._clock.stamp()
            contents = [arrival.content for arrival in arrivals]
            rows = dict(zip(contents, blobs.pack_all(contents), strict=True))
            with self._database.writing() as db:
                confirm_lock()  # or a gate may have run since the stamp, and the sender must know
                self._clock.keep(db, now)
                with statements.batched(db):
                    stored = self._store(db, arrivals, now, rows)
        for each in stored:
            fields = {"event": "received", "message": each.id, "channel": each.channel}
            log.info("Received", extra={"fields": fields | {"party": each.party}})
        return [each.id for each in stored]

    def _store(
        self,
        db: Connection,
        arrivals: Sequence[Arrival],
        now: datetime,
        rows: dict[bytes, blobs.Blob],
    ) -> list[Message]:
        """A file that was stored before a crash is known by its source, and is passed over.

        `rows` has the contents that were made ready before the write lock was taken.
        """
        stored = []
        keep_envelope = cache(partial(blobs.put, db))  # a mail's attachments share one
        backlogs: dict[str, Amount] = {}
        new_sources = _new_sources(db, arrivals)
        PARTIES.fetch_ahead(db, [printable(arrival.origin[:255]) for arrival in arrivals])
        for packed in arrivals:
            for arrival in self._unpacked(db, packed, now, backlogs):
                if arrival.source in new_sources:
                    new_sources.remove(arrival.source)
                elif arrival.source and MESSAGES.first(db, source=arrival.source):
                    continue
                envelope = None if arrival.envelope is None else keep_envelope(arrival.envelope)
                row = rows.get(arrival.content) or blobs.pack(arrival.content)
                message = _message(db, arrival, now, blobs.put_packed(db, row), envelope)
                weight = self.loads.note(message.sha, arrival.content).weight
                beyond = self._beyond_limits(db, arrival, weight, now, backlogs)
                if beyond:
                    message = replace(message, fault=beyond)
                entries.store_arrival(db, message)
                stored.append(message)
                if arrival.bounce:
                    redelivery.note_bounce(db, now, arrival.bounce)
        for party in {each.party for each in stored if (each.fault or "").startswith(NOT_READ)}:
            text = f"{party} has sent more than [intake] admits. Such files are rejected unread."
            alerts.alert(db, now, f"intake {party}", text)
        return stored

    def _beyond_limits(
        self,
        db: Connection,
        arrival: Arrival,
        weight: int | None,
        now: datetime,
        backlogs: dict[str, Amount],
    ) -> str | None:
        """Count a file towards its party's limits, and return its fault if it is beyond one.

        Without a `weight` this only asks. `backlogs` keeps count from one file to the next.
        """
        quota = self._quota
        if quota is None or quota.is_exempt(arrival.received_at, now):
            return None
        party, _ = _proven_sender(db, arrival, printable(arrival.origin[:255]))
        if party is None or party.tso:
            return None
        if party.eic not in backlogs:
            backlogs[party.eic] = quota.backlog(db, party.eic)
        excess = quota.excess(party.eic, backlogs[party.eic], weight or 0)
        if weight is not None:
            quota.count(party.eic, weight)
            if not excess:
                backlogs[party.eic].add(weight)
        return f"{NOT_READ}: {excess}." if excess else None

    def _unpacked(
        self, db: Connection, arrival: Arrival, now: datetime, backlogs: dict[str, Amount]
    ) -> list[Arrival]:
        """The files of an archive, each with the archive as its envelope.

        A mail's attachments come unpacked already. The archive of a party that is at a limit stays
        packed, and is rejected as one file.
        """
        if arrival.envelope or arrival.fault or not archives.is_packed(arrival.content):
            return [arrival]
        if arrival.source and MESSAGES.first(db, source=f"{arrival.source}:0"):
            return []
        beyond = self._beyond_limits(db, arrival, None, now, backlogs)
        if beyond:
            files = [archives.File(arrival.name, arrival.content, beyond)]
        else:
            files = archives.unpack(arrival.name, arrival.content, self._max_bytes)
        unpacked = []
        for number, file in enumerate(files):
            source = arrival.source and f"{arrival.source}:{number}"
            unpacked.append(
                replace(arrival, **file._asdict(), envelope=arrival.content, source=source)
            )
        return unpacked

    def expect(self, stamped: datetime | None, within_seconds: float) -> None:
        """Announce the oldest arrival that has its stamp but is not stored yet, or that none is.

        The announcement runs out by itself, in case its process dies.
        """
        if stamped == self._expected:
            return
        seconds = within_seconds + _GRACE_SECONDS
        ends = self._database.now().timestamp() + seconds
        with self._database.writing() as db:
            nodes = dict(self._announced(db))
            nodes.pop(self._node, None)
            if stamped:
                nodes[self._node] = [stamped.isoformat(), ends, seconds]
            meta.put(db, _EXPECTED, nodes)
        self._expected = stamped

    def _announced(self, db: Connection) -> dict[str, Any]:
        """By node, the stamp that it has announced, when that runs out, and how long it lasts.

        Just after an outage of the database nothing runs out, so that each node can store its file.
        """
        nodes: dict[str, Any] = meta.get(db, _EXPECTED) or {}
        if not nodes or time.monotonic() < self._database.last_outage + 2 * _GRACE_SECONDS:
            return nodes
        now = self._database.now().timestamp()
        return {node: each for node, each in nodes.items() if self._holds(node, now, *each[1:])}

    def _holds(self, node: str, now: float, ends: float, seconds: float = _GRACE_SECONDS) -> bool:
        """Whether an announcement has not run out, by the system's clock or the monotonic one.

        If the system's clock falls back, a dead process would otherwise hold up all work until the
        clock has caught up.
        """
        seen = self._first_seen.get(node)
        if seen is None or seen[0] != ends:
            seen = self._first_seen[node] = ends, time.monotonic()
        return now < ends and time.monotonic() < seen[1] + seconds

    def settled_time(self, *, wait: bool = True) -> datetime:
        """Now, returned once every arrival that was stamped by then is in the journal.

        Without `wait`, it is the latest time of which that is true already.
        """
        with self._database.lock("intake"):
            now = self._clock.stamp()
        while True:
            with self._database.reading() as db:
                announced = self._announced(db).values()
            stamps = [datetime.fromisoformat(stamp) for stamp, *_ in announced]
            if all(stamp > now for stamp in stamps):
                return now
            if not wait:
                return min(stamps) - timedelta.resolution
            pause(0.05)

    def mail_user_waits(self, until: datetime) -> bool:
        """Whether a file by another channel waits from a party that may also send mail."""
        by_mail_too = MESSAGES.c.party.in_(
            select(PARTIES.c.eic).where(PARTIES.c.unsigned_mail | (PARTIES.c.certificates != ()))
        )
        waiting = (by_mail_too, MESSAGES.c.channel != "mail", MESSAGES.c.received_at <= until)
        with self._database.reading() as db:
            return MESSAGES.first(db, *waiting, verdict=Verdict.PENDING) is not None


def _new_sources(db: Connection, arrivals: Sequence[Arrival]) -> set[str | None]:
    """The sources that no stored file has. One query does for many files."""
    sources = [arrival.source for arrival in arrivals if arrival.source]
    if len(sources) < 2:
        return set()
    new: set[str | None] = set(sources)
    for start in range(0, len(sources), _SOURCES_AT_ONCE):
        among = MESSAGES.c.source.in_(sources[start : start + _SOURCES_AT_ONCE])
        new -= {message.source for message in MESSAGES.all(db, among)}
    return new


def _message(
    db: Connection, arrival: Arrival, now: datetime, sha: str, envelope: str | None
) -> Message:
    origin = printable(arrival.origin[:255])
    party, ignored = _proven_sender(db, arrival, origin)
    return Message(
        id=MESSAGES.next(db),
        received_at=min(arrival.received_at or now, now),
        channel=arrival.channel,
        origin=origin,
        party=party.eic if party else None,
        name=printable(arrival.name[:255]),
        sha=sha,
        envelope=envelope,
        fault=arrival.fault,
        ignored=ignored,
        source=arrival.source,
        barred_kinds=" ".join(arrival.barred_kinds) or None,
    )


def _proven_sender(
    db: Connection, arrival: Arrival, origin: str
) -> tuple[Party | None, str | None]:
    """The party that the channel vouches for, and why the file gets no answer, if it gets none."""
    if arrival.signer:
        return PARTIES.first(db, eic=arrival.signer), arrival.ignored
    if arrival.channel == "ecp":
        address = ECP_ADDRESSES.first(db, code=origin)
        if address is None:
            return None, "No party has that ECP code; see `gateway party ecp`."
        return PARTIES.one(db, eic=address.party), arrival.ignored
    if arrival.channel != "mail":
        return PARTIES.first(db, eic=origin), arrival.ignored
    party = PARTIES.first(db, email=origin.lower())
    if party and not party.unsigned_mail:
        unsigned = f"A From address proves nothing, and {party.eic} may not send unsigned mail."
        return None, arrival.ignored or arrival.unproven or unsigned
    return party, arrival.ignored
