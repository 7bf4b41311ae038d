"""Invoices and credit notes, and each one's page with the forms that it can need."""

from datetime import date
from decimal import Decimal

from fastapi import APIRouter, HTTPException, Request, Response

from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import desk_lists, invoice_copies, parties
from gateway.office.views import money as views
from gateway.office.views.types import Connection
from gateway.web.access import Operator, Posted
from gateway.web.blocks import Badge, Block, Buttons, Facts, Field, Figures, Link, Table
from gateway.web.desk.cells import auction_link, party_filter, party_link, refused_as, right_link
from gateway.web.desk.forms import invoices as forms
from gateway.web.desk.forms.action import Action
from gateway.web.desk.forms.subjects import invoice_page
from gateway.web.desk.steps import panels, sending
from gateway.web.desk.steps.panels import Notice, panel
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, download, href, redirect, window
from gateway.web.portal.money import invoice_pdf
from gateway.web.site import Here

router = APIRouter(prefix="/desk/invoices")
_COMPLETE_IT = "Once the details are recorded, send it again."


def _state(invoice: Record, today: date) -> Badge:
    left = Decimal(invoice["open"])
    if left > 0:
        return Badge("overdue" if invoice["due"] < str(today) else "unpaid")
    return Badge("credit" if left else "settled")


def _row(invoice: Record, names: dict[str, str], today: date) -> Record:
    pay = Buttons(href("/desk/invoices", invoice["id"]), {"review": "Record payment"})
    return {
        "Party": party_link(names, invoice["party"]),
        "Number": Link(invoice["number"], invoice_page(invoice["id"])),
        "Kind": invoice["kind"],
        "Issued": date.fromisoformat(invoice["issued"]),
        "Due": date.fromisoformat(invoice["due"]),
        "Net EUR": Decimal(invoice["net"]),
        "Gross EUR": Decimal(invoice["gross"]),
        "Open EUR": Decimal(invoice["open"]),
        "State": _state(invoice, today),
        "": pay if Decimal(invoice["open"]) else None,
    }


def _figures(unsettled: list[Record], today: date) -> Figures:
    amounts = [(Decimal(each["open"]), each["due"] < str(today)) for each in unsettled]
    sums = {
        "Open": [left for left, _ in amounts if left > 0],
        "Of that overdue": [left for left, late in amounts if left > 0 and late],
        "Credits to pay out": [-left for left, _ in amounts if left < 0],
    }
    return Figures("", {name: (sum(parts, ZERO), "EUR") for name, parts in sums.items()})


@router.get("")
def listed(request: Request, site: Here, visitor: Operator) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        today, names = day_of(step.at), parties.names(step.db)
        party, eic = party_filter(step, query)
        blocks: list[Block] = []
        if query["show"] == "all" or query["q"]:
            title, empty = "The newest first", "No invoice fits."
            found = desk_lists.all_invoices(step.db, eic, query["q"], rows)
        else:
            title, empty = "Open, the first due first", "Every invoice is settled."
            unsettled = views.invoices(step.db, eic, only_open=True)
            found = sorted(unsettled, key=lambda each: each["due"])[rows.start : rows.stop]
            blocks.append(_figures(unsettled, today))
        blocks.append(Table(title, "invoices", [_row(e, names, today) for e in found], empty, rows))
        blocks += panel(step, visitor.user, "All invoices", (forms.RUN, forms.REISSUE_INCOMPLETE))
    show = Field("show", "Show", options={"": "Open", "all": "All"})
    filters = [show, party, Field("q", "Number", "search")]
    return panels.show(request, Page("Invoices", blocks, "", filters, query))


def _actions(step: Step, record: Record) -> list[Action]:
    """The forms that make sense for this document now."""
    invoice, left = desk_lists.invoice(step, record["id"]), Decimal(record["open"])
    is_disputed = any(each["answer"] is None for each in record["disputes"])
    is_late = invoice.gross > 0 and invoice.due < day_of(step.at)
    can_default = left > 0 and desk_lists.can_default(step, invoice)
    fitting = (
        (forms.UPHOLD, is_disputed),
        (forms.REJECT, is_disputed),
        (forms.PAY, left != 0 or invoice.void),
        (forms.REVERSE, record["settled"]),
        (forms.RECEIVED, left and invoice.kind == "credit-advice"),
        (forms.WITHDRAW_REPAYMENT, left and invoice.kind == "repayment"),
        (forms.HOLD, can_default and not invoice.defaulted),
        (forms.ENFORCE, can_default and is_late),
        (forms.REINSTATE, invoice.defaulted or invoice.void),
        (forms.COSTS, is_late and desk_lists.may_be_charged_costs(step, invoice)),
        (forms.DISPUTE, not is_disputed and invoice.kind != "repayment"),
        (forms.REISSUE, invoice.kind != "repayment"),
    )
    return [action for action, fits in fitting if fits]


def _tables(record: Record) -> list[Table]:
    lines = [
        {
            "Line": each["text"],
            "Auction": auction_link(each["auction"]),
            "CAI": right_link(each["cai"]),
            "Net EUR": Decimal(each["net"]),
        }
        for each in record["lines"]
    ]
    payments = [
        {"Day": date.fromisoformat(e["day"]), "Entry": e["text"], "EUR": Decimal(e["amount"])}
        for e in record["settled"]
    ]
    disputes = [
        {
            "Received": each["received"],
            "Grounds": each["reason"],
            "Answer": each["answer"] or Badge("waiting"),
            "Credited EUR": Decimal(each["credited"]),
        }
        for each in record["disputes"]
    ]
    return [
        Table("Disputes", "disputes", disputes, ""),
        Table("Payments and set-offs", "payments", payments, ""),
        Table("Lines", "lines", lines, ""),
    ]


@router.get("/{name}/details")
def details(request: Request, site: Here, visitor: Operator, name: str) -> Response:
    with site.reading() as step:
        with refused_as(404):
            record = views.invoice(step.db, name)
        names, today = parties.names(step.db), day_of(step.at)
        lacks = invoice_copies.lacks(step.db, name)
        actions = panel(step, visitor.user, "What to do", _actions(step, record), record["id"])
    row = _row(record, names, today)
    facts = {key: row[key] for key in ("State", "Party", "Kind", "Issued", "Due")} | {
        "Collected by": names[record["payee"]],
        "Default put off until": record["held_until"],
        "In default": record["defaulted"] or None,
        "In the bank file": record["debit_file"] or record["payout_file"],
    }
    amounts = {key.capitalize(): Decimal(record[key]) for key in ("net", "vat", "gross", "open")}
    blocks: list[Block] = (
        [Notice(f"It lacks {', '.join(lacks)}. {_COMPLETE_IT}", "warn")] if lacks else []
    )
    blocks += [
        Figures("", {key.replace("Vat", "VAT"): (eur, "EUR") for key, eur in amounts.items()}),
        Facts("Document", facts),
        *actions,
        *(table for table in _tables(record) if table.records),
    ]
    links = []
    if record["kind"] != "repayment":
        links.append(Link("PDF", href("/desk/invoices", record["id"])))
        links += [] if lacks else [Link("E-invoice", href("/desk/invoices", record["id"], "ubl"))]
    return panels.show(request, Page(record["number"], blocks, names[record["party"]], links=links))


@router.get("/{name}")
def as_pdf(site: Here, name: str) -> Response:
    with site.reading() as step:
        return invoice_pdf(step, name)


@router.get("/{name}/ubl")
def as_e_invoice(site: Here, name: str) -> Response:
    from gateway.documents.einvoice import syntaxes

    with site.reading() as step, refused_as(404):
        content = syntaxes.ubl(invoice_copies.for_e_invoice(step.db, name))
    return download(f"{name}.ubl.xml", content, "application/xml")


@router.post("/{name}")
def record_payment(
    request: Request, site: Here, visitor: Operator, form: Posted, name: str
) -> Response:
    """The list's button opens the form. With the open amount as `do`, all of it is paid at once."""
    if form["do"] == "review":
        return redirect(forms.PAY.form_page(name))

    def as_shown(db: Connection) -> None:
        left = views.open_amount(db, name)
        if not left or euro(left) != form["do"]:
            text = "What is open on that invoice has changed, and nothing was recorded."
            raise HTTPException(409, text)

    with site.reading() as step:
        as_shown(step.db)
    user = visitor.user
    return sending.send(request, site, user, forms.PAY, name, form, reviewed=True, check=as_shown)
