"""`gateway transfer`: transfers of rights between holders."""

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import Json, OnlyParty
from gateway.cli.common.output import print_list

app = typer.Typer(help="See the transfers of rights between holders.")


@app.command("list", epilog=examples("transfer list --party 11XEXAMPLE-A---Y"))
def list_transfers(context: typer.Context, party: OnlyParty = None, as_json: Json = False) -> None:
    """List the transfers.

    A transfer is pending, done, declined or lapsed.
    """
    from gateway.office.views import trades as views

    with reading(context) as db:
        print_list(views.transfers(db, party), as_json, "No transfers.")
