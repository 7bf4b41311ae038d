"""`gateway capacity`: NTC values and offers that a TSO has given by phone, mail or sheet."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import AuctionId, DirectionText, Encoding, time_option
from gateway.cli.common.output import warn
from gateway.cli.common.parsing import megawatts, parse_direction, parse_option
from gateway.market.time import Interval

app = typer.Typer(help="Enter NTC values and offers on a TSO's word.")

Megawatts = Annotated[
    str,
    typer.Option(
        metavar="MW[,MW...]", help="One value, or one for each hour, half hour or quarter hour."
    ),
]
Tso = Annotated[
    str | None,
    typer.Option(
        metavar="EIC", help="The TSO whose values they are; by default the exporting one."
    ),
]


@app.command(
    epilog=examples("capacity ntc --direction AT-SI --from 2027-03-10 --to 2027-03-11 --mw 400")
)
def ntc(
    context: typer.Context,
    direction: DirectionText,
    start: Annotated[datetime, time_option("The values hold from this time.", "--from")],
    end: Annotated[datetime, time_option("The values hold up to this time.", "--to")],
    mw: Megawatts,
    tso: Tso = None,
) -> None:
    """Enter a direction's NTC.

    It counts like the TSO's own document, and that TSO is told. The daily and intraday auctions
    follow from it.
    """
    _enter(context, parse_direction(direction), Interval(start, end), mw, tso, None)


@app.command(epilog=examples("capacity offer AT-CH-M-BASE-------270301-01 --mw 120"))
def offer(context: typer.Context, auction: AuctionId, mw: Megawatts, tso: Tso = None) -> None:
    """Enter an auction's offer.

    It counts like the TSO's own document, and that TSO is told. An auction that waits for its
    offer opens. The offer replaces any maintenance periods.
    """
    from gateway.office.views import auctions

    with reading(context) as db:
        found = auctions.known_auction(db, auction)
    _enter(context, str(found.direction), found.period.interval, mw, tso, auction)


@app.command(epilog=examples("capacity load ntc.csv"))
def load(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE.csv", help="A CSV or xlsx file with the columns direction and mw."
        ),
    ],
    tso: Tso = None,
    encoding: Encoding = None,
) -> None:
    """Enter the NTC values of a sheet.

    A row holds for a `day`, for one `hour` of that day, counted from 1, or `from` one time `to`
    another. If one row is faulty, nothing is entered.
    """
    from gateway.office.auctions.commands import EnterCapacity
    from gateway.service.sheets.capacity import read_capacity

    rows = read_capacity(file, encoding, warn)
    notes = run_command(context, EnterCapacity(rows=rows, tso=tso))
    print(f"Entered {len(rows)} values.", *notes, sep="\n")


def _enter(
    context: typer.Context,
    direction: str,
    span: Interval,
    mw: str,
    tso: str | None,
    auction: str | None,
) -> None:
    from gateway.office.auctions.commands import EnterCapacity
    from gateway.service.sheets.capacity import spread_over

    rows = parse_option(lambda text: spread_over(direction, span, megawatts(text)), mw, "--mw")
    notes = run_command(context, EnterCapacity(rows=rows, tso=tso, auction=auction))
    print("Entered.", *notes, sep="\n")
