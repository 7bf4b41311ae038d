"""What the logins at IMAP and SMTP servers have in common."""

import ssl
from collections.abc import Callable

from gateway.config.office import Config, MailServer

# Gives the password, or a new OAuth2 token, for one connection. A failure is an OSError.
Secret = Callable[[], str]


def tls_context(config: Config, server: MailServer) -> ssl.SSLContext:
    return ssl.create_default_context(cafile=config.path(server.ca_file))


def without(text: str, *secrets: str) -> str:
    """A server's answer, in case it repeats what it was told."""
    for each in filter(None, secrets):
        text = text.replace(each, "***")
    return text
