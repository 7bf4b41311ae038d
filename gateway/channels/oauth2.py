"""Asking a mail provider for an OAuth2 token (RFC 6749). No error quotes a secret or a token."""

import json
import ssl
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

from gateway.channels import login
from gateway.config.office import Config, MailServer


class Tokens(NamedTuple):
    """The token for a login, and the refresh token to use next if the provider has sent one."""

    access: str
    refresh: str | None


def request_tokens(config: Config, server: MailServer, refresh_token: str | None) -> Tokens:
    """Get tokens for a refresh token, or without one by the client credentials grant."""
    assert server.oauth2
    form = {
        "grant_type": "refresh_token" if refresh_token else "client_credentials",
        "refresh_token": refresh_token,
        "client_id": server.oauth2.client_id,
        "client_secret": config.password(server),
        "scope": server.oauth2.scope,
    }
    body = urlencode({name: value for name, value in form.items() if value})
    status, answer = _post(config, server, server.oauth2.token_url, body)
    provider = urlsplit(server.oauth2.token_url).netloc
    if refresh_token and answer.get("error") == "invalid_grant":
        raise OSError(
            f"{provider} no longer takes the refresh token (invalid_grant); "
            "authorise the office anew, and give it the new refresh token"
        )
    if status != 200:
        raise OSError(
            f"{provider} refuses a token with status {status}; "
            "check client_id, scope and the secret"
        )
    access, refresh = answer.get("access_token"), answer.get("refresh_token")
    if not (access and isinstance(access, str)):
        raise OSError(f"{provider} has answered without a token; check oauth2.token_url")
    return Tokens(access, refresh if refresh and isinstance(refresh, str) else None)


def _post(config: Config, server: MailServer, address: str, form: str) -> tuple[int, Any]:
    """Return the answer's status, and its JSON object. That is empty if there is none."""
    url = urlsplit(address)
    if url.scheme == "https":
        connection: HTTPConnection = HTTPSConnection(
            url.netloc, timeout=server.timeout_seconds, context=login.tls_context(config, server)
        )
    else:
        connection = HTTPConnection(url.netloc, timeout=server.timeout_seconds)
    target = f"{url.path or '/'}{url.query and '?'}{url.query}"
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "application/json"}
    try:
        connection.request("POST", target, form, headers)
        answer = connection.getresponse()
        status, body = answer.status, answer.read(1_000_000)
    except ssl.SSLError:  # one kind of it is a ValueError too
        raise
    except (HTTPException, ValueError):
        raise OSError(f"{url.netloc} does not answer in HTTP; check oauth2.token_url") from None
    finally:
        connection.close()
    try:
        content = json.loads(body)
    except ValueError:
        content = {}
    return status, content if isinstance(content, dict) else {}
