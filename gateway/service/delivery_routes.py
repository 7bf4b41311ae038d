"""The way to one party by one channel, and the keys that it needs."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from typing import TYPE_CHECKING

from gateway.channels import folder
from gateway.config.office import Config
from gateway.files import locked
from gateway.store.outbox import Outgoing
from gateway.store.parties import Party, Server

if TYPE_CHECKING:
    from cryptography.x509 import Certificate
    from paramiko import SFTPClient

    from gateway.channels.certificates import Identity

Send = Callable[[Outgoing, Mapping[str, bytes]], None]
_MAIL_CONNECTIONS = threading.Semaphore(8)


def describe(channel: str, party: Party, server: Server | None) -> str:
    if channel == "mail":
        return f"mail to {party.email}"
    if channel == "sftp" and server:
        return f"sftp to {server.user}@{server.host}:{server.port}"
    return channel


def identities(config: Config) -> list["Identity"]:
    from gateway.channels import certificates

    root = config.home.root
    return [
        certificates.identity(root / each.certificate, root / each.key, config.password(each))
        for each in config.file.smime.keys
    ]


def ensure_client_key(config: Config) -> None:
    from gateway.channels.ssh_keys import create_key_pair

    with locked(config.home.lock("client-key")):
        if not config.home.client_key.exists():
            create_key_pair(config.home.client_key)


def connect(config: Config, server: Server) -> AbstractContextManager["SFTPClient"]:
    from gateway.channels import sftp_client

    ensure_client_key(config)
    address = server.host, server.port, server.user, server.host_key
    return sftp_client.session(
        *address, config.home.client_key, config.file.sftp_client.timeout_seconds
    )


def recipients(party: Party, now: datetime) -> list["Certificate"]:
    """A party that has RSA certificates never gets a mail in the clear."""
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey

    from gateway.channels import certificates

    registered = map(certificates.stored, party.certificates)
    fit = [each for each in registered if isinstance(each.public_key(), RSAPublicKey)]
    valid = [each for each in fit if certificates.is_valid(each, now)]
    if fit and not valid:
        raise OSError(
            "none of its certificates is valid; register one with `party update --certificate`"
        )
    return valid


def signing_identity(config: Config, now: datetime) -> "Identity | None":
    from gateway.channels import certificates

    own = identities(config)
    valid = next((each for each in own if certificates.is_valid(each.certificate, now)), None)
    if own and not valid:
        raise OSError("none of the office's certificates in [[smime.keys]] is valid")
    return valid


def _mail(
    config: Config, party: Party, now: datetime, outgoing: Outgoing, files: Mapping[str, bytes]
) -> None:
    from gateway.channels import mime, smime, smtp

    settings, to = config.file.smtp, str(party.email)
    if settings is None:
        raise OSError(f"{config.home.config} has no [smtp] section")

    def protect(body: bytes) -> bytes:
        return smime.wrap(
            body, signing_identity(config, now), recipients(party, now), config.file.smime
        )

    with _MAIL_CONNECTIONS:
        mail = mime.compose(
            settings.sender, to, files, outgoing.created_at, protect, outgoing.resends
        )
        smtp.send(config, settings, to, mail)


@contextmanager
def open_route(
    config: Config, channel: str, party: Party, server: Server | None, now: Callable[[], datetime]
) -> Iterator[Send]:
    """Any number of documents can be sent while it is open. A failure is an OSError."""

    def into_folder(_: Outgoing, files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            folder.deliver(config.home.outbox, party.eic, name, content)

    if channel == "folder":
        yield into_folder
    elif channel == "mail":
        yield lambda outgoing, files: _mail(config, party, now(), outgoing, files)
    else:
        from gateway.channels import sftp_client

        assert server is not None
        target = str(server.deliver_to)
        with connect(config, server) as client:

            def onto_server(_: Outgoing, files: Mapping[str, bytes]) -> None:
                for name, content in files.items():
                    sftp_client.deliver(client, target, name, content)

            yield onto_server
