"""`gateway resale`: rights that their holders have returned to an auction."""

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import Json, OnlyParty
from gateway.cli.common.output import print_list

app = typer.Typer(help="See the rights that holders have returned to an auction.")


@app.command("list", epilog=examples("resale list --party 11XEXAMPLE-A---Y"))
def list_resales(context: typer.Context, party: OnlyParty = None, as_json: Json = False) -> None:
    """List the resales.

    A resale is pending, done, withdrawn, handed back or lost.
    """
    from gateway.office.views import trades as views

    with reading(context) as db:
        print_list(views.resales(db, party), as_json, "No resales.")
