"""`gateway statement`: the amounts that a party owes or is owed."""

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Eic, Json
from gateway.cli.common.output import print_list

app = typer.Typer()


@app.command(epilog=examples("statement 11XEXAMPLE-A---Y --json"))
def statement(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """List a party's charges and credits, before VAT.

    An amount is listed from when it arises, also before it is invoiced. A credit is negative. The
    kinds are capacity, resale, curtailment, unnominated, interest, forfeiture, re-auction and
    correction. For the account with VAT and payments, see `gateway report statement`.
    """
    from gateway.office.views import money as views

    with open_office(context) as runner:
        now = runner.clock.now()
        with runner.database.reading() as db:
            print_list(views.statement(db, eic, now), as_json, f"No amounts for {eic}.")
