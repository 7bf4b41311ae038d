"""A party's free cover, invoices and statement."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import invoice_copies, parties
from gateway.office.views import money as views
from gateway.web.access import Member
from gateway.web.blocks import Badge, Link, Table
from gateway.web.listing import Record
from gateway.web.pages import Page, download, href, render, window
from gateway.web.site import Here

router = APIRouter(prefix="/portal")


def invoice_row(invoice: Mapping[str, Any], today: date, base: str) -> Record:
    left = Decimal(invoice["open"])
    state = "overdue" if invoice["due"] < str(today) else "unpaid"
    return {
        "Number": Link(invoice["number"], href(base, invoice["number"])),
        "Kind": invoice["kind"],
        "Issued": invoice["issued"],
        "Due": invoice["due"],
        "Net EUR": Decimal(invoice["net"]),
        "Gross EUR": Decimal(invoice["gross"]),
        "Open EUR": left,
        "State": Badge(state if left > 0 else "credit" if left else "settled"),
    }


def invoice_pdf(step: Step, name: str) -> Response:
    from gateway.documents import pdf

    try:
        sent = invoice_copies.as_sent(step.db, name)
        return download(f"{name}.pdf", pdf.render(sent.document, sent.facts), "application/pdf")
    except Refusal:
        raise HTTPException(404, "There is no PDF of that number.") from None


def cover_rows(step: Step, eic: str, in_bids: Mapping[str, Decimal] | None) -> list[Record]:
    """Without `in_bids`, nothing of the party's bids shows."""
    return [
        {"With": parties.name_of(step.db, each["payee"])}
        | {name.capitalize(): Decimal(each[name]) for name in ("guarantee", "deposit", "debts")}
        | ({} if in_bids is None else {"In open bids": bound})
        | {"Free": Decimal(each["free"]) - bound, "Guarantee ends": each["expires"]}
        for each in views.cover(step.db, eic, step.at)
        for bound in [(in_bids or {}).get(each["payee"], ZERO)]
    ]


@router.get("/money")
def show(request: Request, site: Here, visitor: Member) -> Response:
    rows = window(request)
    with site.reading() as step:
        bound = views.cover_in_own_bids(step, visitor.eic)
        lodged = cover_rows(step, visitor.eic, bound)
        newest = views.invoices(step.db, visitor.eic)[::-1][rows.start : rows.stop]
        invoices = [invoice_row(each, day_of(step.at), "/portal/invoices") for each in newest]
    statement = [Link("Statement", "/portal/money/statement")]
    blocks = [
        Table(
            "Cover, in EUR",
            "cover",
            lodged,
            "",
            note="Only auctions whose rules ask for cover count against it.",
        ),
        Table("Invoices and credit notes", "invoices", invoices, "You have none yet.", rows),
    ]
    return render(request, Page("Cover and invoices", blocks, links=statement))


@router.get("/money/statement")
def statement(request: Request, site: Here, visitor: Member) -> Response:
    rows = window(request)
    with site.reading() as step:
        lines = views.statement(step.db, visitor.eic, step.at)[::-1][rows.start : rows.stop]
    records = [
        {
            "Day": day_of(e["at"]),
            "Kind": e["kind"],
            "Net EUR": Decimal(e["net"]),
            "Invoice": e["invoice"],
            "For": e["text"],
        }
        for e in lines
    ]
    lead = "Every amount as it arises, invoiced yet or not. A negative one is a credit."
    table = Table("Amounts", "statement", records, "Nothing has been charged or credited.", rows)
    return render(request, Page("Statement", [table], lead))


@router.get("/invoices/{name}")
def invoice(site: Here, visitor: Member, name: str) -> Response:
    with site.reading() as step:
        if not views.is_invoice_of(step.db, visitor.eic, name):
            raise HTTPException(404, "There is no PDF of that number.")
        return invoice_pdf(step, name)
