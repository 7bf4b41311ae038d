"""The register of parties. Logins are made on the command line alone, as they show bids."""

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.documents.sheets import cells
from gateway.market import eic
from gateway.office.parties.commands import AddParty
from gateway.office.views import parties as views
from gateway.office.views.logins import users
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Badge, Entry, Facts, Field, Link, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, asked, href, redirect, render, window
from gateway.web.portal.money import cover_rows
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/parties")
_NEW = (
    Field("eic", "EIC"),
    Field("name", "Name"),
    Field("guarantee", "Guarantee in EUR", hint="If it has lodged one."),
    Field("admitted", "It meets every requirement, and is admitted on all borders", "checkbox"),
)


def _page(request: Request, site: Site, form: Form) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        found = [
            p
            for p in views.parties(step.db)
            if query["q"].lower() in f"{p['eic']} {p['name']}".lower()
        ]
    records = [
        {
            "EIC": Link(each["eic"], href("/desk/parties", each["eic"])),
            "Name": each["name"],
            "Standing": Badge(
                "TSO"
                if each["role"] == "tso"
                else "admitted"
                if each["admitted"]
                else "not admitted"
            ),
            "Channel": each["channel"],
            "Dialect": each["dialect"],
        }
        for each in found[rows.start : rows.stop]
    ]
    blocks = [
        Table("Registered", "parties", records, "No party has that in its name or code.", rows),
        Entry("Add a party", "/desk/parties", _NEW, form, "Add"),
    ]
    return render(
        request, Page("Parties", blocks, "", [Field("q", "Name or EIC", "search")], query)
    )


@router.get("")
def listed(request: Request, site: Here) -> Response:
    return _page(request, site, Form())


@router.post("")
def add(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    with form.trying({"already a party": "eic", "name is": "name"}):
        code, name = (
            form.take("eic", lambda text: eic.validate(text.upper())),
            form.take("name", str),
        )
        amount = (
            form.take("guarantee", lambda text: cells.amount("it", text, 2))
            if form["guarantee"]
            else None
        )
        form.check()
        site.command(
            visitor.user,
            AddParty(eic=code, name=name, guarantee=amount, admitted=bool(form["admitted"])),
        )
        return redirect(href("/desk/parties", code, done="saved"))
    return _page(request, site, form)


@router.get("/{code}")
def show(request: Request, site: Here, code: str) -> Response:
    with site.reading() as step:
        if not views.exists(step.db, code):
            raise HTTPException(404, "There is no such party.")
        party = views.party(step.db, code)
        people = users(step.db, code)
        cover = [] if party["role"] == "tso" else cover_rows(step, code, None)
    facts = {
        key.replace("_", " ").capitalize(): party[key]
        for key in (
            "role",
            "channel",
            "fallback",
            "dialect",
            "email",
            "related_to",
            "acts_for",
            "balance_group_in",
        )
    } | {"SSH keys": len(party["ssh_keys"]), "Certificates": len(party["certificates"])}
    borders = [
        {
            "Rulebook": e["rulebook"],
            "Standing": Badge(e["standing"]),
            "Lacks": e["lacks"],
            "Reason": e["reason"],
        }
        for e in party["borders"]
    ]
    logins = [
        {"Login": u["login"], "Second factor": u["second_factor"], "Disabled": u["disabled"]}
        for u in people
    ]
    blocks = [
        Facts("Details", facts, half=True),
        Table("Logins", "logins", logins, "None. Make one with gateway user add.", half=True),
        Table("Borders", "borders", borders, "A TSO needs no admission."),
        Table(
            "Cover, in EUR",
            "cover",
            cover,
            "A TSO lodges none.",
            note="Open bids are sealed, and not taken off.",
        ),
    ]
    links = [
        Link("Its messages", href("/desk/messages", q=code)),
        Link("Its documents", href("/desk/outbox", party=code, show="all")),
    ]
    return render(request, Page(party["name"], blocks, code, links=links))
