"""`gateway auction`: planning auctions, changing them, and seeing their results."""

import sys
from datetime import datetime
from decimal import Decimal
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import (
    AuctionId,
    DirectionText,
    Json,
    MtuOption,
    Party,
    PeriodText,
    ProductName,
    ProductOption,
    Reason,
    Received,
    ReservePrice,
    time_option,
)
from gateway.cli.common.output import print_list, print_record
from gateway.cli.common.parsing import megawatts, parse_direction, parse_option
from gateway.market import time

app = typer.Typer(help="Plan and change auctions, and see their results.")

_MARCH = "AT-CH-M-BASE-------270301-01"  # the auction of the examples
Closes = Annotated[
    datetime, time_option("The gate. A bid that is received at this time or after it is late.")
]


@app.command(
    epilog=examples(
        f"auction create {_MARCH} --direction AT-CH --period 2027-03 \\\n"
        "    --offered 100 --opens 2027-02-08T12:00 --closes 2027-02-15T12:00"
    )
)
def create(
    context: typer.Context,
    auction: AuctionId,
    direction: DirectionText,
    period: PeriodText,
    opens: Annotated[datetime, time_option("When the specification goes out and bidding opens.")],
    closes: Closes,
    offered: Annotated[
        str | None,
        typer.Option(
            metavar="MW[,MW...]",
            help="The offered capacity: one value, or one for each market time unit.",
        ),
    ] = None,
    offered_by_tso: Annotated[
        bool,
        typer.Option(
            "--offered-by-tso", help="In place of --offered, wait for a TSO's capacity document."
        ),
    ] = False,
    product: ProductOption = ProductName.BASE,
    mtu: MtuOption = None,
    reserve_price: ReservePrice = None,
    maintenance: Annotated[
        list[str] | None,
        typer.Option(
            metavar="START/END=MW",
            help="A period of maintenance, and the MW that remain in it. May be repeated.",
        ),
    ] = None,
    results: Annotated[
        datetime | None, time_option("Hold the results back until this time.")
    ] = None,
    contest_until: Annotated[
        datetime | None,
        time_option("Until when a result can be contested; by default as the rulebook says."),
    ] = None,
) -> None:
    """Plan one auction.

    It then runs by itself. At its opening the specification goes to every admitted party. At its
    gate the results, the invoices and the Publication document go out.

    Give either --offered or --offered-by-tso. An auction should close before its first nomination
    gate, and a daily or intraday one must.
    """
    from gateway.office.auctions.commands import CreateAuction
    from gateway.service.sheets.calendar import maintenance_period

    if offered_by_tso == (offered is not None):
        raise typer.BadParameter("give it, or else --offered-by-tso", param_hint="--offered")
    command = CreateAuction(
        id=auction,
        direction=parse_direction(direction),
        period=str(parse_option(time.DeliveryPeriod.parse, period, "--period")),
        offered=() if offered is None else parse_option(megawatts, offered, "--offered"),
        opens=opens,
        closes=closes,
        product=product.value,
        maintenance=tuple(
            parse_option(maintenance_period, text, "--maintenance") for text in maintenance or ()
        ),
        results=results,
        contest_until=contest_until,
        mtu=mtu or 60,
        reserve_price=reserve_price or Decimal(0),
    )
    run_command(context, command)
    print(f"Created {auction}. Bidding is from {time.show(opens)} to {time.show(closes)}.")


@app.command(
    epilog=examples(f'auction postpone {_MARCH} --closes 2027-02-16T12:00 --reason "Outage"')
)
def postpone(
    context: typer.Context,
    auction: AuctionId,
    closes: Closes,
    reason: Reason,
    opens: Annotated[
        datetime | None, time_option("A new opening, if the auction has not opened yet.")
    ] = None,
    keep_bids: Annotated[
        bool, typer.Option("--keep-bids", help="Let the bids that have come stand.")
    ] = False,
) -> None:
    """Move an auction's gate.

    Its bids become void unless you give --keep-bids, and the same files count when they are sent
    again. Every admitted party gets the specification again, with the reason.

    A gate that was postponed can be moved back in the same way, to any time that is still ahead.
    """
    from gateway.office.auctions.commands import PostponeAuction

    command = PostponeAuction(
        id=auction, reason=reason, keep_bids=keep_bids, opens=opens, closes=closes
    )
    run_command(context, command)
    fate_of_bids = "stand" if keep_bids else "are void"
    print(f"Moved the gate of {auction} to {time.show(closes)}. Its bids {fate_of_bids}.")


@app.command(epilog=examples(f'auction cancel {_MARCH} --reason "The line is out of service"'))
def cancel(context: typer.Context, auction: AuctionId, reason: Reason) -> None:
    """Cancel an auction, and void its bids.

    After the gate this takes the rights back and issues credit notes. That is possible as long as
    no right has passed a nomination gate, or was traded or cut.
    """
    from gateway.office.auctions.commands import CancelAuction

    run_command(context, CancelAuction(id=auction, reason=reason))
    print(f"Cancelled {auction}.")


@app.command(
    epilog=examples(f'auction repeat {_MARCH} --closes 2027-02-17T12:00 --reason "Outage"')
)
def repeat(
    context: typer.Context,
    auction: AuctionId,
    closes: Closes,
    reason: Reason,
    opens: Annotated[
        datetime | None, time_option("When the new auction opens; by default now.")
    ] = None,
) -> None:
    """Cancel an auction, and hold it again under the next id.

    The new auction takes over the offer and the resales.
    """
    from gateway.office.auctions.commands import RepeatAuction

    command = RepeatAuction(id=auction, reason=reason, opens=opens, closes=closes)
    new_auction = run_command(context, command)
    print(f"{auction} is cancelled, and repeated as {new_auction} until {time.show(closes)}.")


@app.command(
    epilog=examples(f'auction contest {_MARCH} --party 11XEXAMPLE-A---Y --reason "B2 is missing"')
)
def contest(
    context: typer.Context,
    auction: AuctionId,
    party: Party,
    reason: Reason,
    received: Received = None,
) -> None:
    """Record a bidder's objection to a result.

    The objection must have come in time. An alert stays open until `gateway auction answer`.
    """
    from gateway.office.auctions.commands import ContestResult

    run_command(context, ContestResult(id=auction, party=party, reason=reason, received=received))
    print(f"Recorded. `gateway explain {auction} --party {party}` shows how the result came about.")


@app.command(
    epilog=examples(
        f'auction answer {_MARCH} --party 11XEXAMPLE-A---Y --dismissed --reason "B2 was late"'
    )
)
def answer(
    context: typer.Context,
    auction: AuctionId,
    party: Party,
    upheld: Annotated[
        bool, typer.Option("--upheld/--dismissed", help="The office's decision on the objection.")
    ],
    reason: Reason,
) -> None:
    """Answer a bidder's objection to a result.

    The party is told. Even if the objection is upheld, the result stands until you cancel or repeat
    the auction.
    """
    from gateway.office.auctions.commands import AnswerContest

    run_command(context, AnswerContest(id=auction, party=party, upheld=upheld, reason=reason))
    if upheld:
        print(f"{party} is told. The result stands until you cancel or repeat.")
    else:
        print(f"{party} is told.")


@app.command("list", epilog=examples("auction list", "auction list --status open"))
def list_auctions(
    context: typer.Context,
    status: Annotated[
        str | None,
        typer.Option(help="Only those with this status: planned, open, cleared or cancelled."),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the auctions."""
    from gateway.office.views import auctions

    with reading(context) as db:
        records = auctions.auctions(db, status)
    print_list(records, as_json, "No auctions. Plan one with `gateway auction create`.")


@app.command(epilog=examples(f"auction show {_MARCH}"))
def show(context: typer.Context, auction: AuctionId, as_json: Json = False) -> None:
    """Show an auction's terms, results and objections.

    Its bids are shown once it has cleared.
    """
    from gateway.office.views import auctions

    with reading(context) as db:
        print_record(auctions.auction(db, auction), as_json)


@app.command(epilog=examples(f"auction publication {_MARCH} > result.xml"))
def publication(context: typer.Context, auction: AuctionId) -> None:
    """Write an auction's Publication document.

    It goes to standard output, and names no bidder.
    """
    from gateway.office.views import auctions

    with reading(context) as db:
        sys.stdout.buffer.write(auctions.published(db, auction))
