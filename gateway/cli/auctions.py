"""`gateway auction`."""

import sys
from datetime import datetime
from typing import Annotated

import typer

from gateway.cli.options import (
    AuctionId,
    DirectionText,
    Json,
    Party,
    PeriodText,
    ProductName,
    ProductOption,
    Reason,
    Received,
    carry_out,
    examples,
    maintenance_period,
    megawatts,
    parsed,
    reading,
    time_option,
)
from gateway.cli.output import print_list, print_record
from gateway.market import time

app = typer.Typer()

_MARCH = "AT-CH-M-BASE-------270301-01"
Closes = Annotated[datetime, time_option("The gate; a bid received then is late.")]


@app.command(
    epilog=examples(
        f"auction create {_MARCH} --direction AT-CH --period 2027-03 \\\n"
        "    --offered 100 --opens 2027-02-08T12:00 --closes 2027-02-15T12:00"
    )
)
def create(
    context: typer.Context,
    name: AuctionId,
    direction: DirectionText,
    period: PeriodText,
    opens: Annotated[datetime, time_option("The specification goes out and bidding opens.")],
    closes: Closes,
    offered: Annotated[
        str | None, typer.Option(metavar="MW[,MW...]", help="One value, or one for each hour.")
    ] = None,
    from_tso: Annotated[
        bool, typer.Option("--offered-by-tso", help="Wait for a TSO's document instead.")
    ] = False,
    product: ProductOption = ProductName.BASE,
    maintenance: Annotated[
        list[str] | None,
        typer.Option(metavar="START/END=MW", help="Only these MW remain then; may be repeated."),
    ] = None,
    results: Annotated[datetime | None, time_option("Hold the results until then.")] = None,
    contest_until: Annotated[datetime | None, time_option("In place of the rulebook's.")] = None,
) -> None:
    """Plan an auction. It opens, closes and reports by itself."""
    from gateway.market.rulebook import Direction
    from gateway.office.commands import CreateAuction

    if from_tso == (offered is not None):
        raise typer.BadParameter("give it, or else --offered-by-tso", param_hint="--offered")
    command = CreateAuction(
        id=name,
        direction=str(parsed(Direction.parse, direction, "--direction")),
        period=str(parsed(time.DeliveryPeriod.parse, period, "--period")),
        offered=() if offered is None else parsed(megawatts, offered, "--offered"),
        opens=opens,
        closes=closes,
        product=product.value,
        maintenance=tuple(
            parsed(maintenance_period, m, "--maintenance") for m in maintenance or ()
        ),
        results=results,
        contest_until=contest_until,
    )
    carry_out(context, command)
    print(f"Created {name}. Bidding is from {time.show(opens)} to {time.show(closes)}.")


@app.command(
    epilog=examples(f'auction postpone {_MARCH} --closes 2027-02-16T12:00 --reason "Outage"')
)
def postpone(
    context: typer.Context,
    name: AuctionId,
    closes: Closes,
    reason: Reason,
    opens: Annotated[datetime | None, time_option("If it has not opened yet.")] = None,
    keep_bids: Annotated[bool, typer.Option("--keep-bids", help="Let the bids stand.")] = False,
) -> None:
    """Move an auction's gate. Its bids are void, and everyone is told."""
    from gateway.office.commands import PostponeAuction

    carry_out(
        context,
        PostponeAuction(id=name, reason=reason, keep_bids=keep_bids, opens=opens, closes=closes),
    )
    print(
        f"Postponed {name} to {time.show(closes)}. Its bids {'stand' if keep_bids else 'are void'}."
    )


@app.command(epilog=examples(f'auction cancel {_MARCH} --reason "The line is out of service"'))
def cancel(context: typer.Context, name: AuctionId, reason: Reason) -> None:
    """Cancel an auction, or undo its result while no right has been used."""
    from gateway.office.commands import CancelAuction

    carry_out(context, CancelAuction(id=name, reason=reason))
    print(f"Cancelled {name}.")


@app.command(
    epilog=examples(f'auction repeat {_MARCH} --closes 2027-02-17T12:00 --reason "Outage"')
)
def repeat(
    context: typer.Context,
    name: AuctionId,
    closes: Closes,
    reason: Reason,
    opens: Annotated[datetime | None, time_option("By default it opens now.")] = None,
) -> None:
    """Cancel an auction, and hold it again under the next id."""
    from gateway.office.commands import RepeatAuction

    again = carry_out(context, RepeatAuction(id=name, reason=reason, opens=opens, closes=closes))
    print(f"{name} is cancelled, and repeated as {again} until {time.show(closes)}.")


@app.command(
    epilog=examples(f'auction contest {_MARCH} --party 11XEXAMPLE-A---Y --reason "B2 is missing"')
)
def contest(
    context: typer.Context, name: AuctionId, party: Party, reason: Reason, received: Received = None
) -> None:
    """Record a bidder's objection to a result."""
    from gateway.office.commands import ContestResult

    carry_out(context, ContestResult(id=name, party=party, reason=reason, received=received))
    print(f"Recorded. `gateway explain {name} --party {party}` shows how the result came about.")


@app.command(
    epilog=examples(
        f'auction answer {_MARCH} --party 11XEXAMPLE-A---Y --dismissed --reason "B2 was late"'
    )
)
def answer(
    context: typer.Context,
    name: AuctionId,
    party: Party,
    upheld: Annotated[bool, typer.Option("--upheld/--dismissed", help="The office's decision.")],
    reason: Reason,
) -> None:
    """Answer an objection. The result stands unless the auction is then cancelled or repeated."""
    from gateway.office.commands import AnswerContest

    carry_out(context, AnswerContest(id=name, party=party, upheld=upheld, reason=reason))
    print(f"{party} is told.{' The result stands until you cancel or repeat.' if upheld else ''}")


@app.command("list", epilog=examples("auction list", "auction list --status open"))
def list_auctions(
    context: typer.Context,
    status: Annotated[str | None, typer.Option(help="planned, open, cleared or cancelled.")] = None,
    as_json: Json = False,
) -> None:
    """List the auctions."""
    from gateway.office.views import auctions

    with reading(context) as db:
        records = auctions.auctions(db, status)
    print_list(records, as_json, "No auctions. Plan one with `gateway auction create`.")


@app.command(epilog=examples(f"auction show {_MARCH}"))
def show(context: typer.Context, name: AuctionId, as_json: Json = False) -> None:
    """Show an auction and, once it has cleared, its bids."""
    from gateway.office.views import auctions

    with reading(context) as db:
        print_record(auctions.auction(db, name), as_json)


@app.command(epilog=examples(f"auction publication {_MARCH} > result.xml"))
def publication(context: typer.Context, name: AuctionId) -> None:
    """Write an auction's Publication document, which names nobody."""
    from gateway.office.views import auctions

    with reading(context) as db:
        sys.stdout.buffer.write(auctions.published(db, name))
