"""A form becomes a document, which takes the same path as a file."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache

from fastapi import Response

from gateway.documents import conversion, mapping
from gateway.documents.messages import Document
from gateway.documents.sheets.cells import Cell, Problem
from gateway.documents.sheets.columns import Cells
from gateway.documents.sheets.drafting import Drafter
from gateway.documents.sheets.entries import Entries
from gateway.documents.sheets.grid import decimal_mark
from gateway.errors import Refusal
from gateway.market.findings import Code, Finding
from gateway.office.common.step import Step
from gateway.office.views import parties
from gateway.office.views.known import KnownInOffice
from gateway.office.views.types import Verdict
from gateway.web.access import Visitor
from gateway.web.forms import Form, Invalid
from gateway.web.pages import href, redirect
from gateway.web.site import Site

# One value of a grid: its row, what is said of it, and the names of its fields
Typed = tuple[int, Mapping[str, str], Mapping[str, str]]
# Names the fields that a finding of the office concerns
Marker = Callable[[Finding], Iterable[str]]


def from_grid(
    step: Step, form: Form, typed: Iterable[Typed], *, wide: bool, usual_mark: str | None = None
) -> Document:
    """By the same rules as a sheet. A faulty cell is marked.

    The `usual_mark` is the decimal mark if the form's numbers show no other.
    """
    # Bids are in whole MW and cents, so there 1.000 is never a decimal.
    mark = decimal_mark([form[name] for name in form.values if "." in name]) if wide else None
    mark = mark or usual_mark
    rows, as_cell = [], cache(Cell)  # most of what is said is the same in every row
    for line, said, fields in typed:
        cells = {field: as_cell(text) for field, text in said.items()}
        cells |= {field: Cell(form[name]).at(name, mark) for field, name in fields.items()}
        rows.append((line, Cells(cells)))
    drafter = Drafter(Entries("The form", rows, wide, False, []), KnownInOffice(step.db))
    try:
        return drafter.document(step.at)
    except Refusal:
        if not drafter.problems:
            raise
    for _, error in drafter.problems:
        if isinstance(error, Problem) and error.place:
            form.mark(error.place, error.text.replace("mw ", "MW "))
        else:
            form.problems.append(f"{error}.")
    raise Invalid


def written(site: Site, visitor: Visitor, document: Document) -> bytes:
    """A form's document in the party's own dialect, so that its answers are too."""
    with site.reading() as step:
        dialect = parties.dialect_of(step.db, visitor.eic)
        document = replace(
            document, sender=visitor.eic, receiver=document.receiver or step.settings.eic
        )
    try:
        return conversion.to_xml("The form", document, dialect, step.at)
    except Refusal:
        return conversion.to_xml("The form", document, mapping.CIM, step.at)


def show_findings(form: Form, document: Document, found: Iterable[Finding], mark: Marker) -> None:
    """Put the office's reasons on the form, and mark the fields that they concern."""
    for finding in found:
        about = f"Series {finding.series}: " if finding.series and len(document.series) > 1 else ""
        form.problems.append(f"{about}{finding.text} ({finding.code})")
        for name in mark(finding):
            form.errors.setdefault(name, "")


def send(site: Site, visitor: Visitor, form: Form, document: Document, mark: Marker) -> Response:
    """Send a document without a review, and go on to its acknowledgement."""
    content = written(site, visitor, document)
    return send_written(site, visitor, form, document, content, mark, "/portal/messages")


def send_written(
    site: Site,
    visitor: Visitor,
    form: Form,
    document: Document,
    content: bytes,
    mark: Marker,
    receipts: str,
) -> Response:
    """Go on to the message's page under `receipts`. A rejection stays on the form."""
    (message,) = site.submit(visitor.user, "web", f"{document.kind}.xml", content)
    if message.verdict not in (Verdict.REJECTED, Verdict.SET_ASIDE):
        return redirect(href(receipts, message.id))
    form.problems.append(f"Rejected, as message {message.id}. {message.note or ''}".strip())
    show_findings(form, document, message.findings, mark)
    if any(finding.code is Code.REVISION for finding in message.findings):
        if form.values.pop("revision", None):
            advice = (
                "Someone was first. Open this page anew to see that; sending again replaces it."
            )
        else:
            form.values.pop("document", None)
            advice = "This form was sent before. Sending it again makes a further document."
        form.problems.append(advice)
    raise Invalid


def revision_in(form: Form) -> int:
    """The one that the page was made for. If a colleague was first, the office says so."""
    if not (
        form["revision"].isascii() and form["revision"].isdigit() and len(form["revision"]) < 4
    ):
        raise Refusal("The form has no revision from 1 to 999. Open it again.")
    return int(form["revision"])
