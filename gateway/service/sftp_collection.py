"""Collecting files from the parties' own SFTP servers."""

from functools import partial

from gateway.arrival import Receive
from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.service import sftp_connection
from gateway.service.party_workers import PartyWorkers
from gateway.store import alerts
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
        try:
            problems = self._collect(server, receive)
        except OSError as error:
            problems = [str(error)]
        topic = f"collection {server.party}"
        now = self._engine.clock.now()
        with self._engine.database.writing() as db:
            if problems:
                text = (
                    f"Files of {server.party} cannot be collected from "
                    f"{server.host}: {'; '.join(problems[:5])}"
                )
                alerts.alert(db, now, topic, text)
            else:
                alerts.resolve(db, topic)

    def _collect(self, server: Server, receive: Receive) -> list[str]:
        """Take the files from one server, and return what went wrong with single files."""
        from gateway.channels import sftp_client

        settings = self._config.file
        with (
            self._engine.database.lock(f"collect-{server.party}"),
            sftp_connection.connect(self._config, server) as client,
        ):
            return sftp_client.collect(
                client,
                str(server.collect_from),
                server.party,
                receive,
                max_bytes=settings.documents.max_bytes,
                settle_seconds=settings.folder.settle_ms / 1000,
            )
