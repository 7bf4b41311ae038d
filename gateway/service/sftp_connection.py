"""Logging in to a party's own SFTP server, with the office's client key."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from gateway.config.office import Config
from gateway.files import locked
from gateway.store.parties import Server

if TYPE_CHECKING:
    from gateway.channels.sftp_client import Client


def ensure_client_key(config: Config) -> None:
    """Create the key pair with which the office logs in, unless it has one."""
    from gateway.channels.ssh_keys import create_key_pair

    if config.home.client_key.exists():  # without the lock, which a frozen node could keep
        return
    with locked(config.home.lock("client-key")):
        if not config.home.client_key.exists():
            create_key_pair(config.home.client_key)


def connect(config: Config, server: Server) -> AbstractContextManager["Client"]:
    from gateway.channels import sftp_client

    ensure_client_key(config)
    return sftp_client.session(
        server.host,
        server.port,
        server.user,
        server.host_key,
        config.home.client_key,
        config.file.sftp_client.timeout_seconds,
    )
