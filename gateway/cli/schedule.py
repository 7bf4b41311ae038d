"""`gateway schedule`: the schedules that are in force."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import Json, OnlyParty
from gateway.cli.common.output import print_list
from gateway.cli.common.parsing import calendar_day, parse_option

app = typer.Typer(help="See the schedules that are in force.")


@app.command("list", epilog=examples("schedule list --day 2027-03-10"))
def list_schedules(
    context: typer.Context,
    day: Annotated[str, typer.Option(metavar="D", help="The delivery day, such as 2027-03-10.")],
    party: OnlyParty = None,
    as_json: Json = False,
) -> None:
    """List a day's series, as they were sent and as they stand now."""
    from gateway.office.views import schedules as views

    delivery_day = parse_option(calendar_day, day, "--day")
    with reading(context) as db:
        series = views.schedules(db, delivery_day, party)
    print_list(series, as_json, f"No schedules for {delivery_day}.")
