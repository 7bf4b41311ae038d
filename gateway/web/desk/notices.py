"""Publishing and withdrawing announcements."""

from fastapi import APIRouter, Request, Response

from gateway.office.parties.commands import Announce, WithdrawAnnouncement
from gateway.office.views import announcements
from gateway.web.access import Operator, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Buttons, Entry, Field, Table
from gateway.web.forms import Form
from gateway.web.pages import Page, href, redirect, render
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/announcements")
_FIELDS = (Field("title", "Title"), Field("text", "Text", "textarea"))


def _page(request: Request, site: Site, form: Form) -> Response:
    with site.reading() as step:
        found = announcements.including_withdrawn(step.db, 200)
    records = [
        {
            "Published": each.at,
            "Title": each.title,
            "": Badge("withdrawn")
            if each.withdrawn
            else Buttons(href("/desk/announcements", each.id), {"withdraw": "Withdraw"}),
        }
        for each in found
    ]
    blocks = [
        Entry("New announcement", "/desk/announcements", _FIELDS, form, "Publish"),
        Table("Published", "announcements", records, "Nothing has been announced."),
    ]
    return render(request, Page("Announcements", blocks, "They appear on the public pages."))


@router.get("")
def listed(request: Request, site: Here) -> Response:
    return _page(request, site, Form())


@router.post("")
def publish(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    with form.trying():
        title, _ = form.take("title", str), form.take("text", str)
        form.check()
        site.command(visitor.user, Announce(title=title, text=form.values["text"]))
        return redirect("/desk/announcements?done=saved")
    return _page(request, site, form)


@router.post("/{number}")
def withdraw(
    request: Request, site: Here, visitor: Operator, form: Posted, number: Number
) -> Response:
    with form.trying():
        site.command(visitor.user, WithdrawAnnouncement(id=number))
        return redirect("/desk/announcements?done=saved")
    return _page(request, site, form)
