"""Requests to an office's API. Each is repeated until it gets an answer or the time is up."""

import json
import time
from collections.abc import Mapping
from dataclasses import dataclass
from email.message import Message
from http import HTTPStatus
from http.client import HTTPException
from ssl import SSLCertVerificationError
from typing import TypeVar
from urllib.error import HTTPError, URLError
from urllib.parse import urlencode, urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from pydantic import TypeAdapter, ValidationError

from gateway.client.errors import InvalidInput, NoAnswer, Refused
from gateway.pauses import pause

Value = TypeVar("Value")
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_WORTH_REPEATING = (
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)
# The office answers a POST within 10 s. A silence of this length means that the line is dead.
_SILENCE_SECONDS = 20


class _NoRedirects(HTTPRedirectHandler):
    """A redirect would carry the token to whichever address it names."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


@dataclass(frozen=True)
class Answer:
    """The body and the headers of a successful request."""

    body: bytes
    headers: Message

    def parsed(self, kind: type[Value]) -> Value:
        """The JSON body as a value of this type."""
        try:
            return TypeAdapter(kind).validate_json(self.body)
        except ValidationError:
            text = "The answer is not that of an office's API. Check the address."
            raise Refused(HTTPStatus.OK, text) from None


class Connection:
    """The API at `url`. A request is tried for `timeout` seconds."""

    def __init__(self, url: str, token: str, timeout: float, *, allow_http: bool) -> None:
        parts = urlsplit(url)
        is_local = parts.hostname in _LOOPBACK
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise InvalidInput(f"{url!r} is no address such as https://auctions.example.com.")
        if parts.scheme == "http" and not (is_local or allow_http):
            raise InvalidInput(f"{url} would carry your token and bids unencrypted. Use https.")
        token = token.strip()
        if not (token and token.isascii() and token.isprintable()):
            raise InvalidInput("The token is empty or damaged. Make one in the portal's Account.")
        self.url, self.timeout, self._token = url.rstrip("/"), timeout, token
        self._opener = build_opener(_NoRedirects, ProxyHandler({} if is_local else None))

    def request(
        self, path: str, query: Mapping[str, object] | None = None, body: bytes | None = None
    ) -> Answer:
        """GET a path under /api/v1, or POST a body. The query's `None` values are left out."""
        given = {name: value for name, value in (query or {}).items() if value is not None}
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": "application/xml"}
        request = Request(f"{self.url}/api/v1/{path}?{urlencode(given)}", body, headers)
        silence = min(self.timeout, _SILENCE_SECONDS) + float(str(given.get("wait", 0)))
        limit, delay = time.monotonic() + self.timeout, 0.2
        while True:
            try:
                with self._opener.open(request, timeout=silence) as response:
                    return Answer(response.read(), response.headers)
            except HTTPError as error:
                cause = _message_of(error)
                if error.code not in _WORTH_REPEATING:
                    raise Refused(error.code, cause) from None
            except (OSError, HTTPException) as error:
                reason = error.reason if isinstance(error, URLError) else error
                cause = f"{reason}."
                if isinstance(reason, SSLCertVerificationError):
                    raise NoAnswer(f"{self.url} cannot be trusted: {cause}") from None
            if time.monotonic() + delay > limit:
                raise NoAnswer(f"{self.url} gave no answer in {self.timeout:g} s: {cause}")
            pause(delay)
            delay = min(delay * 2, 5)


def _message_of(error: HTTPError) -> str:
    """The office's own words, or else those of whatever answered in its place."""
    try:
        with error:
            return str(json.loads(error.read())["message"])
    except (OSError, HTTPException, ValueError, KeyError, TypeError):
        return f"The server answered {error.code} {error.reason}."
