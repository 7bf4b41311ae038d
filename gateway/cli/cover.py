"""`gateway cover`: how much of a party's collateral is free."""

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Eic, Json
from gateway.cli.common.output import print_list

app = typer.Typer()


@app.command(epilog=examples("cover 11XEXAMPLE-A---Y"))
def cover(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """Show a party's collateral, debts and free cover.

    There is a row for each collecting TSO. Debts include VAT and what is not yet invoiced. Bids in
    open auctions are sealed, so they are not taken off the free cover that is shown here. If the
    debts exceed the collateral, nothing is free, and `uncovered` says by how much.
    """
    from gateway.office.views import money as views

    with open_office(context) as runner:
        now = runner.clock.now()
        with runner.database.reading() as db:
            print_list(views.cover(db, eic, now), as_json, "No TSO collects.")
