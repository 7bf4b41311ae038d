"""`gateway report`: the books, as tables, CSV or xlsx."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Eic, Json
from gateway.cli.common.output import print_list
from gateway.cli.common.parsing import calendar_month, parse_option
from gateway.files import write_whole
from gateway.market.time import day_of

if TYPE_CHECKING:
    from gateway.office.views.reports import Report, Scope
    from gateway.office.views.types import Connection

app = typer.Typer(help="Print the books, or write them as CSV or xlsx.")

Month = Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Report on this month only.")]
Payee = Annotated[
    str | None, typer.Option(metavar="EIC", help="Report on this collecting TSO's books only.")
]
Out = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write this .csv or .xlsx file, and print no table."),
]


@app.command(epilog=examples("report statement 11XEXAMPLE-A---Y --month 2027-03 --out alpine.xlsx"))
def statement(
    context: typer.Context,
    eic: Eic,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show a party's account with each TSO.

    It includes VAT, payments and the balance.
    """
    from gateway.office.views import reports

    def statement_of_party(db: "Connection", scope: "Scope") -> "Report":
        return reports.statement(db, eic, scope)

    _print_or_write(context, statement_of_party, month, payee, out, as_json)


@app.command("open-items", epilog=examples("report open-items --out open.csv"))
def open_items(
    context: typer.Context,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show what is open now, or was at a month's end.

    Lists the unsettled documents with their days overdue, and the money on account.
    """
    from gateway.office.views import reports

    _print_or_write(context, reports.open_items, month, payee, out, as_json)


@app.command("trial-balance", epilog=examples("report trial-balance --payee 10XAT-APG------Z"))
def trial_balance(
    context: typer.Context,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show each account's balances, debits and credits."""
    from gateway.office.views import reports

    _print_or_write(context, reports.trial_balance, month, payee, out, as_json)


@app.command(epilog=examples("report income --month 2027-03"))
def income(
    context: typer.Context,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show congestion income by border and month of delivery.

    Gives each TSO's share, and what it is to receive from the other TSO. That transfer is not
    booked.
    """
    from gateway.office.views import reports

    _print_or_write(context, reports.income, month, payee, out, as_json)


@app.command(epilog=examples("report ledger --month 2027-03 --out march.csv"))
def ledger(
    context: typer.Context,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show every entry, with its auction, right and article.

    Each has its party's name, its VAT code, and the account numbers that office.toml gives.
    """
    from gateway.office.views import tax_reports

    _print_or_write(context, tax_reports.entries, month, payee, out, as_json)


@app.command(epilog=examples("report vat --month 2027-03 --out vat.xlsx"))
def vat(
    context: typer.Context,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Show each invoice's net amount and VAT, by VAT code."""
    from gateway.office.views import tax_reports

    _print_or_write(context, tax_reports.by_invoice, month, payee, out, as_json)


def _print_or_write(
    context: typer.Context,
    make_report: Callable[["Connection", "Scope"], "Report"],
    month: str | None,
    payee: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Make a report for this month and payee, and print it or write it to `out`."""
    from gateway.documents.sheets import export
    from gateway.office.views.chart_of_accounts import Chart
    from gateway.office.views.reports import Scope

    if out and (as_json or out.suffix.lower() not in (".csv", ".xlsx")):
        raise typer.BadParameter("name a .csv or .xlsx file, without --json", param_hint="--out")
    first_day = parse_option(calendar_month, month, "--month") if month else None
    with open_office(context) as runner:
        chart = Chart(runner.config.file.ledger)
        scope = Scope(day_of(runner.clock.now()), payee, first_day, chart)
        with runner.database.reading() as db:
            report = make_report(db, scope)
    if out is None:
        print_list(report.records, as_json, "Nothing to report.")
        return
    if out.suffix.lower() == ".csv":
        content = export.to_csv(report.columns, report.rows)
    else:
        worksheet = str(context.info_name)  # the command's name, such as "ledger"
        content = export.to_xlsx(worksheet, report.columns, report.rows)
    write_whole(out, content)
    print(f"Wrote {len(report.rows)} rows to {out}.")
