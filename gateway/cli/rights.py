"""`gateway rights`: who holds which capacity."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list, print_record
from gateway.cli.common.parsing import calendar_day, parse_option

app = typer.Typer()


@app.command(epilog=examples("rights", "rights 11XEXAMPLE-A---Y --day 2027-03-10"))
def rights(
    context: typer.Context,
    eic: Annotated[
        str | None, typer.Argument(metavar="[EIC]", help="Show only this holder's rights.")
    ] = None,
    cai: Annotated[
        str | None, typer.Option(metavar="CAI", help="Show only this right, with its movements.")
    ] = None,
    day: Annotated[
        str | None, typer.Option(metavar="D", help="Show this delivery day, hour by hour.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List who holds which rights.

    With --cai or --day, each holding is traced to its auction, transfers, resales, cuts and
    forfeits.

    A holding's state is usable, unpaid or blocked, on --day or else on its next day that can still
    be nominated. With --cai or --day, the reasons are given too.
    """
    from gateway.office.views import rights as views

    delivery_day = parse_option(calendar_day, day, "--day") if day else None
    with reading(context) as db:
        holdings = views.holdings(db, eic, cai, delivery_day)
    if holdings and (cai or day) and not as_json:
        for holding in holdings:
            print_record(holding, as_json=False)
            print()
    else:
        print_list(holdings, as_json, "No rights.")
