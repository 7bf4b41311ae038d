"""Publishing and withdrawing announcements."""

from fastapi import APIRouter, Request, Response

from gateway.office.parties.commands import WithdrawAnnouncement
from gateway.office.views import announcements
from gateway.web.access import Operator, Posted
from gateway.web.api import Number
from gateway.web.blocks import Badge, Buttons, Table
from gateway.web.desk.cells import refused_as
from gateway.web.desk.forms.operation import ANNOUNCE
from gateway.web.desk.steps import panels, sending
from gateway.web.pages import Page, href, redirect
from gateway.web.site import Here

router = APIRouter(prefix="/desk/announcements")


@router.get("")
def listed(request: Request, site: Here, visitor: Operator) -> Response:
    with site.reading() as step:
        found = announcements.including_withdrawn(step.db, 200)
        blocks = panels.panel(step, visitor.user, "Publish", [ANNOUNCE], unfolded=ANNOUNCE)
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
    blocks.append(Table("Published", "announcements", records, "Nothing has been announced."))
    return panels.show(request, Page("Announcements", blocks, "They appear on the public pages."))


@router.post("")
def publish(request: Request, site: Here, visitor: Operator, form: Posted) -> Response:
    return sending.send(request, site, visitor.user, ANNOUNCE, "", form)


@router.post("/{number}")
def withdraw(site: Here, visitor: Operator, _: Posted, number: Number) -> Response:
    with refused_as(422):
        site.command(visitor.user, WithdrawAnnouncement(id=number))
    return redirect("/desk/announcements?done=saved")
