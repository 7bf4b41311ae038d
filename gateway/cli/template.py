"""`gateway template`: an empty sheet for bids, a schedule or a TSO's NTC."""

from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.parsing import parse_option
from gateway.cli.common.sheet_options import (
    SHEET_FORMATS,
    Auction,
    Direction,
    Out,
    Period,
    Receiver,
    Sender,
    SheetKind,
    format_of,
    given_options,
    write_output,
)
from gateway.errors import Refusal
from gateway.market.time import MINUTE, DeliveryPeriod, Horizon

if TYPE_CHECKING:
    from gateway.documents.sheets.blanks import Blank
    from gateway.documents.sheets.known import Known

app = typer.Typer()


@app.command(
    epilog=examples(
        "template --auction AT-CH-D-DAILYPRODU-270310-01 --out bids.xlsx",
        "template --day 2027-03-28 --direction AT-CH --minutes 15 --out schedule.csv",
        "template --kind capacity --period 2027-03 --direction AT-CH --out ntc.xlsx",
    )
)
def template(
    context: typer.Context,
    auction: Auction = None,
    period: Period = None,
    direction: Direction = None,
    sender: Sender = None,
    receiver: Receiver = None,
    kind: SheetKind = None,
    minutes: Annotated[
        int | None,
        typer.Option(
            "--minutes",
            "--mtu",
            metavar="15|30|60",
            help="How many minutes a row covers; by default 60, or the auction's market time unit.",
        ),
    ] = None,
    series: Annotated[
        int, typer.Option(min=1, max=100, help="How many bids or series the sheet has room for.")
    ] = 5,
    out: Out = None,
) -> None:
    """Write a sheet to fill in with bids, a schedule or an NTC.

    Give --auction for bids, or --day for a schedule. A TSO gives --kind capacity, --period and
    --direction. `gateway convert` turns the filled sheet into a document.

    A border whose rulebook ships needs no office.
    An auction id in JAO's style tells its direction and period; for another id,
    add --direction and --period. If --home is an office, the auction's terms and the receiver come
    from there, and a schedule gets a column for each right of --sender.
    """
    from gateway.cli.common.sheet_defaults import sheet_defaults
    from gateway.documents.sheets import blanks, cells, export

    if minutes not in (None, 15, 30, 60):
        raise typer.BadParameter("use 15, 30 or 60", param_hint="--minutes")
    if out and format_of(out) not in SHEET_FORMATS:
        raise typer.BadParameter("name a .csv or .xlsx file", param_hint="--out")
    kind = (kind or ("bid" if auction else "schedule")).lower()
    if kind not in ("bid", "schedule", "capacity") or (kind == "bid") != bool(auction):
        advice = "use bid with --auction, or schedule or capacity without it"
        raise typer.BadParameter(advice, param_hint="--kind")
    if kind == "capacity" and not (period and direction):
        raise typer.BadParameter("a sheet of NTC values needs --period and --direction")
    if not (auction or period):
        raise typer.BadParameter("name --auction for bids, or --day for a schedule")
    if direction:
        direction = direction.upper()
    given = given_options(
        auction=auction, period=period, sender=sender, receiver=receiver, direction=direction
    )

    with sheet_defaults(context) as defaults:
        terms = defaults.terms(auction or "") | given
        if auction and not ("period" in terms and "direction" in terms):
            advice = f"Add --direction and --period{defaults.advice}."
            raise Refusal(f"The terms of {auction} are not known. {advice}")
        delivery = parse_option(lambda text: cells.period("it", text), terms["period"], "--period")
        if direction:
            _check_direction(direction, defaults)
        if auction:
            if minutes and terms.get("resolution") not in (None, f"PT{minutes}M"):
                raise Refusal(
                    f"A bid in {auction} is at {terms['resolution']}. Leave --minutes out."
                )
            blank = blanks.bid(terms, delivery, series, minutes)
        elif kind == "capacity" and direction:
            both_ways = (direction, "-".join(reversed(direction.split("-"))))
            blank = blanks.capacity(terms, delivery, MINUTE * (minutes or 60), both_ways)
        else:
            blank = _blank_schedule(terms, delivery, minutes or 60, series, defaults)

    as_workbook = out is not None and format_of(out) == "xlsx"
    write_output(export.blank(blank, as_workbook=as_workbook), out, "the sheet")


def _check_direction(direction: str, defaults: "Known") -> None:
    zones = direction.split("-")
    if len(zones) != 2 or any(zone not in defaults.areas for zone in zones):
        advice = f"join two of {', '.join(sorted(defaults.areas))}, as in AT-CH{defaults.advice}"
        raise typer.BadParameter(advice, param_hint="--direction")


def _blank_schedule(
    terms: dict[str, str], delivery: DeliveryPeriod, minutes: int, count: int, defaults: "Known"
) -> "Blank":
    """A schedule with a series for each right of the sender, and empty ones up to `count`."""
    from gateway.documents.sheets import blanks

    if delivery.horizon is not Horizon.DAILY:
        raise typer.BadParameter("a schedule is for a day such as 2027-03-10", param_hint="--day")
    series = defaults.rights(terms.get("sender", ""), delivery.first_day)
    while len(series) < count:
        series.append({"direction": terms.get("direction", "")})
    return blanks.schedule(terms, delivery, MINUTE * minutes, series)
