"""`gateway auction`."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.options import (
    DirectionText,
    Json,
    OfferedText,
    PeriodText,
    carry_out,
    examples,
    megawatts,
    parsed,
    reading,
    time_option,
)
from gateway.cli.output import print_list, print_record
from gateway.market import time

app = typer.Typer()

AuctionId = Annotated[str, typer.Argument(metavar="ID", help="The auction's id.")]


class Product(StrEnum):
    BASE = "base"
    PEAK = "peak"
    OFF_PEAK = "off-peak"


@app.command(
    epilog=examples(
        "auction create AT-CH-M-BASE-------270301-01 --direction AT-CH --period 2027-03 \\\n"
        "    --offered 100 --opens 2027-02-08T12:00 --closes 2027-02-15T12:00"
    )
)
def create(
    context: typer.Context,
    name: AuctionId,
    direction: DirectionText,
    period: PeriodText,
    offered: OfferedText,
    opens: Annotated[datetime, time_option("The specification goes out and bidding opens.")],
    closes: Annotated[datetime, time_option("The gate; a bid received then is late.")],
    product: Annotated[
        Product, typer.Option(help="As far as the rulebook sells it.")
    ] = Product.BASE,
) -> None:
    """Plan an auction. It opens, closes and reports by itself."""
    from gateway.market.rulebook import Direction
    from gateway.office.commands import CreateAuction

    command = CreateAuction(
        id=name,
        direction=str(parsed(Direction.parse, direction, "--direction")),
        period=str(parsed(time.DeliveryPeriod.parse, period, "--period")),
        offered=parsed(megawatts, offered, "--offered"),
        opens=opens,
        closes=closes,
        product=product.value,
    )
    carry_out(context, command)
    print(f"Created {name}. Bidding is from {time.show(opens)} to {time.show(closes)}.")


@app.command("list", epilog=examples("auction list"))
def list_auctions(context: typer.Context, as_json: Json = False) -> None:
    """List the auctions."""
    from gateway.office import views

    with reading(context) as db:
        print_list(
            views.auctions(db), as_json, "No auctions. Plan one with `gateway auction create`."
        )


@app.command(epilog=examples("auction show AT-CH-M-BASE-------270301-01"))
def show(context: typer.Context, name: AuctionId, as_json: Json = False) -> None:
    """Show an auction and, once it has cleared, its bids."""
    from gateway.office import views

    with reading(context) as db:
        print_record(views.auction(db, name), as_json)
