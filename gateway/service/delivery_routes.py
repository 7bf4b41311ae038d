"""Sending files to one party by one channel: into its folder, by mail, or to its SFTP server."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from typing import NamedTuple

from gateway.channels import folder
from gateway.config.office import Config
from gateway.service import sftp_connection, smime_keys
from gateway.store.outbox import Outgoing
from gateway.store.parties import Party, Server

# The content of each file, by its name.
Files = Mapping[str, bytes]
# Sends the files of one outgoing document. A failure is an OSError.
Send = Callable[[Outgoing, Files], None]

_MAIL_CONNECTIONS = threading.Semaphore(8)


class Route(NamedTuple):
    """One way to reach a party. Any change to the party or its server makes a different route."""

    channel: str
    party: Party
    server: Server | None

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
        return self.channel


@contextmanager
def open_route(config: Config, route: Route, now: Callable[[], datetime]) -> Iterator[Send]:
    """Open a route, and yield the function that sends any number of documents by it."""

    def into_folder(_: Outgoing, files: Files) -> None:
        for name, content in files.items():
            folder.deliver(config.home.outbox, route.party.eic, name, content)

    def by_mail(outgoing: Outgoing, files: Files) -> None:
        _send_mail(config, route.party, now(), outgoing, files)

    if route.channel == "folder":
        yield into_folder
    elif route.channel == "mail":
        yield by_mail
    else:
        assert route.server is not None
        with _open_sftp(config, route.server) as onto_server:
            yield onto_server


@contextmanager
def _open_sftp(config: Config, server: Server) -> Iterator[Send]:
    from gateway.channels import sftp_client

    with sftp_connection.connect(config, server) as client:

        def onto_server(_: Outgoing, files: Files) -> None:
            for name, content in files.items():
                sftp_client.deliver(client, str(server.deliver_to), name, content)

        yield onto_server


def _send_mail(
    config: Config, party: Party, now: datetime, outgoing: Outgoing, files: Files
) -> None:
    from gateway.channels import mime, smime, smtp

    settings = config.file.smtp
    if settings is None:
        raise OSError(f"{config.home.config} has no [smtp] section")
    address = str(party.email)

    def sign_and_encrypt(body: bytes) -> bytes:
        signer = smime_keys.signing_identity(config, now)
        recipients = smime_keys.encryption_certificates(party, now)
        return smime.wrap(body, signer, recipients, config.file.smime)

    with _MAIL_CONNECTIONS:
        mail = mime.compose(
            settings.sender, address, files, outgoing.created_at, sign_and_encrypt, outgoing.resends
        )
        smtp.send(config, settings, address, mail)
