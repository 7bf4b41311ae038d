"""A newcomer's application for admission, and the secret link at which it follows its state."""

from collections.abc import Callable
from datetime import UTC, datetime

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from gateway.config.office import mail_address
from gateway.market import eic
from gateway.office.admission import newcomers
from gateway.office.common.step import Step
from gateway.office.parties import logins
from gateway.office.parties.commands import ReportLogin
from gateway.office.parties.roles import Role
from gateway.office.views import applications, parties
from gateway.office.views.types import Application, Connection
from gateway.text import printable
from gateway.web import access, words
from gateway.web.account import NEW_PASSWORD
from gateway.web.blocks import Badge, Block, Entry, Facts, Field, Link, Table
from gateway.web.forms import Form
from gateway.web.login import PostedByAnyone, render_for_anyone
from gateway.web.pages import Page, href, redirect
from gateway.web.site import Here, Site

router = APIRouter(prefix="/apply")
_COMPANY = (
    Field("name", "Company", autocomplete="organization"),
    Field("eic", "EIC", hint="Your company's 16-character code."),
    Field("contact", "Your name", autocomplete="name"),
    Field("email", "Your mail address", "email", autocomplete="email"),
)
_NOTE = Field("note", "Anything else that the office should know", "textarea")
_KEEP = "Keep the address of this page, and share it with nobody: it will give you your login."


def _form_page(request: Request, site: Site, form: Form, status: int = 200) -> Response:
    with site.reading() as step:
        borders = [
            Field(f"on-{rules.name}", words.border(border), "checkbox")
            for border, rules in step.rulebooks.items()
        ]
        needs = [
            {
                "Border": words.border(step.rulebook_named(each["rulebook"]).border),
                "You need": each["requirement"],
                "Article": each["article"],
            }
            for each in parties.requirements_of(step.db, None)
        ]
    if len(borders) == 1 and request.method == "GET":
        form.values[borders[0].name] = "yes"
    note = "Tick the borders on which you want to bid."
    blocks = [
        Entry("Your application", "/apply", [*_COMPANY, *borders, _NOTE], form, "Apply", note=note),
        Table("What admission needs", "needs", needs, "The rules ask for nothing but an EIC."),
    ]
    lead = "The office checks your application and asks for your papers. Then you get a login."
    page = Page("Apply for admission", blocks, lead, links=[Link("Rules", "/rules")], status=status)
    return render_for_anyone(request, page)


def _at_most(characters: int) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if len(text) > characters:
            raise ValueError(f"write at most {characters} characters, not {len(text)}")
        return printable(text)

    return parse


def _takes_applications(site: Here) -> None:
    """Without the setting there is no form. The links of earlier applicants go on working."""
    if not site.runner.config.file.http.applications:
        raise HTTPException(
            404, "This office takes no applications here. Its Help page has contacts."
        )


@router.get("", dependencies=[Depends(_takes_applications)])
def form_page(request: Request, site: Here) -> Response:
    return _form_page(request, site, Form())


@router.post("", dependencies=[Depends(_takes_applications)])
def apply(request: Request, site: Here, form: PostedByAnyone) -> Response:
    typed = {
        "name": form.take("name", _at_most(100)),
        "eic": form.take("eic", lambda text: eic.validate(text.upper())),
        "contact": form.take("contact", _at_most(100)),
        "email": form.take("email", lambda text: mail_address(_at_most(100)(text))),
        "note": form.take("note", _at_most(1000)) if form["note"] else "",
    }
    address = access.address(request)
    try:
        with site.reading() as step:  # a flood never reaches the write lock
            newcomers.refuse_a_flood(step.db, address)
            chosen = [rules.name for rules in step.rulebooks.values() if form[f"on-{rules.name}"]]
        if not chosen:
            form.problems.append("Tick at least one border.")
        if form.failed:
            return _form_page(request, site, form)
        with site.runner.database.writing() as db:
            secret = newcomers.submit(db, step.at, address, rulebooks=chosen, **typed)
    except newcomers.TooMany as refusal:
        form.problems.append(str(refusal))
        return _form_page(request, site, form, 429)
    return redirect(href("/apply", secret))


def _application(step: Step, secret: str) -> Application:
    found = newcomers.by_link(step.db, secret)
    if found is None:
        raise HTTPException(404, "There is no application at this address, or no longer.")
    return found


def progress(step: Step, application: Application) -> Table:
    """Where an application that was taken up stands on each border."""
    records = [
        {
            "Border": words.border(each.border),
            "State": Badge(each.standing),
            "Still needed": "; ".join(requirement.text for requirement in each.missing),
            "Reason": each.reason,
        }
        for each in applications.progress(step, application)
    ]
    return Table("Admission", "admission", records, "The office has recorded nothing yet.")


def _state_page(request: Request, site: Site, secret: str, form: Form) -> Response:
    with site.reading() as step:
        found = _application(step, secret)
        if newcomers.is_handed_over(step.db, found):
            lead = "Your company has its login. This link has done its work."
            page = Page("Your application", [], lead, links=[Link("Log in", "/login")])
            return render_for_anyone(request, page)
        facts = {
            "State": Badge(found.state),
            "Reason": found.reason,
            "Reference": newcomers.reference(found),
            "Company": f"{found.name}, {found.eic}",
            "Sent": datetime.fromtimestamp(found.created, UTC),
        }
        note = "Quote the reference on the papers that you send to the office."
        blocks: list[Block] = [Facts("Application", facts, note=note)]
        if found.state == newcomers.TAKEN_UP:
            blocks.append(progress(step, found))
        if newcomers.may_make_login(step.db, found):
            form.values.setdefault("login", found.email.lower())
            fields = [Field("login", "Login", autocomplete="username"), *NEW_PASSWORD]
            note = "It is your company's administrator, and can add your colleagues."
            action = href("/apply", secret)
            blocks.insert(0, Entry("Make your login", action, fields, form, "Make it", note=note))
    lead = "The office has refused it." if found.state == newcomers.REFUSED else _KEEP
    links = [Link("Contact the office", "/help")]
    return render_for_anyone(request, Page("Your application", blocks, lead, links=links))


@router.get("/{secret}")
def state(request: Request, site: Here, secret: str) -> Response:
    return _state_page(request, site, secret, Form())


@router.post("/{secret}")
def make_login(request: Request, site: Here, secret: str, form: PostedByAnyone) -> Response:
    with site.reading() as step:
        found = _application(step, secret)
        if not newcomers.may_make_login(step.db, found):
            raise HTTPException(403, "This link gives no login. Ask the office for one.")
    with form.trying({"password": "new", "login": "login"}):
        login, password = form.take("login", str.lower), form.values.get("new", "")
        if password != form.values.get("again"):
            form.mark("again", "the two differ")
        form.check()
        password_hash, given = logins.hashed(password), (Role.ADMINISTRATOR.value,)

        def store(db: Connection) -> None:
            newcomers.use_link(db, secret, login)
            logins.add(db, login, found.eic, password_hash, provisional=False, with_roles=given)

        notice = ReportLogin(login=login, eic=found.eic, done="made", roles=given)
        site.runner.command(notice, operator=f"applicant {newcomers.reference(found)}", first=store)
        site.wake()
        return redirect("/login?done=saved")
    return _state_page(request, site, secret, form)
