"""`gateway party limits`: the limits that a party has asked for on its own bids."""

from decimal import Decimal
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import Eic, Json, euro_option
from gateway.cli.common.output import print_record

app = typer.Typer()


@app.command(
    epilog=examples(
        "party limits 11XEXAMPLE-A---Y --highest-mw 100 --warn-price 20 --refuse-price 80",
        "party limits 11XEXAMPLE-A---Y --clear",
    )
)
def limits(
    context: typer.Context,
    eic: Eic,
    highest_mw: Annotated[
        int | None, typer.Option(metavar="MW", min=1, help="A bid for more MW is refused.")
    ] = None,
    warn_price: Annotated[
        Decimal | None, euro_option("A bid above this price for one MWh gets a warning.")
    ] = None,
    refuse_price: Annotated[
        Decimal | None, euro_option("A bid above this price for one MWh is refused.")
    ] = None,
    clear: Annotated[
        bool, typer.Option("--clear", help="Remove the limits that you do not give.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Show or set the limits that a party wants on its own bids.

    They hold on every channel, for bids that come from now on. What you leave out stays as it is.
    The party gets a notice of each change, and can also set its limits in the portal.
    """
    from gateway.office.auctions.commands import SetOwnLimits
    from gateway.office.views import bidding

    options = {"highest_mw": highest_mw, "warn_price": warn_price, "refuse_price": refuse_price}
    given = {name: value for name, value in options.items() if value is not None}
    with reading(context) as db:
        record = bidding.limits(db, eic)
    if given or clear:
        kept = {} if clear else record
        run_command(context, SetOwnLimits.model_validate({"eic": eic, **kept, **given}))
        with reading(context) as db:
            record = bidding.limits(db, eic)
    print_record(record, as_json)
