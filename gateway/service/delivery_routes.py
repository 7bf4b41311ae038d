"""Sending files to one party by one channel: its folder, mail, its SFTP server, or ECP."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from gateway.channels import folder
from gateway.config.office import Config
from gateway.engine.loop import Engine
from gateway.service import ecp_tracking, outgoing_sftp, sftp_connection
from gateway.service.outgoing_ecp import OutgoingEcp
from gateway.service.outgoing_mail import OutgoingMail
from gateway.store.ecp import EcpAddress
from gateway.store.outbox import Outgoing
from gateway.store.parties import Party, Server

# The content of each file, by its name.
Files = Mapping[str, bytes]
# Sends the files of one outgoing document. A failure is an OSError.
Send = Callable[[Outgoing, Files], None]


class Route(NamedTuple):
    """One way to reach a party. Any change to the party or its server makes a different route."""

    channel: str
    party: Party
    server: Server | None
    ecp: EcpAddress | None

    @property
    def is_primary(self) -> bool:
        """Whether this is the party's usual channel, and not its fallback."""
        return self.channel == self.party.channel

    def describe(self) -> str:
        """The route as the outbox and alerts show it, such as "mail to desk@example.com"."""
        if self.channel == "mail":
            return f"mail to {self.party.email}"
        if self.channel == "sftp" and self.server:
            return f"sftp to {self.server.user}@{self.server.host}:{self.server.port}"
        if self.channel == "ecp" and self.ecp:
            return ecp_tracking.route(self.ecp.code)
        return self.channel


class Routes:
    """Opens the routes of one office. All parties share the connections for mail and ECP."""

    def __init__(self, config: Config, engine: Engine) -> None:
        self._config = config
        self._engine = engine
        self._mail = OutgoingMail(config, engine)
        self._ecp = OutgoingEcp(config, engine)

    @contextmanager
    def open(self, route: Route) -> Iterator[Send]:
        """Open a route, and yield the function that sends any number of documents by it."""
        if route.channel == "folder":
            yield self._into_folder
        elif route.channel == "mail":
            yield partial(self._mail.send, route.party)
        elif route.channel == "ecp":
            assert route.ecp is not None
            with self._ecp.in_use():
                yield partial(self._ecp.send, route.ecp)
        else:
            assert route.server is not None
            with sftp_connection.connect(self._config, route.server) as client:
                yield partial(outgoing_sftp.send, self._engine, route.server, client)

    def _into_folder(self, outgoing: Outgoing, files: Files) -> None:
        for name, content in files.items():
            folder.deliver(self._config.home.outbox, outgoing.party, name, content)
