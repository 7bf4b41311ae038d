"""Delivering the outbox: in order for each party, and again and again until it succeeds."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from sqlalchemy import select

from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.service import bulk_delivery, delivery_status, invoice_files
from gateway.service.background import meanwhile
from gateway.service.delivery_routes import Route, Routes, Send
from gateway.service.party_workers import PartyWorkers
from gateway.store import blobs, outbox
from gateway.store.ecp import ECP_ADDRESSES
from gateway.store.outbox import IN_LINE, OUTBOX, Held, Outgoing
from gateway.store.parties import PARTIES, SERVERS, Party
from gateway.store.statements import Statement

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_BULKS = 1
_WAITING = Statement(select(OUTBOX.c.party).where(*IN_LINE).distinct().order_by(OUTBOX.c.party))


@dataclass
class _Turn:
    """One party's turn at delivery. The routes that it opens stay open until it ends."""

    closes_routes: ExitStack
    folder_only: bool
    open_routes: dict[Route, Send] = field(default_factory=dict)


class _Pause(NamedTuple):
    """The rest that a route gets after it has failed. Each further failure doubles it."""

    failures: int
    ends: float  # a `time.monotonic()`
    operator_retries: int  # once the operator asks for another retry, the pause is over


class Delivery:
    """Delivers the outbox. `observer` is told of each document that has been delivered."""

    def __init__(self, config: Config, engine: Engine, stopping: threading.Event) -> None:
        self._config = config
        self._engine = engine
        self._database = engine.database
        self._clock = engine.clock
        self._stopping = stopping
        self._routes = Routes(config, engine)
        self._pauses: dict[Route, _Pause] = {}
        self.workers = PartyWorkers()
        self.observer: Callable[[Outgoing], None] = lambda _: None

    def deliver_to_folders(self) -> None:
        """Deliver to the parties whose channel is a folder: in bulk, then the rest one by one.

        The rest is mostly invoices, and drawing their PDFs takes long. Documents that are written
        meanwhile need not wait for all of them, as another bulk goes between two parties.
        """
        last_bulk = time.monotonic()
        for party in self._deliver_in_bulk():
            with suppress(BlockingIOError):  # the party's fallback is at work
                self._deliver_to_party(party.eic, folder_only=True, wait=party.fallback is None)
            if time.monotonic() > last_bulk + _SECONDS_BETWEEN_BULKS:
                self._deliver_in_bulk()
                last_bulk = time.monotonic()

    def to_folders_meanwhile(self) -> AbstractContextManager[None]:
        """While the block works, deliver in bulk what it has committed, so the disk is not idle.

        Call `deliver_to_folders` afterwards. It takes the rest, and meets any fault again.
        """

        def deliver() -> None:
            with suppress(Exception):
                self._deliver_in_bulk()

        return meanwhile(deliver, _SECONDS_BETWEEN_BULKS)

    def start_network_deliveries(self) -> None:
        """Start to deliver by mail, SFTP, ECP and fallbacks. The threads are in `workers`."""
        for party in self._waiting_parties():
            if party.channel != "folder" or party.fallback:
                deliver = partial(self._deliver_to_party, party.eic, folder_only=False)
                self.workers.start(party.eic, deliver)

    def _waiting_parties(self) -> list[Party]:
        with self._database.reading() as db:
            return [PARTIES.one(db, eic=eic) for (eic,) in _WAITING.rows(db, {})]

    def _deliver_in_bulk(self) -> list[Party]:
        """Deliver all that can go in bulk, and return the parties with a folder that still wait."""
        while True:
            waiting = [party for party in self._waiting_parties() if party.channel == "folder"]
            if not waiting:
                return []
            eics = [party.eic for party in waiting]
            delivered = bulk_delivery.deliver(
                self._database, self._config.home.outbox, eics, self._clock.now
            )
            for outgoing in delivered:
                self.observer(outgoing)
            if not delivered or self._stopping.is_set():
                return waiting

    def _deliver_to_party(self, eic: str, *, folder_only: bool, wait: bool = True) -> None:
        """Deliver a party's documents in order, until none is left or one fails.

        Without `wait`, raise BlockingIOError if someone else is delivering to this party.
        """
        with ExitStack() as closes_routes:
            turn = _Turn(closes_routes, folder_only)
            while not self._stopping.is_set():
                with self._database.lock(f"deliver-{eic}", wait=wait):
                    if not self._deliver_next(eic, turn):
                        return

    def _deliver_next(self, eic: str, turn: _Turn) -> bool:
        """Try a party's next document, by its fallback if need be. Return whether one went."""
        # The address is read anew for each document, as the operator may just have changed it.
        with self._database.reading() as db:
            party = PARTIES.one(db, eic=eic)
            server = SERVERS.first(db, party=eic)
            ecp = ECP_ADDRESSES.first(db, party=eic)
            outgoing = OUTBOX.first(db, *IN_LINE, party=eic)
        if outgoing is None or (turn.folder_only and party.channel != "folder"):
            return False

        primary = Route(party.channel, party, server, ecp)
        parked = outgoing.held == Held.PARKED and outgoing.route == primary.describe()
        if not parked and self._try_route(primary, outgoing, turn):
            return True

        if turn.folder_only or party.fallback is None:
            return False
        with self._database.reading() as db:
            failing_since = delivery_status.failing_since(db, eic)
            outgoing = OUTBOX.one(db, id=outgoing.id)
        if outgoing.held == Held.PARKED or self._has_failed_for_long(failing_since):
            return self._try_route(Route(party.fallback, party, server, ecp), outgoing, turn)
        return False

    def _has_failed_for_long(self, failing_since: float | None) -> bool:
        if not failing_since:
            return False
        return time.time() - failing_since >= self._config.file.delivery.fallback_after_seconds

    def _try_route(self, route: Route, outgoing: Outgoing, turn: _Turn) -> bool:
        """Send a document unless the route is paused, and record that. Return whether it went."""
        with self._database.reading() as db:
            content = blobs.get(db, outgoing.sha)
            operator_retries = outbox.retries(db)
        pause = self._pauses.get(route)
        if pause and time.monotonic() < pause.ends and operator_retries == pause.operator_retries:
            return False

        try:
            self._send(route, outgoing, content, turn)
        except OSError as failure:
            if not delivery_status.parks_document(route, failure):
                turn.open_routes.pop(route, None)
                self._pauses[route] = self._next_pause(pause, operator_retries)
            now = self._clock.now()
            with self._database.writing(durable=False) as db:
                delivery_status.record_failure(db, now, route, outgoing, failure)
            return False

        self._pauses.pop(route, None)
        now = self._clock.now()
        with self._database.writing(durable=False) as db:  # at worst it is delivered again
            delivery_status.record_success(db, now, route, outgoing)
        self.observer(outgoing)
        return True

    def _send(self, route: Route, outgoing: Outgoing, content: bytes, turn: _Turn) -> None:
        if route not in turn.open_routes:
            turn.open_routes[route] = turn.closes_routes.enter_context(self._routes.open(route))
        send = turn.open_routes[route]
        files = {outgoing.name: content, **invoice_files.beside(self._engine, outgoing)}
        self._database.lock_check()()  # if we were frozen, another node has taken over
        send(outgoing, files)

    def _next_pause(self, last: _Pause | None, operator_retries: int) -> _Pause:
        """A pause of 2, 4, 8 ... seconds, up to the configured longest one."""
        failures = last.failures + 1 if last else 1
        seconds = min(2 ** min(failures, 16), self._config.file.delivery.longest_pause_seconds)
        return _Pause(failures, time.monotonic() + seconds, operator_retries)
