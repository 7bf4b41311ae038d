"""The secret for one login at a mail server: the password, or a new OAuth2 token."""

import os

from gateway.config.office import Config, MailServer
from gateway.config.office.mail import OAuth2
from gateway.errors import Refusal
from gateway.files import read_text
from gateway.service.sealed_values import SealedValue
from gateway.store.database import Database


def secret(config: Config, database: Database, server: MailServer) -> str:
    if server.oauth2 is None:
        return config.password(server) or ""
    from gateway.channels.oauth2 import request_tokens

    if not server.oauth2.has_refresh_token:
        return request_tokens(config, server, None).access

    given = _given_refresh_token(config, server.oauth2)
    latest = SealedValue(database, "refresh token", given.encode())
    # A provider may take each refresh token only once, so threads and nodes take turns.
    with database.lock("refresh-token"):
        stored = latest.get()
        refresh_token = stored.decode() if stored else given
        tokens = request_tokens(config, server, refresh_token)
        if tokens.refresh and tokens.refresh != refresh_token:
            latest.put(tokens.refresh.encode())
    return tokens.access


def _given_refresh_token(config: Config, settings: OAuth2) -> str:
    """The refresh token that the operator has given the office."""
    if path := config.path(settings.refresh_token_file):
        try:
            token, place = read_text(path), f"{path} (refresh_token_file)"
        except Refusal as refusal:
            raise OSError(f"refresh_token_file: {refusal}") from None
    else:
        name = str(settings.refresh_token_env)
        token, place = os.environ.get(name, ""), f"the variable {name} (refresh_token_env)"
    if not token.strip():
        raise OSError(f"{place} holds no refresh token")
    return token.strip()
