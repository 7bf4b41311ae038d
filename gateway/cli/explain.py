"""`gateway explain`: why each bid of a cleared auction got what it got."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.merit_order import describe_result, print_result
from gateway.cli.common.office import reading
from gateway.cli.common.options import AuctionId, Json
from gateway.cli.common.output import print_json, print_table

app = typer.Typer()


@app.command(
    epilog=examples(
        "explain AT-CH-M-BASE-------270301-01",
        "explain AT-SI-D-DAILYPRODU-270310-01 --party 11XEXAMPLE-A---Y --hour 9",
    )
)
def explain(
    context: typer.Context,
    auction: AuctionId,
    party: Annotated[
        str | None,
        typer.Option(
            metavar="EIC",
            help="Name and explain only this party's bids, so that it can be given the output.",
        ),
    ] = None,
    hour: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=25, help="Show only this hour, counted from 1."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Show why each bid of a cleared auction got what it got.

    Prints the merit order, with the reason and the rulebook's article for each bid.

    The JSON has the keys `slots`, `merit_order` and `maintenance`. The `why` of a line in the merit
    order is served, marginal, outbid, passed-over, not-admitted, no-cover, bid-limit, group-cap,
    credit-limit or block-failed.
    """
    from gateway.office.views import auctions

    with reading(context) as db:
        product, bids, result, maintenance = auctions.result(db, auction, party)
    names = [(bid.party, bid.series) if party in (None, bid.party) else None for bid in bids]
    description = describe_result(product, result, names, hour)
    rulebook = product.rules.name
    if as_json:
        print_json(
            {"auction": auction, "rulebook": rulebook, **description, "maintenance": maintenance}
        )
        return
    print_result(f"{auction} under {rulebook}", description)
    if maintenance:
        print_table(
            maintenance, "In maintenance and reduction periods the awards shrink in proportion"
        )
