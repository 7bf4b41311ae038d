"""A party's free cover, invoices and statement."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.errors import Refusal
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import attention, auctions, invoice_copies, parties
from gateway.office.views import money as views
from gateway.office.views.attention import Debt
from gateway.web import words
from gateway.web.access import Member
from gateway.web.blocks import Badge, Link, Named, Table
from gateway.web.listing import Record
from gateway.web.pages import Page, download, href, render, wants_csv, window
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


def state_of(invoice: Mapping[str, Any], debts: Sequence[Debt]) -> Badge:
    """An invoice under a dispute that lets the party withhold the payment is not overdue."""
    for debt in debts:
        if debt.invoice.id == invoice["id"]:
            return Badge("overdue" if debt.overdue else "disputed" if debt.disputed else "unpaid")
    return Badge("credit" if Decimal(invoice["open"]) else "settled")


def _invoices(step: Step, eic: str, rows: range) -> Table:
    today, debts = day_of(step.at), attention.debts(step, eic)
    records, export = [], []
    for each in views.invoices(step.db, eic)[::-1][rows.start : rows.stop]:
        number, state = each["number"], state_of(each, debts)
        export.append(invoice_row(each, today, "/portal/invoices") | {"State": state})
        records.append(
            {
                "Number": Link(number, href("/portal/invoices", number, "page")),
                "Kind": each["kind"].replace("-", " "),
                "Issued": date.fromisoformat(each["issued"]),
                "Due": date.fromisoformat(each["due"]),
                **{name: export[-1][name] for name in ("Net EUR", "Gross EUR", "Open EUR")},
                "State": state,
                "File": Link("PDF", href("/portal/invoices", number)),
            }
        )
    note = "Open one for its lines and payments, and for its UBL and Factur-X files."
    title, empty = "Invoices and credit notes", "You have none yet."
    return Table(title, "invoices", records, empty, rows, export=export, note=note)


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
        invoices = _invoices(step, visitor.eic, rows)
    statement = [Link("Statement", "/portal/money/statement")]
    blocks = [
        Table(
            "Cover, in EUR",
            "cover",
            lodged,
            "",
            note="Only auctions whose rules ask for cover count against it.",
        ),
        invoices,
    ]
    return render(request, Page("Cover and invoices", blocks, links=statement))


def _statement_row(step: Step, line: Mapping[str, Any]) -> Record:
    auction, invoice = auctions.named(step.db, line["auction"] or ""), line["invoice"]
    return {
        "Auction": auction and Named(words.auction(auction, day_of(step.at)), auction.id),
        "Day": day_of(line["at"]),
        "Kind": line["kind"],
        "For": words.sentence(step, line["text"]),
        "Net EUR": Decimal(line["net"]),
        "Invoice": invoice and Link(invoice, href("/portal/invoices", invoice, "page")),
    }


@router.get("/money/statement")
def statement(request: Request, site: Here, visitor: Member) -> Response:
    rows = window(request)
    with site.reading() as step:
        lines = views.statement(step.db, visitor.eic, step.at)[::-1][rows.start : rows.stop]
        records = [] if wants_csv(request) else [_statement_row(step, each) for each in lines]
    export = [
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
    empty = "Nothing has been charged or credited."
    table = Table("Amounts", "statement", records, empty, rows, export=export)
    return render(request, Page("Statement", [table], lead))
