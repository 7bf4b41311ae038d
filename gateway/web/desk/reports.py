"""The accountant's reports, on the page or as CSV or xlsx."""

from collections.abc import Callable

from fastapi import APIRouter, Request, Response

from gateway.documents.sheets import export
from gateway.errors import Refusal
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.office.views import parties, reports, tax_reports
from gateway.office.views.chart_of_accounts import Chart
from gateway.office.views.reports import Report, Scope
from gateway.office.views.types import Connection
from gateway.web.blocks import Block, Field, Link, Table, Text
from gateway.web.desk.cells import party_filter
from gateway.web.desk.forms import fields
from gateway.web.desk.forms.typed import month
from gateway.web.forms import Form
from gateway.web.listing import Record
from gateway.web.pages import Page, asked, asked_choice, download, href, render, window
from gateway.web.site import Here, Site

router = APIRouter(prefix="/desk/reports")
# The title of each report, and what it holds
REPORTS = {
    "open-items": ("Open items", "What is unsettled now, or was at the month's end."),
    "statement": ("Statement of a party", "Its account with each TSO, with VAT and payments."),
    "trial-balance": ("Trial balance", "Each account's balances, debits and credits."),
    "income": ("Congestion income", "By border and month of delivery, with each TSO's share."),
    "ledger": ("Ledger", "Every entry, with its auction, right, article and account numbers."),
    "vat": ("VAT", "Each invoice's net amount and VAT, by VAT code."),
}
_OF_ALL_PARTIES: dict[str, Callable[[Connection, Scope], Report]] = {
    "open-items": reports.open_items,
    "trial-balance": reports.trial_balance,
    "income": reports.income,
    "ledger": tax_reports.entries,
    "vat": tax_reports.by_invoice,
}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _report(site: Site, step: Step, query: Form, eic: str | None) -> Report | None:
    """None if no report is chosen, or if a filter is faulty, which is then marked."""
    kind = asked_choice(query, "report", {key: key for key in REPORTS})
    payee = asked_choice(query, "payee", {each: each for each in fields.tso_names(step)})
    first_day = query.take("month", month) if query["month"] else None
    if kind == "statement" and not eic:
        query.mark("party", "choose whose statement it is")
    if kind is None or query.failed:
        return None
    scope = Scope(day_of(step.at), payee, first_day, Chart(site.runner.config.file.ledger))
    try:
        if eic and kind == "statement":
            return reports.statement(step.db, eic, scope)
        return _OF_ALL_PARTIES[kind](step.db, scope)
    except Refusal as refusal:
        query.mark("report", str(refusal))
        return None


def _for_people(report: Report, rows: range, names: dict[str, str]) -> list[Record]:
    """A page of the report with names for EICs. The files keep the command line's columns."""
    records = []
    for row in report.rows[rows.start : rows.stop]:
        cells = dict(zip(report.columns, row, strict=True))
        for column in ("payee", "party", "tso"):
            if cells.get(column):
                cells[column] = names.get(str(cells[column]), cells[column])
        cells.pop("name", None)
        headings = (c.replace("_", " ").capitalize() for c in cells)
        headings = (
            h.replace("Vat", "VAT").replace("Cai", "CAI").replace("Tso", "TSO") for h in headings
        )
        records.append(dict(zip(headings, cells.values(), strict=True)))
    return records


@router.get("")
def show(request: Request, site: Here) -> Response:
    query, rows = asked(request), window(request)
    with site.reading() as step:
        party, eic = party_filter(step, query)
        report, names = _report(site, step, query, eic), parties.names(step.db)
        titles = {key: title for key, (title, _) in REPORTS.items()}
        filters = [
            Field("report", "Report", options={"": "Choose…"} | titles),
            Field("month", "Month", "month", hint="Empty means all time."),
            Field("payee", "Books of", options={"": "All TSOs"} | fields.tso_names(step)),
            Field("party", "Party, for a statement", options=party.options),
        ]
    blocks: list[Block] = [Text("The reports", list(REPORTS.values()))]
    links = []
    if report:
        kind = query["report"]
        name = "-".join(filter(None, (kind, query["party"], query["month"])))
        if query["as"] == "xlsx":
            return download(
                f"{name}.xlsx", export.to_xlsx(kind, report.columns, report.rows), _XLSX
            )
        if query["as"] == "csv":
            content = export.to_csv(report.columns, report.rows)
            return download(f"{name}.csv", content, "text/csv; charset=utf-8")
        chosen = {each.name: query[each.name] for each in filters}
        for text, form in (("Download xlsx", "xlsx"), ("Download CSV", "csv")):
            links.append(Link(text, href("/desk/reports", **chosen, **{"as": form})))
        title, note = REPORTS[kind]
        records = _for_people(report, rows, names)
        blocks = [Table(title, "", records, "There is nothing to report.", rows, note=note)]
    return render(request, Page("Reports", blocks, "", filters, query, links))
