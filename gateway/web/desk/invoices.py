"""Open invoices, and recording that one is paid."""

from decimal import Decimal

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.settlement.commands import RecordPayment
from gateway.office.views import money as views
from gateway.office.views import parties
from gateway.office.views.types import Connection
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Buttons, Figures, Link, Table
from gateway.web.pages import Page, href, redirect, render, window
from gateway.web.portal.money import invoice_pdf, invoice_row
from gateway.web.site import Here

router = APIRouter(prefix="/desk/invoices")


@router.get("")
def listed(request: Request, site: Here) -> Response:
    rows = window(request)
    with site.reading() as step:
        today = day_of(step.at)
        names = parties.names(step.db)
        found = sorted(views.invoices(step.db, only_open=True), key=lambda each: each["due"])
    amounts = [(Decimal(each["open"]), each["due"] < str(today)) for each in found]
    figures = {
        "Open": (sum((left for left, _ in amounts if left > 0), ZERO), "EUR"),
        "Of that overdue": (
            sum((left for left, late in amounts if left > 0 and late), ZERO),
            "EUR",
        ),
        "Credits to pay out": (sum((-left for left, _ in amounts if left < 0), ZERO), "EUR"),
    }
    records = [
        {"Party": Link(names[each["party"]], href("/desk/parties", each["party"]))}
        | invoice_row(each, today, "/desk/invoices")
        | {"": Buttons(href("/desk/invoices", each["id"]), {each["open"]: "Record as paid"})}
        for each in found[rows.start : rows.stop]
    ]
    table = Table("The first due first", "invoices", records, "Every invoice is settled.", rows)
    return render(request, Page("Open invoices", [Figures("", figures), table]))


@router.get("/{name}")
def as_pdf(site: Here, name: str) -> Response:
    with site.reading() as step:
        return invoice_pdf(step, name)


@router.post("/{name}")
def record_payment(site: Here, visitor: Operator, form: Posted, name: str) -> Response:
    def as_shown(db: Connection) -> None:
        left = views.open_amount(db, name)
        if left is None or euro(left) != form["do"]:
            raise Refusal("What is open on that invoice has changed, and nothing was recorded.")

    try:
        site.command(visitor.user, RecordPayment(invoice=name), first=as_shown)
    except Refusal as refusal:
        raise HTTPException(409, str(refusal)) from None
    return redirect("/desk/invoices?done=saved")
