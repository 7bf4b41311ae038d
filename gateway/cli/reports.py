"""`gateway report`."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.options import Eic, Json, examples, open_office, parsed
from gateway.cli.output import print_list
from gateway.market.time import DeliveryPeriod, Horizon, day_of

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from gateway.office.views.reports import Report, Scope

app = typer.Typer()


def _month(text: str) -> date:
    period = DeliveryPeriod.parse(text)
    if period.horizon is not Horizon.MONTHLY:
        raise ValueError(f"{text!r} is not a month such as 2027-03")
    return period.first_day


Month = Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Only this month.")]
Payee = Annotated[str | None, typer.Option(metavar="EIC", help="Only this TSO's books.")]
Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a .csv or .xlsx file.")]


def _give(
    context: typer.Context,
    make: Callable[["Connection", "Scope"], "Report"],
    month: str | None,
    payee: str | None,
    out: Path | None,
    as_json: bool,
) -> None:
    from gateway.documents.sheets import export
    from gateway.files import write_whole
    from gateway.office.views.reports import Scope

    if out and (as_json or out.suffix.lower() not in (".csv", ".xlsx")):
        raise typer.BadParameter("name a .csv or .xlsx file, without --json", param_hint="--out")
    first_day = parsed(_month, month, "--month") if month else None
    with open_office(context) as runner:
        scope = Scope(day_of(runner.clock.now()), payee, first_day)
        with runner.database.reading() as db:
            report = make(db, scope)
    if out is None:
        print_list(report.records, as_json, "Nothing to report.")
        return
    if out.suffix.lower() == ".csv":
        write_whole(out, export.to_csv(report.columns, report.rows))
    else:
        write_whole(out, export.to_xlsx(str(context.info_name), report.columns, report.rows))
    print(f"Wrote {len(report.rows)} rows to {out}.")


@app.command(epilog=examples("report statement 11XEXAMPLE-A---Y --month 2027-03 --out alpine.xlsx"))
def statement(
    context: typer.Context,
    eic: Eic,
    month: Month = None,
    payee: Payee = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """A party's account with each TSO, with VAT, payments and the balance."""
    from gateway.office.views import reports

    _give(context, lambda db, scope: reports.statement(db, eic, scope), month, payee, out, as_json)


def _of_the_books(name: str, function: str, example: str, purpose: str) -> None:
    def command(
        context: typer.Context,
        month: Month = None,
        payee: Payee = None,
        out: Out = None,
        as_json: Json = False,
    ) -> None:
        from gateway.office.views import reports

        _give(context, getattr(reports, function), month, payee, out, as_json)

    app.command(name, help=purpose, epilog=examples(f"report {name} {example}"))(command)


_of_the_books(
    "open-items", "open_items", "--out open.csv", "What is open now, or was at a month's end."
)
_of_the_books(
    "trial-balance",
    "trial_balance",
    "--payee 10XAT-APG------Z",
    "Each account's debits, credits and balance.",
)
_of_the_books(
    "income",
    "income",
    "--month 2027-03",
    "Congestion income by border and month, with each TSO's share.",
)
_of_the_books(
    "ledger",
    "entries",
    "--month 2027-03 --out march.csv",
    "Every entry, with its auction, right and article.",
)
