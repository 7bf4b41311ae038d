"""`gateway calendar`: a year's auction dates, and a rulebook's holidays."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import Encoding, Json
from gateway.cli.common.output import print_list
from gateway.cli.common.parsing import maintenance_period
from gateway.market.time import YEARS, DeliveryPeriod, Horizon

if TYPE_CHECKING:
    from gateway.documents.sheets.columns import Cells
    from gateway.office.auctions.commands import CalendarRow

app = typer.Typer(help="Load a year's auction dates, and list holidays.")

_REQUIRED_COLUMNS = ("direction", "period", "opens", "closes")
_OPTIONAL_COLUMNS = (
    "product",
    "offered",
    "maintenance",
    "results",
    "contest_until",
    "reserve_price",
    "id",
)


@app.command(epilog=examples("calendar load auctions-2027.csv"))
def load(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE.csv",
            help="A CSV or xlsx file with the columns direction, period, opens and closes.",
        ),
    ],
    encoding: Encoding = None,
) -> None:
    """Plan the long-term auctions of a sheet.

    If one row is faulty, nothing is planned. In `opens` and `closes`, a date without a time takes
    the rulebook's time of day.

    The columns `product`, `offered`, `maintenance`, `results`, `contest_until`, `reserve_price` and
    `id` are optional, and mean what they do in `gateway auction create`. An auction without
    `offered` waits for a TSO's document.

    Load the file again to change auctions that are not yet announced. Taking a row out cancels
    nothing.
    """
    from gateway.cli.common.operator_sheets import read_operator_sheet
    from gateway.office.auctions.commands import LoadCalendar

    sheet = read_operator_sheet(file, _REQUIRED_COLUMNS, _OPTIONAL_COLUMNS, encoding)
    command = LoadCalendar(file=file.name, rows=tuple(sheet.rows(_read_row)))
    counts = run_command(context, command)
    summary = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
    print(f"Auctions: {summary}.")


def _read_row(line: int, row: "Cells") -> "CalendarRow":
    """Read one auction of the calendar. A faulty cell raises ValueError."""
    from gateway.documents.sheets import cells
    from gateway.market.rulebook import Direction
    from gateway.office.auctions.commands import CalendarRow

    def optional_time(column: str) -> str | None:
        return cells.instant(column, row[column]) if row[column] else None

    period = cells.period("period", row["period"])
    if period.horizon is Horizon.INTRADAY:
        raise ValueError(f"{period} is intraday; plan it with `gateway auction create`")
    if not period.horizon.long_term:
        raise ValueError(
            f"the period is the day {period}; write a year, or a month as {period.first_day:%Y-%m}"
        )
    return CalendarRow(
        line=line,
        id=str(row["id"]) or None,
        direction=str(Direction.parse(row["direction"])),
        period=str(period),
        product=row["product"].lower() or "base",
        offered=(int(cells.amount("offered", row["offered"], 0)),) if row["offered"] else (),
        maintenance=tuple(maintenance_period(text) for text in row["maintenance"].split()),
        opens=cells.instant("opens", row["opens"]),
        closes=cells.instant("closes", row["closes"]),
        results=optional_time("results"),
        contest_until=optional_time("contest_until"),
        reserve_price=cells.amount("reserve_price", row["reserve_price"], 2)
        if row["reserve_price"]
        else Decimal(0),
    )


@app.command(epilog=examples("calendar holidays 2027 --rulebook at-si-2010"))
def holidays(
    year: Annotated[
        int, typer.Argument(metavar="YEAR", min=YEARS[0], max=YEARS[-1], help="The year to list.")
    ],
    rulebook: Annotated[
        str, typer.Option(metavar="NAME", help="A shipped rulebook's name, or a .toml file.")
    ],
    as_json: Json = False,
) -> None:
    """List a rulebook's holidays.

    These are the days, besides weekends, that do not count as working days. Needs no office.
    """
    from gateway.config import rulebooks
    from gateway.market.workdays import is_holiday

    rules, _ = rulebooks.load(rulebooks.locate(rulebook))
    records = []
    for day in DeliveryPeriod(Horizon.YEARLY, date(year, 1, 1)).interval.days():
        if is_holiday(rules.calendar, day):
            records.append({"day": day.isoformat(), "weekday": f"{day:%A}"})
    print_list(records, as_json, "None.")
