"""`gateway alert`: what needs the operator."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import Json, number_argument
from gateway.cli.common.output import print_list

app = typer.Typer(help="See and close the alerts that need the operator.")


@app.command("list", epilog=examples("alert list"))
def list_alerts(
    context: typer.Context,
    closed_too: Annotated[bool, typer.Option("--all", help="List closed alerts too.")] = False,
    as_json: Json = False,
) -> None:
    """List the open alerts."""
    from gateway.office.views import alerts as views

    with reading(context) as db:
        print_list(views.alerts(db, closed_too=closed_too), as_json, "No alerts.")


@app.command(epilog=examples("alert close 3"))
def close(
    context: typer.Context,
    number: Annotated[int, number_argument("The alert's id, from `gateway alert list`.")],
) -> None:
    """Close an alert that you have dealt with.

    An alert about a channel closes by itself when the channel works again.
    """
    from gateway.office.common import alerts

    with open_office(context) as runner:
        runner.check_settings()
        runner.work(read_mail=True)
        with runner.database.writing() as db:
            alerts.close(db, number)
    print(f"Closed alert {number}.")
