"""Who is asking, whether they may, and whether a form really is theirs."""

import hmac
from dataclasses import dataclass
from typing import Annotated
from urllib.parse import quote, urlsplit

from fastapi import Depends, HTTPException, Request, Response
from starlette.datastructures import UploadFile

from gateway.office.parties import logins, roles
from gateway.office.parties.roles import Role
from gateway.office.views.types import Session, User
from gateway.web import guard, permissions
from gateway.web.forms import Form
from gateway.web.site import site_of

SESSION, BEFORE_LOGIN = "tieline-session", "tieline-form"
UNATTENDED = "tieline-unattended"  # the header of a page that updates itself


@dataclass(frozen=True)
class Visitor:
    user: User
    session: Session

    @property
    def eic(self) -> str:
        assert self.user.party is not None, "the portal admits only a party's logins"
        return self.user.party

    def has(self, *any_of: Role) -> bool:
        return roles.has(self.user, *any_of)


def require(user: User, *any_of: Role) -> None:
    """Refuse a login or token that has none of these roles. If none is named, refuse everyone."""
    if not roles.has(user, *any_of):
        raise HTTPException(403, roles.lacking(any_of) if any_of else "No role may do this.")


def is_secure(request: Request) -> bool:
    public = site_of(request).runner.config.file.http.public_url or ""
    return request.url.scheme == "https" or public.startswith("https:")


def _cookie_name(request: Request, name: str) -> str:
    """With this prefix, a browser lets no other host of the domain set the cookie."""
    return f"__Host-{name}" if is_secure(request) else name


def cookie(request: Request, name: str) -> str:
    return request.cookies.get(_cookie_name(request, name), "")


def set_cookie(request: Request, response: Response, name: str, value: str) -> None:
    response.set_cookie(
        _cookie_name(request, name),
        value,
        max_age=None if value else 0,
        secure=is_secure(request),
        httponly=True,
        samesite="lax",
    )


def address(request: Request) -> str:
    return request.client.host[:100] if request.client else ""


def anyone(request: Request) -> Visitor | None:
    secret = cookie(request, SESSION)
    database, active = site_of(request).runner.database, UNATTENDED not in request.headers
    found = logins.session_of(database, secret, active=active) if secret else None
    request.state.visitor = visitor = Visitor(*found) if found else None
    return visitor


async def logged_in(
    request: Request, visitor: Annotated[Visitor | None, Depends(anyone)]
) -> Visitor:
    if visitor is None:
        back = request.url.path + (f"?{request.url.query}" if request.url.query else "")
        query = f"?next={quote(back, safe='')}" if request.method == "GET" else "?done=expired"
        raise HTTPException(303, headers={"Location": f"/login{query}"})
    return visitor


LoggedIn = Annotated[Visitor, Depends(logged_in)]


def _settled(request: Request, visitor: Visitor, *, as_party: bool) -> Visitor:
    if as_party != (visitor.user.party is not None):
        raise HTTPException(403, f"This page is for {'participants' if as_party else 'operators'}.")
    if visitor.user.provisional:
        raise HTTPException(303, headers={"Location": "/account"})
    _check_roles(request, visitor)
    return visitor


def _check_roles(request: Request, visitor: Visitor) -> None:
    """The one check of the portal's and the desk's routes, by the table in `permissions`."""
    rule = permissions.rule_for(request.scope["path"])
    if rule:
        require(visitor.user, *(rule.read if request.method == "GET" else rule.post))
    elif not request.scope["path"].startswith("/account/"):
        require(visitor.user)


async def member(request: Request, visitor: LoggedIn) -> Visitor:
    return _settled(request, visitor, as_party=True)


async def operator(request: Request, visitor: LoggedIn) -> Visitor:
    return _settled(request, visitor, as_party=False)


Member = Annotated[Visitor, Depends(member)]
Operator = Annotated[Visitor, Depends(operator)]


async def read_form(request: Request, expected: str) -> Form:
    """Only if it comes from one of our pages, and carries the token that the page had."""
    public = site_of(request).runner.config.file.http.public_url or ""
    ours = {request.headers.get("host"), urlsplit(public).netloc or None}
    origin = request.headers.get("origin")
    foreign = origin is not None and origin.partition("://")[2] not in ours
    form = Form()
    async with request.form(max_files=1, max_fields=guard.MOST_FIELDS) as data:
        for name, value in data.multi_items():
            if isinstance(value, UploadFile):
                form.file = value.filename or "", await value.read()
            else:
                form.values[name] = value.replace("\0", "")
    token = form.values.pop("csrf", "").encode(errors="replace")
    if foreign or not expected or not hmac.compare_digest(token, expected.encode(errors="replace")):
        raise HTTPException(403, "The form is out of date, and nothing was done. Open it again.")
    return form


async def _posted(request: Request, visitor: LoggedIn) -> Form:
    guard.allow(request, site_of(request).runner.config.file.documents.max_bytes + guard.SMALL)
    return await read_form(request, visitor.session.csrf)


Posted = Annotated[Form, Depends(_posted)]
