"""Logging in and out."""

import logging
import re
import secrets
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from gateway.errors import Refusal
from gateway.office.parties import logins
from gateway.web import access
from gateway.web.access import BEFORE_LOGIN, SESSION, LoggedIn, Posted
from gateway.web.blocks import Block, Entry, Field, Link, Links
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, redirect, render
from gateway.web.site import Here, site_of

log = logging.getLogger(__name__)
router = APIRouter()
_FIELDS = (
    Field("next", kind="hidden"),
    Field("login", "Login", autocomplete="username"),
    Field("password", "Password", "password", autocomplete="current-password"),
    Field(
        "code", "Code", hint="Only if you use an authenticator app.", autocomplete="one-time-code"
    ),
)


def render_for_anyone(request: Request, page: Page) -> Response:
    """A page with a form that needs no login. Its token is tied to a cookie, not to a session."""
    token = access.cookie(request, BEFORE_LOGIN)
    token = token if re.fullmatch(r"[\w-]{43}", token) else secrets.token_urlsafe(32)
    response = render(request, page, token)
    access.set_cookie(request, response, BEFORE_LOGIN, token)
    return response


async def _posted(request: Request) -> Form:
    return await access.read_form(request, access.cookie(request, BEFORE_LOGIN))


PostedByAnyone = Annotated[Form, Depends(_posted)]


def _page(request: Request, form: Form, status: int = 200) -> Response:
    entry = Entry("", "/login", _FIELDS, form, "Log in", half=True)
    lead = "Logins are personal. Ask your company's administrator or the office for one."
    blocks: list[Block] = [entry]
    if site_of(request).runner.config.file.http.applications:
        apply = Link("Apply for admission", "/apply")
        blocks.append(Links("Is your company new here?", [apply], half=True))
    return render_for_anyone(request, Page("Log in", blocks, lead, status=status))


@router.get("/login")
def show(request: Request) -> Response:
    return _page(request, Form({"next": asked(request)["next"]}))


@router.post("/login")
def enter(request: Request, site: Here, form: PostedByAnyone) -> Response:
    database, address = site.runner.database, access.address(request)
    try:
        password = form.values.get("password", "")
        user = logins.prove(database, form["login"], password, form["code"], address)
        with database.writing() as db:
            secret = logins.open_session(db, user)
    except Refusal as refusal:
        form.mark("password", str(refusal))
        return _page(request, form, 429 if isinstance(refusal, logins.Throttled) else 401)
    log.info("%s has logged in from %s", user.login, address)
    home = "/portal" if user.party else "/desk"
    ours = re.fullmatch(rf"({home}|/account)([/?][!-\[\]-~]*)?", form["next"])
    response = redirect("/account" if user.provisional else form["next"] if ours else home)
    access.set_cookie(request, response, SESSION, secret)
    return response


@router.post("/logout")
def leave(request: Request, site: Here, visitor: LoggedIn, _: Posted) -> Response:
    with site.runner.database.writing() as db:
        logins.close_session(db, visitor.session)
    response = redirect("/login?done=logout")
    access.set_cookie(request, response, SESSION, "")
    return response
