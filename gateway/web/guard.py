"""What holds for every request: the security headers, a limit on its size, and a quiet failure."""

from collections.abc import Callable

from fastapi import HTTPException, Request, Response
from starlette.datastructures import MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

SMALL = 64_000  # all that is read from someone who has not logged in
MOST_FIELDS = 30_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


def allow(request: Request, size: int) -> None:
    request.scope["state"]["allowed"] = size


class Guard:
    def __init__(
        self,
        app: ASGIApp,
        *,
        failure: Callable[[Request, Exception], Response],
        always_secure: bool,
    ) -> None:
        self._app, self._failure, self._always_secure = app, failure, always_secure

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        state, size = scope.setdefault("state", {}), 0

        async def limited() -> Message:
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > state.get("allowed", SMALL):
                raise HTTPException(413, "The file is too large, and was not received.")
            return message

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                static = scope["path"].startswith("/static/")
                headers["Cache-Control"] = "no-cache" if static else "no-store"
                if self._always_secure or scope["scheme"] == "https":
                    headers["Strict-Transport-Security"] = "max-age=31536000"
            await send(message)

        unfit = "\0" in scope["path"] or b"%00" in scope["query_string"]
        app = self._app
        if unfit and scope["path"] == "/transparency/api":  # its clients expect an XML answer
            app = self._failure(Request(scope), HTTPException(400, "The address holds a NUL."))
        elif unfit:
            app = PlainTextResponse("The address holds a NUL.\n", 400)
        try:
            await app(scope, limited, with_headers)
        except Exception as error:  # the server would log its text, which may quote a bid
            await self._failure(Request(scope), error)(scope, receive, with_headers)
