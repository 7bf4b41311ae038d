"""Delivering the outbox: in order for each party, and again and again until it succeeds."""

import threading
import time

from sqlalchemy import select

from gateway.channels import folder
from gateway.config.office import Config
from gateway.documents.messages import Kind
from gateway.documents.read import read
from gateway.files import locked
from gateway.office.engine import Office
from gateway.store import alerts, blobs
from gateway.store.outbox import OUTBOX, Outgoing
from gateway.store.parties import PARTIES, Party
from gateway.text import printable

_LONGEST_PAUSE_SECONDS = 300


class Courier:
    def __init__(self, config: Config, office: Office, stopping: threading.Event) -> None:
        self._config, self._database, self._clock = config, office.database, office.clock
        self._stopping = stopping
        self._paused_until: dict[Party, float] = {}

    def deliver(self, channel: str) -> None:
        """One round for the parties on this channel. A failure holds up only its own party."""
        waiting = PARTIES.c.eic.in_(select(OUTBOX.c.party).filter_by(delivered_at=None))
        with self._database.reading() as db:
            parties = PARTIES.all(db, waiting, channel=channel)
        for party in parties:
            more = self._paused_until.get(party, 0) <= time.monotonic()
            while more and not self._stopping.is_set():
                with locked(self._config.home.lock(f"deliver-{party.eic}")):
                    more = self._deliver_next(party.eic, channel)

    def _deliver_next(self, eic: str, channel: str) -> bool:
        """The address is read anew for each document, as the operator may just have changed it."""
        with self._database.reading() as db:
            party = PARTIES.one(db, eic=eic)
            outgoing = OUTBOX.first(db, party=eic, delivered_at=None)
            if outgoing is None or party.channel != channel:
                return False
            content = blobs.get(db, outgoing.sha)
        attempts, error = outgoing.attempts + 1, None
        try:
            self._send(party, outgoing, content)
        except OSError as failure:
            error = printable(str(failure))
        now, topic = self._clock.now(), f"delivery {eic}"
        with self._database.writing() as db:
            done = now if error is None else None
            OUTBOX.change(db, outgoing, attempts=attempts, error=error, delivered_at=done)
            if error is not None:
                text = f"Documents for {eic} cannot be delivered by {channel}: {error}"
                alerts.alert(db, now, topic, text)
                pause = min(2 ** min(attempts, 10), _LONGEST_PAUSE_SECONDS)
                self._paused_until[party] = time.monotonic() + pause
            elif outgoing.error is not None:
                alerts.resolve(db, topic)
        return error is None

    def _send(self, party: Party, outgoing: Outgoing, content: bytes) -> None:
        files = {outgoing.name: content, **_for_people(outgoing, content)}
        if party.channel == "folder":
            for name, each in files.items():
                folder.deliver(self._config.home.outbox, party.eic, name, each)
            return
        from gateway.channels import smtp

        settings = self._config.file.smtp
        if settings is None:
            raise OSError(f"{self._config.home.config} has no [smtp] section")
        ca_file = self._config.path(settings.ca_file)
        smtp.send(settings, ca_file, str(party.email), files, outgoing.created_at)


def _for_people(outgoing: Outgoing, content: bytes) -> dict[str, bytes]:
    """An invoice's PDF. It is drawn here, so that no gate waits for it and no replay needs it."""
    document = read(content).document if outgoing.kind == Kind.INVOICE else None
    if not (document and document.bill and document.bill.lines):
        return {}
    from gateway.documents import pdf

    return {f"{outgoing.name.removesuffix('.xml')}.pdf": pdf.render(document)}
