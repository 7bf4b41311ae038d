"""`gateway deadline`: the openings and gates ahead."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list

app = typer.Typer(help="See the openings, gates and other deadlines ahead.")


@app.command("list", epilog=examples("deadline list --count 5"))
def list_deadlines(
    context: typer.Context,
    count: Annotated[
        int, typer.Option(min=1, max=100_000, help="How many deadlines to list.")
    ] = 20,
    as_json: Json = False,
) -> None:
    """List the next deadlines."""
    from gateway.office.views import deadlines as views

    with reading(context) as db:
        print_list(views.ahead(db, count), as_json, "No deadlines ahead.")
