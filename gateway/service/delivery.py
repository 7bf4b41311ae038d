"""Delivering the outbox: in order for each party, and again and again until it succeeds."""

import time
from collections.abc import Sequence

from gateway.channels import folder
from gateway.config.office import Config
from gateway.files import locked
from gateway.office.engine import Office
from gateway.store import alerts, blobs
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.parties import PARTIES, Party

_LONGEST_PAUSE_SECONDS = 300


class Courier:
    def __init__(self, config: Config, office: Office) -> None:
        self._config, self._database, self._clock = config, office.database, office.clock
        self._paused_until: dict[tuple[str, str | None], float] = {}

    def deliver(self, channel: str) -> None:
        """One round for the parties on this channel. A failure holds up only its own party."""
        with locked(self._config.home.lock(f"deliver-{channel}")):
            with self._database.reading() as db:
                queues: dict[str, list[Outgoing]] = {}
                for outgoing in OUTBOX.all(db, delivered_at=None):
                    queues.setdefault(outgoing.party, []).append(outgoing)
                parties = PARTIES.all(db, PARTIES.c.eic.in_(queues), channel=channel)
            for party in parties:
                if self._paused_until.get((party.eic, channel), 0) <= time.monotonic():
                    self._deliver_queue(party, queues[party.eic])

    def _deliver_queue(self, party: Party, queue: Sequence[Outgoing]) -> None:
        topic = f"delivery {party.eic}"
        for outgoing in queue:
            with self._database.reading() as db:
                content = blobs.get(db, outgoing.sha)
            attempts, error = outgoing.attempts + 1, None
            try:
                self._send(party, outgoing, content)
            except OSError as failure:
                error = str(failure)
            now = self._clock.now()
            with self._database.writing() as db:
                done = None if error is not None else now
                OUTBOX.change(db, outgoing, attempts=attempts, error=error, delivered_at=done)
                if error is not None:
                    text = (
                        f"Documents for {party.eic} cannot be delivered by {party.channel}: {error}"
                    )
                    alerts.alert(db, now, topic, text)
                    pause = min(2 ** min(attempts, 10), _LONGEST_PAUSE_SECONDS)
                    self._paused_until[party.eic, party.channel] = time.monotonic() + pause
                    return
                if outgoing.error is not None:
                    alerts.resolve(db, topic)

    def _send(self, party: Party, outgoing: Outgoing, content: bytes) -> None:
        if party.channel == "folder":
            folder.deliver(self._config.home.outbox, party.eic, outgoing.name, content)
            return
        from gateway.channels import smtp

        settings = self._config.file.smtp
        if settings is None:
            raise OSError(f"{self._config.home.config} has no [smtp] section")
        ca_file = self._config.path(settings.ca_file)
        smtp.send(settings, ca_file, str(party.email), outgoing.name, content, outgoing.created_at)
