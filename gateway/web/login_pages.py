"""An administrator's pages for logins: a party's own in the portal, and all at the desk.

Both sides have the same pages, so one router is mounted under /portal and under /desk.
"""

from collections import defaultdict

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.office.parties import login_admin, logins, roles
from gateway.office.views import logins as views
from gateway.office.views import parties
from gateway.office.views.types import User
from gateway.service.login_changes import LoginChanges
from gateway.web import forms
from gateway.web.access import LoggedIn, Posted, Visitor
from gateway.web.account import CURRENT, confirm_password
from gateway.web.blocks import Badge, Block, Entry, Facts, Field, Link, Source, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, redirect, render
from gateway.web.site import Here, Site

router = APIRouter(prefix="/logins")
_ACTIONS = {
    "reset": "Give it a new password",
    "disable": "Lock it out",
    "remove": "Remove it for good",
}


def _home(visitor: Visitor) -> str:
    return "/portal/logins" if visitor.user.party else "/desk/logins"


def _role_fields(party: str | None) -> list[Field]:
    return [
        Field(f"role-{role}", f"{role.capitalize()}: {what}", "checkbox")
        for role, what in roles.possible(party).items()
    ]


def _ticked(form: Form, party: str | None) -> list[str]:
    return [role for role in roles.possible(party) if form[f"role-{role}"]]


def _first_password(login: str, password: str) -> Source:
    note = "Pass it on now; it is not shown again. It must be changed at the first login."
    return Source(f"The password of {login}", password, note=note)


def _chosen_party(request: Request, site: Site, visitor: Visitor) -> str | None:
    """A party sees its own logins. The desk sees the operators', or those of `?party=`."""
    eic = visitor.user.party or asked(request)["party"] or None
    with site.reading() as step:
        if eic and not parties.exists(step.db, eic):
            raise HTTPException(404, "There is no such party.")
    return eic


def _list_page(
    request: Request, site: Site, visitor: Visitor, form: Form, *first: Block
) -> Response:
    party, home = _chosen_party(request, site, visitor), _home(visitor)
    with site.reading() as step:
        found = [each for each in views.users(step.db, party) if each["party"] == party]
        owner = parties.name_of(step.db, party) if party else "the office"
        everyone = [] if visitor.user.party else parties.parties(step.db)
    records = [
        {
            "Login": Link(each["login"], href(home, each["login"])),
            "Roles": each["roles"],
            "Second factor": each["second_factor"],
            "State": Badge("blocked" if each["disabled"] else "usable"),
        }
        for each in found
    ]
    fields = [
        Field("login", "Login", hint="Such as a mail address."),
        *_role_fields(party),
        CURRENT,
    ]
    action = href(home, party=None if visitor.user.party else party)
    note = "The party gets a notice of every change to its logins." if party else ""
    blocks = [
        *first,
        Table(f"Logins of {owner}", "logins", records, "There is none yet."),
        Entry("Add a login", action, fields, form, "Add", note=note),
    ]
    page = Page("Logins", blocks, "Each login belongs to one person.")
    if everyone:
        names = {each["eic"]: each["name"] for each in sorted(everyone, key=lambda p: p["name"])}
        page.filters = [Field("party", "Of", options={"": "The office"} | names)]
        page.asked = asked(request)
    return render(request, page)


@router.get("")
def listed(request: Request, site: Here, visitor: LoggedIn) -> Response:
    return _list_page(request, site, visitor, Form())


@router.post("")
def add(request: Request, site: Here, visitor: LoggedIn, form: Posted) -> Response:
    party = _chosen_party(request, site, visitor)
    with form.trying({"is taken": "login", "A login has": "login"}):
        login, password = form.take("login", str.lower), logins.random_password()
        confirm_password(request, site, visitor, form)
        LoginChanges(site.runner, visitor.user).add(
            login, party, logins.hashed(password), provisional=True, with_roles=_ticked(form, party)
        )
        site.wake()
        return _list_page(request, site, visitor, Form(), _first_password(login, password))
    return _list_page(request, site, visitor, form)


def _managed(site: Site, visitor: Visitor, login: str) -> User:
    with site.reading() as step:
        try:
            return login_admin.managed(step.db, visitor.user, login)
        except Refusal:
            raise HTTPException(404, "You manage no such login.") from None


def _login_page(
    request: Request, site: Site, visitor: Visitor, login: str, *first: Block, **typed: Form
) -> Response:
    user, here = _managed(site, visitor, login), href(_home(visitor), login)
    given = defaultdict(Form, typed)
    given.setdefault("roles", Form({f"role-{role}": "yes" for role in user.roles}))
    facts = {
        "Of": user.party or "the office",
        "State": Badge("blocked" if user.disabled else "usable"),
        "Second factor": user.totp is not None,
    }
    role_fields = [*_role_fields(user.party), CURRENT]
    actions = [Field("do", "What to do", options=_ACTIONS), CURRENT]
    ends = "Each of these ends its sessions, its API tokens and its second factor."
    blocks = [
        *first,
        Facts("Login", facts),
        Entry("Roles", f"{here}/roles", role_fields, given["roles"], "Save roles", half=True),
        Entry("Reset, lock or remove", here, actions, given["act"], "Do it", note=ends, half=True),
    ]
    return render(request, Page(login, blocks, links=[Link("All logins", _list_of(visitor, user))]))


def _list_of(visitor: Visitor, user: User, **query: str) -> str:
    return href(_home(visitor), party=None if visitor.user.party else user.party, **query)


@router.get("/{login}")
def show(request: Request, site: Here, visitor: LoggedIn, login: str) -> Response:
    return _login_page(request, site, visitor, login)


@router.post("/{login}/roles")
def set_roles(
    request: Request, site: Here, visitor: LoggedIn, login: str, form: Posted
) -> Response:
    user = _managed(site, visitor, login)
    with form.trying():
        confirm_password(request, site, visitor, form)
        LoginChanges(site.runner, visitor.user).set_roles(login, _ticked(form, user.party))
        site.wake()
        own = login == visitor.user.login
        return redirect("/account?done=saved" if own else _list_of(visitor, user, done="saved"))
    return _login_page(request, site, visitor, login, roles=form)


@router.post("/{login}")
def act(request: Request, site: Here, visitor: LoggedIn, login: str, form: Posted) -> Response:
    user, changes = _managed(site, visitor, login), LoginChanges(site.runner, visitor.user)
    with form.trying():
        action = form.take("do", forms.one_of({name: name for name in _ACTIONS}))
        confirm_password(request, site, visitor, form)
        if action == "reset":
            password = logins.random_password()
            changes.reset(login, logins.hashed(password), provisional=True)
            site.wake()
            return _login_page(request, site, visitor, login, _first_password(login, password))
        if action == "disable":
            changes.disable(login)
        else:
            changes.remove(login)
        site.wake()
        return redirect(_list_of(visitor, user, done="saved"))
    return _login_page(request, site, visitor, login, act=form)
