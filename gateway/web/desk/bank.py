"""The bank: statements that come in, payments that wait, and the files that go out."""

from datetime import date
from decimal import Decimal

from fastapi import APIRouter, Request, Response

from gateway.office.views import bank_files, desk_lists
from gateway.office.views.types import User
from gateway.web.access import Operator
from gateway.web.blocks import Badge, Field, Link, Table
from gateway.web.desk.cells import refused_as
from gateway.web.desk.forms import bank as forms
from gateway.web.desk.forms.action import Action
from gateway.web.desk.steps import panels, wording
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, download, href, window
from gateway.web.site import Here

router = APIRouter(prefix="/desk/bank")
_LATEST_FILES = 50


def _choices(user: User, about: object, actions: dict[str, Action]) -> Record:
    """A cell for each form. A heading of blanks alone is neither shown nor exported."""
    return {
        " " * number: Link(text, action.form_page(about)) if panels.may_use(user, action) else None
        for number, (text, action) in enumerate(actions.items())
    }


def _line(user: User, line: Record) -> Record:
    waiting = Decimal(line["waiting"])
    actions = {"Let it wait again": forms.REOPEN}
    if waiting:
        actions = {"Invoice": forms.ASSIGN, "Deposit": forms.DEPOSIT, "Dismiss": forms.DISMISS}
    return {
        "From or to": line["name"],
        "Day": date.fromisoformat(line["day"]),
        "Reference": line["reference"],
        "EUR": Decimal(line["amount"]),
        "Waiting EUR": waiting,
        "Why": wording.for_the_desk(line["note"] or ""),
    } | _choices(user, line["line"], actions)


def _file(user: User, file: Record) -> Record:
    name, withdrawn = file["id"], file["withdrawn"]
    state = "withdrawn" if withdrawn == file["orders"] else "partly withdrawn"
    record = {
        "File": name if withdrawn else Link(name, href("/desk/bank/files", name)),
        "Kind": file["kind"],
        "First day": date.fromisoformat(file["day"]),
        "Orders": file["orders"],
        "EUR": Decimal(file["amount"]),
        "State": Badge(state if withdrawn else "written"),
    } | _choices(user, name, {"Withdraw": forms.WITHDRAW})
    return record | {"": None} if withdrawn == file["orders"] else record


@router.get("")
def show(request: Request, site: Here, visitor: Operator) -> Response:
    query, rows, user = asked(request), window(request), visitor.user
    waiting = query["show"] != "booked"
    with site.reading() as step:
        lines = [_line(user, e) for e in desk_lists.bank_lines(step.db, rows, waiting=waiting)]
        files = sorted(bank_files.files(step.db), key=lambda each: each["day"], reverse=True)
        blocks = panels.panel(step, user, "Files", (forms.IMPORT, forms.DEBIT, forms.PAYOUT))
    title = "Payments that wait" if waiting else "Payments that are booked or dismissed"
    note = "Money that went out is negative." if lines else ""
    written = [_file(user, each) for each in files[:_LATEST_FILES]]
    blocks += [
        Table(title, "lines", lines, "There is none.", rows, note=note),
        Table("The latest files for the bank", "files", written, "None has been written."),
    ]
    filters = [Field("show", "Payments", options={"": "Waiting", "booked": "Booked or dismissed"})]
    return panels.show(request, Page("Bank", blocks, "", filters, query))


@router.get("/files/{name}")
def as_file(site: Here, name: str) -> Response:
    with site.reading() as step, refused_as(404):
        content, _, _ = bank_files.content(step.db, name, of_debits="-DD-" in name)
    return download(f"{name}.xml", content, "application/xml")
