"""Collecting files from the parties' own SFTP servers."""

from functools import partial

from gateway.arrival import Receive
from gateway.config.office import Config
from gateway.office.engine import Office
from gateway.service import delivery_routes
from gateway.service.party_workers import Errands
from gateway.store import alerts
from gateway.store.parties import SERVERS, Server


class Collector:
    def __init__(self, config: Config, office: Office) -> None:
        self._config, self._office = config, office
        self.errands = Errands()

    def start(self, receive: Receive) -> bool:
        """Returns at once, with whether there is any such server."""
        with self._office.database.reading() as db:
            servers = SERVERS.all(db, SERVERS.c.collect_from.is_not(None))
        for server in servers:
            self.errands.start(server.party, partial(self._collect, server, receive))
        return bool(servers)

    def _collect(self, server: Server, receive: Receive) -> None:
        from gateway.channels import sftp_client

        file, topic = self._config.file, f"collection {server.party}"
        limits = file.documents.max_bytes, file.folder.settle_ms / 1000
        try:
            with (
                self._office.database.lock(f"collect-{server.party}"),
                delivery_routes.connect(self._config, server) as client,
            ):
                problems = sftp_client.collect(
                    client, str(server.collect_from), server.party, receive, *limits
                )
        except OSError as error:
            problems = [str(error)]
        now = self._office.clock.now()
        with self._office.database.writing() as db:
            if problems:
                text = (
                    f"Files of {server.party} cannot be collected from "
                    f"{server.host}: {'; '.join(problems[:5])}"
                )
                alerts.alert(db, now, topic, text)
            else:
                alerts.resolve(db, topic)
