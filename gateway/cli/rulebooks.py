"""`gateway rulebook` and `gateway calendar`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.options import Encoding, Json, carry_out, examples
from gateway.cli.output import print_list
from gateway.market.time import YEARS, DeliveryPeriod, Horizon

rulebook = typer.Typer()
calendar = typer.Typer()

Name = Annotated[str, typer.Argument(metavar="NAME", help="A shipped rulebook or a .toml file.")]


@rulebook.command("list", epilog=examples("rulebook list"))
def list_rulebooks(as_json: Json = False) -> None:
    """List the shipped rulebooks."""
    from gateway.config import rulebooks

    books = (rulebooks.load(path)[0] for path in rulebooks.shipped().values())
    records = [
        {"name": rules.name, "border": rules.border, "title": rules.title} for rules in books
    ]
    print_list(records, as_json, "No rulebooks.")


@rulebook.command(epilog=examples("rulebook show at-si-2010 > my-border.toml"))
def show(name: Name) -> None:
    """Write a rulebook's file."""
    from gateway.config import rulebooks

    print(rulebooks.load(rulebooks.locate(name))[1], end="")


@rulebook.command(epilog=examples("rulebook check my-border.toml"))
def check(name: Name) -> None:
    """Test a rulebook file for unknown keys, missing ones and contradictions."""
    from gateway.config import rulebooks

    rules, _ = rulebooks.load(rulebooks.locate(name))
    print(f"{rules.name} is a valid rulebook for {' and '.join(map(str, rules.directions))}.")


@calendar.command(epilog=examples("calendar load auctions-2027.csv"))
def load(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE.csv", help="direction,period,opens,closes")],
    encoding: Encoding = None,
) -> None:
    """Plan the yearly and monthly auctions of a file: all of them or none.

    Further columns may be product, offered, maintenance, results, contest_until and id. Loading
    it again changes the auctions that are not yet announced.
    """
    from gateway.cli import sheets

    done = carry_out(context, sheets.calendar(file, encoding))
    print(f"Auctions: {', '.join(f'{count} {what}' for what, count in done.items())}.")


@calendar.command(epilog=examples("calendar holidays 2027 --rulebook at-si-2010"))
def holidays(
    year: Annotated[int, typer.Argument(metavar="YEAR", min=YEARS[0], max=YEARS[-1])],
    name: Annotated[str, typer.Option("--rulebook", metavar="NAME", help="Or a .toml file.")],
    as_json: Json = False,
) -> None:
    """List the days that are no working days under a rulebook, besides weekends."""
    from gateway.config import rulebooks
    from gateway.market.workdays import is_holiday

    rules, _ = rulebooks.load(rulebooks.locate(name))
    days = DeliveryPeriod(Horizon.YEARLY, date(year, 1, 1)).interval.days()
    off = (day for day in days if is_holiday(rules.calendar, day))
    print_list([{"day": day.isoformat(), "weekday": f"{day:%A}"} for day in off], as_json, "None.")
