"""Collecting files from the parties' own SFTP servers."""

from copy import deepcopy
from dataclasses import asdict
from datetime import datetime
from functools import partial

from sqlalchemy import Connection

from gateway.arrival import Receive
from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.service import sftp_connection
from gateway.service.party_workers import PartyWorkers
from gateway.store import alerts, meta
from gateway.store.parties import SERVERS, Server


class SftpCollection:
    """Collects from each party's server in a thread of its own. The threads are in `workers`."""

    def __init__(self, config: Config, engine: Engine) -> None:
        self._config = config
        self._engine = engine
        self.workers = PartyWorkers()

    def start(self, receive: Receive) -> bool:
        """Start to collect, without waiting. Return whether there is any server to collect from."""
        with self._engine.database.reading() as db:
            servers = SERVERS.all(db, SERVERS.c.collect_from.is_not(None))
        for server in servers:
            self.workers.start(server.party, partial(self._collect_and_alert, server, receive))
        return bool(servers)

    def _collect_and_alert(self, server: Server, receive: Receive) -> None:
        left = None
        try:
            with self._engine.database.lock(f"collect-{server.party}"):
                problems, left = self._collect(server, receive)
        except OSError as error:
            problems = [str(error)]
        topic = f"collection {server.party}"
        now = self._engine.clock.now()
        with self._engine.database.writing() as db:
            if problems:
                text = f"Files of {server.party} cannot be collected from {server.host}: "
                alerts.alert(db, now, topic, text + _first_of(problems))
            else:
                alerts.resolve(db, topic)
            if left is not None:
                _alert_of_left_files(db, now, server, left)

    def _collect(self, server: Server, receive: Receive) -> tuple[list[str], list[str]]:
        """Take the files from one server. Return what has failed, and what was left on purpose."""
        from gateway.channels.sftp_pickup import Memory, Pickup

        database, settings = self._engine.database, self._config.file
        key = f"pickup {server.party}"
        with database.reading() as db:
            memory = Memory(**deepcopy(meta.get(db, key) or {}))

        def save() -> None:
            with database.writing() as db:
                if asdict(memory) != (meta.get(db, key) or asdict(Memory())):
                    meta.put(db, key, asdict(memory))

        with sftp_connection.connect(self._config, server) as client:
            pickup = Pickup(
                client=client,
                folder=str(server.collect_from),
                party=server.party,
                receive=receive,
                memory=memory,
                save=save,
                max_bytes=settings.documents.max_bytes,
                settle_seconds=settings.folder.settle_ms / 1000,
                unfinished_seconds=settings.folder.unfinished_alert_seconds,
                delivery_folder=server.deliver_to,
            )
            try:
                pickup.run()
            finally:
                save()
        return pickup.problems, pickup.left


def _alert_of_left_files(db: Connection, now: datetime, server: Server, left: list[str]) -> None:
    """Alert when the list changes. The operator can so close the alert about a harmless folder."""
    topic = f"left on server {server.party}"
    known = meta.get(db, topic) or []
    if left == known:
        return
    meta.put(db, topic, left)
    if left:
        news_first = sorted(left, key=set(known).__contains__)
        text = f"Files of {server.party} are left on {server.host}: {_first_of(news_first)}."
        alerts.alert(db, now, topic, text)
    else:
        alerts.resolve(db, topic)


def _first_of(lines: list[str]) -> str:
    more = f"; and {len(lines) - 5} more" if len(lines) > 5 else ""
    return "; ".join(lines[:5]) + more
