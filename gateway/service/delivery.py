"""Delivering the outbox: in order for each party, and again and again until it succeeds."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import select

from gateway.arrival import RefusedForGood
from gateway.config.office import Config
from gateway.documents.messages import Kind
from gateway.documents.read import read
from gateway.office.engine import Office, without_values
from gateway.service import bulk_delivery, delivery_routes
from gateway.service.party_workers import Errands
from gateway.store import alerts, blobs, meta, outbox
from gateway.store.outbox import IN_LINE, OUTBOX, Held, Outgoing
from gateway.store.parties import PARTIES, SERVERS, Party, Server
from gateway.store.statements import Statement
from gateway.text import printable

log = logging.getLogger(__name__)
_PATIENCE_SECONDS = 1
_WAITING = Statement(select(OUTBOX.c.party).where(*IN_LINE).distinct().order_by(OUTBOX.c.party))


@dataclass
class _Round:
    """One party's turn, with the connections that stay open for it."""

    stack: ExitStack
    local_only: bool
    open: dict[tuple[str, Party, Server | None], delivery_routes.Send] = field(default_factory=dict)


class Courier:
    def __init__(self, config: Config, office: Office, stopping: threading.Event) -> None:
        self._config, self._database, self._clock = config, office.database, office.clock
        self._stopping = stopping
        # By route: its failures in a row, when it is tried again, and the operator's retries then
        self._pauses: dict[tuple[str, Party, Server | None], tuple[int, float, int]] = {}
        self.errands = Errands()
        self.observer: Callable[[Outgoing], None] = lambda _: None

    def _waiting(self) -> list[Party]:
        with self._database.reading() as db:
            return [PARTIES.one(db, eic=eic) for (eic,) in _WAITING.rows(db, {})]

    def _in_bulk(self) -> list[Party]:
        """Returns the parties with a folder that still wait."""
        while waiting := [party for party in self._waiting() if party.channel == "folder"]:
            codes = [party.eic for party in waiting]
            done = bulk_delivery.deliver(
                self._database, self._config.home.outbox, codes, self._clock.now
            )
            for outgoing in done:
                self.observer(outgoing)
            if not done or self._stopping.is_set():
                break
        return waiting

    def deliver_to_folders(self) -> None:
        """Drawing PDFs takes long, so what has come meanwhile goes between them."""
        since = time.monotonic()
        for party in self._in_bulk():
            with suppress(BlockingIOError):  # its fallback is at work
                self._serve(party.eic, local_only=True, wait=party.fallback is None)
            if time.monotonic() > since + _PATIENCE_SECONDS:
                self._in_bulk()
                since = time.monotonic()

    def start_others(self) -> None:
        """Returns at once; `errands` has the threads."""
        for party in self._waiting():
            if party.channel != "folder" or party.fallback:
                self.errands.start(party.eic, partial(self._serve, party.eic, local_only=False))

    def _serve(self, eic: str, *, local_only: bool, wait: bool = True) -> None:
        with ExitStack() as stack:
            turn, more = _Round(stack, local_only), True
            while more and not self._stopping.is_set():
                with self._database.lock(f"deliver-{eic}", wait=wait):
                    more = self._deliver_next(eic, turn)

    def _deliver_next(self, eic: str, turn: _Round) -> bool:
        """The address is read anew for each document, as the operator may just have changed it."""
        with self._database.reading() as db:
            party, server = PARTIES.one(db, eic=eic), SERVERS.first(db, party=eic)
            outgoing = OUTBOX.first(db, *IN_LINE, party=eic)
        if outgoing is None or (turn.local_only and party.channel != "folder"):
            return False
        route = delivery_routes.describe(party.channel, party, server)
        parked = outgoing.held == Held.PARKED and outgoing.route == route
        if not parked and self._try(party.channel, party, server, outgoing, turn):
            return True
        if turn.local_only or party.fallback is None:
            return False
        with self._database.reading() as db:
            failing, outgoing = meta.get(db, f"failing {eic}"), OUTBOX.one(db, id=outgoing.id)
        long_enough = (
            failing and time.time() - failing >= self._config.file.delivery.fallback_after_seconds
        )
        given_up = outgoing.held == Held.PARKED or long_enough
        return bool(given_up) and self._try(party.fallback, party, server, outgoing, turn)

    def _try(
        self, channel: str, party: Party, server: Server | None, outgoing: Outgoing, turn: _Round
    ) -> bool:
        way = channel, party, server
        with self._database.reading() as db:
            content, retries = blobs.get(db, outgoing.sha), outbox.retries(db)
        failures, paused_until, known_retries = self._pauses.get(way, (0, 0, retries))
        if time.monotonic() < paused_until and retries == known_retries:
            return False
        failure = None
        try:
            if way not in turn.open:
                opening = delivery_routes.open_route(
                    self._config, channel, party, server, self._clock.now
                )
                turn.open[way] = turn.stack.enter_context(opening)
            turn.open[way](outgoing, {outgoing.name: content, **self._pdf(outgoing, content)})
            self._pauses.pop(way, None)
        except OSError as error:
            failure = error
        if failure and not (isinstance(failure, RefusedForGood) and channel == party.channel):
            turn.open.pop(way, None)
            pause = min(
                2 ** min(failures + 1, 16), self._config.file.delivery.longest_pause_seconds
            )
            self._pauses[way] = failures + 1, time.monotonic() + pause, retries
        self._record(
            party,
            delivery_routes.describe(*way),
            outgoing,
            failure,
            primary=channel == party.channel,
        )
        if failure is None:
            self.observer(outgoing)
        return failure is None

    def _pdf(self, outgoing: Outgoing, content: bytes) -> dict[str, bytes]:
        """One that cannot be drawn holds up nothing; the XML goes alone."""
        try:
            return _for_people(outgoing, content)
        except Exception as error:
            log.error("A PDF failed: %s", without_values(error))
            text = f"Document {outgoing.id} for {outgoing.party} goes without its PDF; see the log."
            now = self._clock.now()
            with self._database.writing() as db:
                alerts.alert(db, now, f"pdf {outgoing.id}", text)
            return {}

    def _record(
        self,
        party: Party,
        route: str,
        outgoing: Outgoing,
        failure: OSError | None,
        *,
        primary: bool,
    ) -> None:
        now, key = self._clock.now(), f"failing {party.eic}"
        topic = f"{'delivery' if primary else 'fallback'} {party.eic}"
        with self._database.writing(durable=False) as db:  # at worst it is delivered again
            outgoing = OUTBOX.one(db, id=outgoing.id)
            outgoing = OUTBOX.change(db, outgoing, attempts=outgoing.attempts + 1)
            if failure is None:
                if outgoing.held != Held.BOUNCED:  # a bounce can overtake this record
                    OUTBOX.change(
                        db, outgoing, error=None, delivered_at=now, held=None, route=route
                    )
                if not primary or outgoing.error or meta.get(db, key):
                    alerts.resolve(db, topic)
                    if primary:
                        alerts.resolve(db, f"fallback {party.eic}")
                        meta.put(db, key, None)
                return
            error = printable(str(failure) or type(failure).__name__)
            text = f"Documents for {party.eic} cannot be delivered by {route}: {error}"
            OUTBOX.change(db, outgoing, error=error)
            if primary and not meta.get(db, key):
                meta.put(db, key, time.time())
            if primary and isinstance(failure, RefusedForGood):
                OUTBOX.change(db, outgoing, held=Held.PARKED, route=route)
                if not party.fallback:
                    text += (
                        f". Document {outgoing.id} is parked; see "
                        "`gateway outbox retry` and `skip`."
                    )
            alerts.alert(db, now, topic, text)


def _for_people(outgoing: Outgoing, content: bytes) -> dict[str, bytes]:
    """An invoice's PDF. It is drawn here, so that no gate waits for it and no replay needs it."""
    document = read(content).document if outgoing.kind == Kind.INVOICE else None
    if not (document and document.bill and document.bill.lines):
        return {}
    from gateway.documents import pdf

    return {f"{outgoing.name.removesuffix('.xml')}.pdf": pdf.render(document)}
