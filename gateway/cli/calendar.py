"""`gateway calendar`: a year's auction dates, and a rulebook's holidays."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import Encoding, Json
from gateway.cli.common.output import print_list, warn
from gateway.market.time import YEARS, DeliveryPeriod, Horizon

app = typer.Typer(help="Load a year's auction dates, and list holidays.")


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
    from gateway.service.sheets.calendar import read_calendar

    counts = run_command(context, read_calendar(file, encoding, warn))
    summary = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
    print(f"Auctions: {summary}.")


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
