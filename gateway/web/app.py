"""Putting the website together, and serving it."""

import logging
import socket
import threading
from collections.abc import AsyncIterator
from contextlib import suppress
from http import HTTPStatus
from importlib.metadata import version
from pathlib import Path

import anyio
import uvicorn
from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from gateway.errors import without_values
from gateway.service.serve import Service
from gateway.web import access, account, api, api_views, jao, login, login_pages, transparency
from gateway.web.blocks import Link
from gateway.web.desk import routes as desk
from gateway.web.guard import Guard
from gateway.web.pages import Page, render
from gateway.web.portal import (
    bids,
    default_bids,
    default_nominations,
    gates,
    limits,
    messages,
    money,
    position,
    receipts,
    received,
    results,
    rights,
    schedules,
    trades,
    upload,
)
from gateway.web.portal import invoices as own_invoices
from gateway.web.public import (
    about,
    apply,
    auctions,
    calendar_feed,
    capacity,
    journal,
    prices,
    rules,
)
from gateway.web.site import Here, Site

log = logging.getLogger(__name__)
_PUBLIC_AT_ONCE = 3


async def _in_turn(request: Request) -> AsyncIterator[None]:
    """However many read the public pages, threads stay free for those who bid."""
    async with request.app.state.public_turns:
        yield


def _failure(request: Request, error: Exception) -> Response:
    status, text, headers = 500, "Something went wrong here. The office's log has the cause.", None
    for_programs = request.url.path.startswith(("/api/", "/OWSMP/"))
    if isinstance(error, HTTPException):
        status, text, headers = error.status_code, str(error.detail), error.headers
    elif isinstance(error, RequestValidationError):
        status = 400 if for_programs else 404
        text = "; ".join(f"{each['loc'][-1]}: {each['msg']}" for each in error.errors())
    elif isinstance(error, ClientDisconnect):
        status, text = 400, "The request was cut short."
    elif isinstance(error, OSError):
        log.error("A page failed: %s", error)
        status, text = 503, "The office cannot reach its data. Try again, or use another channel."
    else:
        log.error("A page failed: %s", without_values(error))
    if status == 303:
        return Response(status_code=status, headers=headers)
    if request.url.path.startswith("/transparency/"):
        return transparency.acknowledgement(request.app.state.site, text, status)
    if for_programs:
        return JSONResponse({"status": status, "message": text}, status, headers)
    phrase = HTTPStatus(status).phrase
    lead = "There is nothing at this address." if text == phrase == "Not Found" else text
    return render(
        request, Page(phrase, [], lead, links=[Link("To the overview", "/")], status=status)
    )


def make_app(site: Site) -> FastAPI:
    app = FastAPI(
        title=f"{site.runner.config.file.office.name}: API",
        version=version("tieline"),
        docs_url=None,
        redoc_url=None,
    )
    app.state.site, app.state.public_turns = site, anyio.Semaphore(_PUBLIC_AT_ONCE)
    in_turn = Depends(_in_turn, scope="function")
    pages = APIRouter(include_in_schema=False)
    for modules, checks in (
        ((about, auctions, capacity, journal, prices, rules), [in_turn, Depends(access.anyone)]),
        ((login, apply), [Depends(access.anyone)]),
        ((default_bids, default_nominations, limits, receipts, upload), [Depends(access.member)]),
        ((own_invoices, position, received), [Depends(access.member)]),
        ((account,), [Depends(access.logged_in)]),
        (
            (bids, gates, messages, money, results, rights, schedules, trades),
            [Depends(access.member)],
        ),
        (desk.MODULES, [Depends(access.operator)]),
    ):
        for module in modules:
            pages.include_router(module.router, dependencies=checks)
    for prefix, check in (("/portal", access.member), ("/desk", access.operator)):
        pages.include_router(login_pages.router, prefix=prefix, dependencies=[Depends(check)])

    @pages.get("/healthz")
    async def health(here: Here) -> Response:
        status, text = here.health()
        return PlainTextResponse(text, status)

    app.include_router(pages)
    for open_data in (jao, transparency):
        app.include_router(open_data.router, dependencies=[in_turn])
    app.include_router(calendar_feed.router, dependencies=[in_turn], include_in_schema=False)
    app.include_router(api.router)
    app.include_router(api_views.router)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (HTTPException, RequestValidationError):
        app.add_exception_handler(kind, _failure)
    public_url = site.runner.config.file.http.public_url or ""
    app.add_middleware(Guard, failure=_failure, always_secure=public_url.startswith("https:"))
    return app


class Website:
    """Serves on a socket that already listens, from its creation until `close`."""

    def __init__(self, service: Service, listener: socket.socket) -> None:
        config = uvicorn.Config(
            make_app(Site(service.runner, service.wake, service.failing, service.health)),
            log_config=None,
            access_log=False,
            server_header=False,
            lifespan="off",
            ws="none",
            forwarded_allow_ips=list(service.runner.config.file.http.trusted_proxies),
            timeout_graceful_shutdown=3,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listener],), daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._server.should_exit = True
        with suppress(RuntimeError):
            self._thread.join(5)
