"""What a mail server is told at login: a password, or a new OAuth2 token each time."""

import json
import ssl
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from urllib.parse import urlencode, urlsplit

from gateway.config.office import Config, MailServer


def tls_context(config: Config, server: MailServer) -> ssl.SSLContext:
    return ssl.create_default_context(cafile=config.path(server.ca_file))


def secret(config: Config, server: MailServer) -> str:
    """With OAuth2 the password is the client's secret. No error quotes either."""
    password, oauth2 = config.password(server) or "", server.oauth2
    if oauth2 is None:
        return password
    url = urlsplit(oauth2.token_url)
    if url.scheme == "https":
        connection: HTTPConnection = HTTPSConnection(
            url.netloc, timeout=server.timeout_seconds, context=tls_context(config, server)
        )
    else:
        connection = HTTPConnection(url.netloc, timeout=server.timeout_seconds)
    form = {
        "grant_type": "client_credentials",
        "client_id": oauth2.client_id,
        "client_secret": password,
    }
    body = urlencode(form | ({"scope": oauth2.scope} if oauth2.scope else {}))
    try:
        target = f"{url.path or '/'}{url.query and '?'}{url.query}"
        connection.request(
            "POST", target, body, {"Content-Type": "application/x-www-form-urlencoded"}
        )
        answer = connection.getresponse()
        if answer.status != 200:
            raise OSError(
                f"{url.netloc} refuses a token with status {answer.status}; "
                "check client_id, scope and the secret"
            )
        return str(json.loads(answer.read(1_000_000))["access_token"])
    except ssl.SSLError:
        raise
    except (HTTPException, ValueError, LookupError, TypeError):
        raise OSError(
            f"{url.netloc} has answered without a token; check oauth2.token_url"
        ) from None
    finally:
        connection.close()


def without(text: str, *secrets: str) -> str:
    """A server's answer, in case it repeats what it was told."""
    for each in filter(None, secrets):
        text = text.replace(each, "***")
    return text
