"""Connecting to the broker of the office's ECP endpoint."""

import ssl
from contextlib import closing
from importlib.util import find_spec
from typing import TYPE_CHECKING

from gateway.config.office import Config, Ecp

if TYPE_CHECKING:
    from gateway.channels.amqp import Connection


def settings_of(config: Config) -> Ecp:
    if config.file.ecp is None:
        raise OSError(f"{config.home.config} has no [ecp] section")
    return config.file.ecp


def connect(config: Config) -> "Connection":
    """Log in at the broker. A failure is an OSError."""
    settings = settings_of(config)
    if not find_spec("proton"):
        raise OSError("ECP needs python-qpid-proton; install Tieline with its extra `ecp`")
    from gateway.channels.amqp import Connection

    tls = None if settings.tls == "none" else _tls_context(config, settings)
    login = (settings.user, config.password(settings) or "") if settings.user else None
    return Connection((settings.host, settings.port), tls, login, settings.timeout_seconds)


def _tls_context(config: Config, settings: Ecp) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=config.path(settings.ca_file))
    except OSError:
        raise OSError(f"{settings.ca_file} (ecp.ca_file) holds no certificate in PEM") from None
    if own := config.path(settings.client_certificate):
        try:
            context.load_cert_chain(own, password="")  # or OpenSSL would ask at the terminal
        except OSError:
            raise OSError(
                f"{own} (ecp.client_certificate) holds no certificate with an unencrypted key"
            ) from None
    return context


def check(config: Config) -> str:
    """For `gateway doctor`: open each queue, but take and send nothing."""
    settings = settings_of(config)
    with closing(connect(config)) as connection:
        connection.sender(settings.outbox)
        for queue in filter(None, (settings.inbox, settings.replies, settings.events)):
            connection.receiver(queue)
    encryption = "without TLS" if settings.tls == "none" else "over verified TLS"
    return f"logged in {encryption}; its queues can be opened"
