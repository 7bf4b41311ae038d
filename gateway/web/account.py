"""A person's own password and second factor, and a party's API tokens."""

import re
from collections import defaultdict
from datetime import UTC, datetime

import pyotp
import segno
from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.office.parties import logins, roles
from gateway.office.parties.roles import Role
from gateway.office.views import logins as views
from gateway.text import printable
from gateway.web import access
from gateway.web.access import LoggedIn, Member, Posted, Visitor
from gateway.web.blocks import Block, Buttons, Entry, Field, Link, Source, Table, choices
from gateway.web.forms import Form
from gateway.web.pages import Page, redirect, render
from gateway.web.site import Here, Site

router = APIRouter(prefix="/account")
_SAVED = "/account?done=saved"
CURRENT = Field("current", "Your password", "password", autocomplete="current-password")
NEW_PASSWORD = (
    Field(
        "new",
        "New password",
        "password",
        hint=f"At least {logins.SHORTEST_PASSWORD} characters.",
        autocomplete="new-password",
    ),
    Field("again", "New password again", "password", autocomplete="new-password"),
)


def _second_factor(site: Site, visitor: Visitor, form: Form) -> Entry:
    title, action = "Second factor", "/account/totp"
    if visitor.user.totp:
        note = "Each login asks for a code from your authenticator app."
        fields = [CURRENT, Field("code", "Code")]
        return Entry(title, action, fields, form, "Turn off", note=note, half=True)
    if not re.fullmatch("[A-Z2-7]{32}", form["key"]):
        form.values["key"] = pyotp.random_base32()
    issuer = site.runner.config.file.office.name
    address = pyotp.TOTP(form["key"]).provisioning_uri(name=visitor.user.login, issuer_name=issuer)
    picture = segno.make(address).svg_inline(omitsize=True, light="white", title="QR code")
    fields = [Field("key", kind="hidden"), Field("code", "The app's code"), CURRENT]
    note = f"Scan this with an authenticator app, or type the key {form['key']} into it."
    return Entry(title, action, fields, form, "Turn on", picture, note=note, half=True)


def _tokens(site: Site, visitor: Visitor, form: Form) -> list[Block]:
    with site.reading() as step:
        records = [
            {
                "Name": token.label,
                "Made by": token.login,
                "Roles": may_do,
                "On": datetime.fromtimestamp(token.created, UTC).date(),
                "": Buttons("/account/tokens/revoke", {token.digest: "Revoke"}),
            }
            for token, may_do in views.tokens_for(step.db, visitor.user)
        ]
    own = [r for r in roles.implied(visitor.eic, visitor.user.roles) if r != Role.ADMINISTRATOR]
    fields = [
        Field("label", "Name", hint="Of the system that will use it."),
        Field("role", "Role", options=choices(own, "All of mine")),
        CURRENT,
    ]
    note = "With a token, a system sends and collects your company's documents."
    links = [Link("About the API", "/downloads")]
    return [
        Entry("New API token", "/account/tokens", fields, form, "Make token", note=note, half=True),
        Table("API tokens", "tokens", records, "There is none.", half=True, links=links),
    ]


def _page(request: Request, site: Site, visitor: Visitor, *first: Block, **typed: Form) -> Response:
    forms, user = defaultdict(Form, typed), visitor.user
    fields = [CURRENT, *NEW_PASSWORD]
    change = Entry("Password", "/account/password", fields, forms["password"], "Change", half=True)
    blocks, lead = [*first, change], "Choose a password of your own before you go on."
    if not user.provisional:
        lead = f"{user.login}, {f'of {user.party}' if user.party else 'of the office'}"
        lead += f". Roles: {', '.join(user.roles)}."
        blocks.append(_second_factor(site, visitor, forms["totp"]))
        blocks += _tokens(site, visitor, forms["token"]) if user.party else []
    return render(request, Page("Your account", blocks, lead))


def confirm_password(
    request: Request, site: Site, visitor: Visitor, form: Form, code: str | None = None
) -> None:
    """A session that was left open is not enough to take over the login."""
    password, address = form.values.get("current", ""), access.address(request)
    try:
        logins.prove(site.runner.database, visitor.user.login, password, code, address)
    except Refusal as refusal:
        form.mark("current", str(refusal))
    form.check()


@router.get("")
def show(request: Request, site: Here, visitor: LoggedIn) -> Response:
    return _page(request, site, visitor)


@router.post("/password")
def change_password(request: Request, site: Here, visitor: LoggedIn, form: Posted) -> Response:
    with form.trying({"password": "new"}):
        new = form.values.get("new", "")
        if new != form.values.get("again"):
            form.mark("again", "the two differ")
        if new == form.values.get("current"):
            form.mark("new", "choose another than the present one")
        confirm_password(request, site, visitor, form)
        password = logins.hashed(new)
        with site.runner.database.writing() as db:
            logins.change_password(db, visitor.session, password)
        return redirect("/account?done=password")
    return _page(request, site, visitor, password=form)


@router.post("/totp")
def switch_second_factor(request: Request, site: Here, visitor: LoggedIn, form: Posted) -> Response:
    key, step = None if visitor.user.totp else form["key"], None
    with form.trying():
        if key is not None:
            step = (
                logins.totp_step(key, form["code"]) if re.fullmatch("[A-Z2-7]{32}", key) else None
            )
            if step is None:
                form.mark("code", "that is not the app's present code")
        confirm_password(request, site, visitor, form, form["code"] if key is None else None)
        with site.runner.database.writing() as db:
            logins.set_second_factor(db, visitor.user, key, step or 0)
        return redirect(_SAVED)
    return _page(request, site, visitor, totp=form)


@router.post("/tokens")
def make_token(request: Request, site: Here, visitor: Member, form: Posted) -> Response:
    with form.trying():
        label = form.take("label", lambda text: printable(text[:100]))
        confirm_password(request, site, visitor, form)
        with site.runner.database.writing() as db:
            secret = logins.issue_token(db, visitor.user, label, form["role"].split())
        shown = Source("Your new token", secret, note="Copy it now. It is not shown again.")
        return _page(request, site, visitor, shown)
    return _page(request, site, visitor, token=form)


@router.post("/tokens/revoke")
def revoke_token(site: Here, visitor: Member, form: Posted) -> Response:
    with site.runner.database.writing() as db:
        own = [each for each, _ in views.tokens_for(db, visitor.user) if each.digest == form["do"]]
        if not own:
            raise HTTPException(404, "You may revoke no such token.")
        logins.revoke_token(db, own[0])
    return redirect(_SAVED)
