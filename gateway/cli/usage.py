"""Rights after the auction: `gateway rights`, `transfer`, `resale`, `schedule` and `curtail`."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.options import (
    DirectionText,
    Json,
    OfParty,
    calendar_day,
    examples,
    megawatts,
    open_office,
    parsed,
    reading,
    time_option,
)
from gateway.cli.output import print_json, print_list, print_record, print_table
from gateway.market.money import euro
from gateway.market.time import Interval

app = typer.Typer()
transfers = typer.Typer()
resales = typer.Typer()
schedules = typer.Typer()


@app.command(epilog=examples("rights", "rights 11XEXAMPLE-A---Y --day 2027-03-10"))
def rights(
    context: typer.Context,
    eic: Annotated[str | None, typer.Argument(metavar="[EIC]", help="Only this holder's.")] = None,
    cai: Annotated[
        str | None, typer.Option(metavar="CAI", help="Show this right with its movements.")
    ] = None,
    day: Annotated[str | None, typer.Option(metavar="D", help="Show this day by the hour.")] = None,
    as_json: Json = False,
) -> None:
    """List holdings, and trace them to their auctions, transfers, resales and cuts."""
    from gateway.office.views import rights as views

    chosen = parsed(calendar_day, day, "--day") if day else None
    with reading(context) as db:
        records = views.holdings(db, eic, cai, chosen)
    if as_json or not records or not (cai or day):
        print_list(records, as_json, "No rights.")
        return
    for record in records:
        print_record(record, as_json)
        print()


@transfers.command("list", epilog=examples("transfer list --party 11XEXAMPLE-A---Y"))
def list_transfers(context: typer.Context, party: OfParty = None, as_json: Json = False) -> None:
    """List the transfers: pending, done, declined or lapsed."""
    from gateway.office.views import rights as views

    with reading(context) as db:
        print_list(views.transfers(db, party), as_json, "No transfers.")


@resales.command("list", epilog=examples("resale list --party 11XEXAMPLE-A---Y"))
def list_resales(context: typer.Context, party: OfParty = None, as_json: Json = False) -> None:
    """List the resales: pending, done, withdrawn, handed back or lost."""
    from gateway.office.views import rights as views

    with reading(context) as db:
        print_list(views.resales(db, party), as_json, "No resales.")


@schedules.command("list", epilog=examples("schedule list --day 2027-03-10"))
def list_schedules(
    context: typer.Context,
    day: Annotated[str, typer.Option(metavar="D", help="The delivery day.")],
    party: OfParty = None,
    as_json: Json = False,
) -> None:
    """List a day's series as they were sent and as they stand."""
    from gateway.office.views import rights as views

    chosen = parsed(calendar_day, day, "--day")
    with reading(context) as db:
        print_list(views.schedules(db, chosen, party), as_json, f"No schedules for {chosen}.")


class Cause(StrEnum):
    SECURITY = "security"
    EMERGENCY = "emergency"
    FORCE_MAJEURE = "force-majeure"


@app.command(
    epilog=examples(
        "curtail --direction AT-CH --day 2027-03-10 --limit 133 --cause security --dry-run",
        "curtail --direction AT-CH --from 2027-03-10T10:00 --to 2027-03-10T14:00 --limit 20 \\\n"
        "    --cause emergency --tso 10XCH-SWISSGRIDC",
    )
)
def curtail(
    context: typer.Context,
    direction: DirectionText,
    limit: Annotated[
        str, typer.Option(metavar="MW[,MW...]", help="What may remain: one value, or by the hour.")
    ],
    cause: Annotated[Cause, typer.Option(help="It decides what is firm and what is paid.")],
    day: Annotated[str | None, typer.Option(metavar="D", help="This whole day.")] = None,
    start: Annotated[datetime | None, time_option("Or from this time.", "--from")] = None,
    end: Annotated[datetime | None, time_option("Up to this time.", "--to")] = None,
    tso: Annotated[
        str | None, typer.Option(metavar="EIC", help="Who orders it; by default the exporting TSO.")
    ] = None,
    order: Annotated[
        str | None, typer.Option(metavar="ID", help="Replace the limits of this earlier order.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show who would lose what, and cut nothing.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Curtail a direction on a TSO's word, as its document would."""
    from gateway.market.profile import plain
    from gateway.market.rulebook import Direction
    from gateway.office.commands import Curtail

    if day and not (start or end):
        span = Interval.of_day(parsed(calendar_day, day, "--day"))
    elif start and end and not day:
        span = Interval(start, end)
    else:
        raise typer.BadParameter("give --day, or else --from and --to")
    command = Curtail(
        direction=str(parsed(Direction.parse, direction, "--direction")),
        start=span.start,
        end=span.end,
        limit=parsed(megawatts, limit, "--limit"),
        cause=cause.value,
        tso=tso,
        order=order,
    )
    with open_office(context) as runner:
        name, losses, excess = runner.command(command, dry_run=dry_run)
    cuts = [
        {
            "holder": loss.holding.holder,
            "cai": loss.holding.right.cai,
            "horizon": loss.holding.right.horizon,
            "start": loss.cut.span.start,
            "end": loss.cut.span.end,
            "held_mw": plain(loss.holding.mw.where(loss.cut).peak),
            "cut_mw": plain(loss.cut.peak),
            "cut_mwh": plain(loss.cut.mwh),
            "compensation": euro(loss.compensation),
        }
        for loss in losses
    ]
    total = euro(sum((loss.compensation for loss in losses), Decimal(0)))
    firm = [{"start": run.start, "end": run.end, "mw": plain(run.mw)} for run in excess.runs]
    if as_json:
        head = {"order": None if dry_run else name, "dry_run": dry_run, "compensation": total}
        print_json(head | {"cuts": cuts, "above_limit": firm})
        return
    if cuts:
        print_table(cuts)
    if firm:
        print_table(firm, "Firm rights stay above the limit by")
    done = "Dry run, nothing is changed: it would cut" if dry_run else f"Order {name} has cut"
    print(f"{done} {len(cuts)} holding(s), at a compensation of {total} EUR.")
