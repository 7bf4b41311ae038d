"""Newcomers' applications: taking one up, admitting the new party, or refusing it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.market.rulebook import Rulebook
from gateway.market.rulebook.auctions import Requirement
from gateway.office.admission import newcomers
from gateway.office.admission.commands import Admit, Apply, Refuse
from gateway.office.common.step import Step
from gateway.office.parties.commands import AddParty, UpdateParty
from gateway.office.views import applications, parties
from gateway.office.views.types import Application
from gateway.text import printable
from gateway.web import words
from gateway.web.access import Operator, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Block, Entry, Facts, Field, Link, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, redirect, render, window
from gateway.web.public.apply import progress
from gateway.web.site import Here, Site

_HOME = "/desk/applications"
router = APIRouter(prefix=_HOME)
_REASON = Field("reason", "Reason", hint="The applicant reads it.")
_CHECK = (
    "Anyone can fill in this form. Ask the company, at an address that you have found yourself, "
    "whether this reference is its own. Whoever has the link gets the first login."
)


@router.get("")
def listed(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        records = [
            {
                "Company": Link(each.name, href(_HOME, each.id)),
                "EIC": each.eic,
                "Reference": newcomers.reference(each),
                "Sent": datetime.fromtimestamp(each.created, UTC),
                "State": Badge(each.state),
            }
            for each in newcomers.listed(step.db, rows, waiting=query["show"] != "decided")
        ]
    filters = [Field("show", "Show", options={"": "Waiting", "decided": "Taken up or refused"})]
    table = Table("From the public site", "applications", records, "There is none.", rows)
    return render(request, Page("Applications", [table], "", filters, query))


def _numbered(site: Site, number: int) -> Application:
    with site.reading() as step:
        found = newcomers.numbered(step.db, number)
    if found is None:
        raise HTTPException(404, "There is no such application.")
    return found


def _missing(step: Step, application: Application) -> list[Requirement]:
    return [need for each in applications.progress(step, application) for need in each.missing]


def _admission_fields(missing: list[Requirement]) -> list[Field]:
    """A tick for each paper, and for each zone in which a balance group would do."""
    labels = {}
    for need in missing:
        for zone in need.balance_group_in:
            labels[f"group-{zone}"] = f"It is its own balance group in {zone}"
        if not need.balance_group_in:
            labels[f"meets-{need.key}"] = f"Shown: {need.text} ({need.article})"
    return [Field(name, label, "checkbox") for name, label in labels.items()]


def _page(request: Request, site: Site, number: int, **typed: Form) -> Response:
    found, here, forms = _numbered(site, number), href(_HOME, number), defaultdict(Form, typed)
    links = [Link("All applications", _HOME)]
    with site.reading() as step:
        books = _applied_for(step, found.rulebooks)
        waits = found.state == newcomers.WAITING
        taken = waits and parties.exists(step.db, found.eic)
        facts = {
            "State": Badge(found.state),
            "Reason": found.reason,
            "Reference": newcomers.reference(found),
            "EIC": found.eic,
            "Warning": "This EIC is a party already." if taken else None,
            "Other applications with this EIC": newcomers.count_for_same_eic(step.db, found)
            or None,
            "Borders": [words.border(rules.border) for rules in books],
            "Contact": f"{found.contact}, {found.email}",
            "Note": found.note,
            "Sent": datetime.fromtimestamp(found.created, UTC),
            "From the address": found.address,
            "First login": found.login,
        }
        blocks: list[Block] = [Facts("As the applicant has entered it", facts)]
        refusal = [_REASON]
        if waits:
            action, form = f"{here}/take-up", forms["take_up"]
            blocks.append(Entry("Take it up", action, [], form, "Take up", note=_CHECK, half=True))
            refusal.append(Field("all", "Also all others from this address", "checkbox"))
        elif found.state == newcomers.TAKEN_UP:
            links.append(Link("The party", href("/desk/parties", found.eic)))
            blocks.append(progress(step, found))
            waits = any(each.standing == "applied" for each in applications.progress(step, found))
            if waits or "admit" in typed:
                fields, form = _admission_fields(_missing(step, found)), forms["admit"]
                blocks.append(Entry("Admit it", f"{here}/admit", fields, form, "Admit", half=True))
    if waits or "refuse" in typed:
        form = forms["refuse"]
        blocks.append(Entry("Refuse it", f"{here}/refuse", refusal, form, "Refuse", half=True))
    return render(request, Page(found.name, blocks, "Application for admission", links=links))


@router.get("/{number}")
def show(request: Request, site: Here, number: Number) -> Response:
    return _page(request, site, number)


@router.post("/{number}/take-up")
def take_up(
    request: Request, site: Here, visitor: Operator, number: Number, form: Posted
) -> Response:
    found = _numbered(site, number)
    with site.reading() as step:
        books = tuple(rules.name for rules in _applied_for(step, found.rulebooks))
    with form.trying():
        party = AddParty(eic=found.eic, name=found.name)
        site.command(visitor.user, party, first=lambda db: newcomers.take_up(db, number))
        site.command(visitor.user, Apply(eic=found.eic, rulebooks=books))
        return redirect(href(_HOME, number, done="saved"))
    return _page(request, site, number, take_up=form)


@router.post("/{number}/admit")
def admit(
    request: Request, site: Here, visitor: Operator, number: Number, form: Posted
) -> Response:
    found = _numbered(site, number)
    if found.state != newcomers.TAKEN_UP:
        raise HTTPException(409, "Only an application that was taken up can be admitted.")
    with site.reading() as step:
        missing = _missing(step, found)
        before = parties.party(step.db, found.eic)["balance_group_in"]
    meets = {need.key for need in missing if form[f"meets-{need.key}"]}
    zones = {zone for need in missing for zone in need.balance_group_in if form[f"group-{zone}"]}
    for need in missing:
        if need.key not in meets and zones.isdisjoint(need.balance_group_in):
            form.problems.append(f"It still needs {need.text} ({need.article}).")
    with form.trying():
        form.check()
        if zones:
            groups = tuple(sorted({*before, *zones}))
            site.command(visitor.user, UpdateParty(eic=found.eic, balance_group_in=groups))
        site.command(visitor.user, Admit(eic=found.eic, meets=tuple(sorted(meets))))
        return redirect(href(_HOME, number, done="saved"))
    return _page(request, site, number, admit=form)


@router.post("/{number}/refuse")
def refuse(
    request: Request, site: Here, visitor: Operator, number: Number, form: Posted
) -> Response:
    found = _numbered(site, number)
    with form.trying():
        reason = form.take("reason", printable)
        form.check()
        if len(reason) > 300:
            raise Refusal("A reason has at most 300 characters.")
        if found.state == newcomers.TAKEN_UP:
            site.command(visitor.user, Refuse(eic=found.eic, reason=reason))
        else:
            with site.runner.database.writing() as db:
                newcomers.turn_down(db, number, reason, whole_address=bool(form["all"]))
        return redirect(href(_HOME, number, done="saved"))
    return _page(request, site, number, refuse=form)


def _applied_for(step: Step, names: Sequence[str]) -> list[Rulebook]:
    """Today's rulebooks of an application's borders. It may name a version that has ended."""
    return [
        today
        for border, today in step.rulebooks.items()
        if any(version.name in names for version in step.versions[border])
    ]
