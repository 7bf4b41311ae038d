"""`gateway curtail`: a TSO's curtailment order, entered by the operator."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import DirectionText, Json, time_option
from gateway.cli.common.output import Record, print_json, print_table
from gateway.cli.common.parsing import calendar_day, megawatts, parse_direction, parse_option
from gateway.market.money import euro
from gateway.market.profile import plain
from gateway.market.time import Interval

if TYPE_CHECKING:
    from gateway.office.views.types import Correction, Loss

app = typer.Typer()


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
        str,
        typer.Option(
            metavar="MW[,MW...]", help="The MW that may remain: one value, or one for each hour."
        ),
    ],
    cause: Annotated[
        Cause,
        typer.Option(
            help="The cause. It decides which rights are firm, and what holders are paid."
        ),
    ],
    day: Annotated[
        str | None, typer.Option(metavar="D", help="Curtail this whole delivery day.")
    ] = None,
    start: Annotated[
        datetime | None, time_option("In place of --day, curtail from this time.", "--from")
    ] = None,
    end: Annotated[
        datetime | None, time_option("With --from, curtail up to this time.", "--to")
    ] = None,
    tso: Annotated[
        str | None,
        typer.Option(metavar="EIC", help="The TSO that orders it; by default the exporting one."),
    ] = None,
    order: Annotated[
        str | None,
        typer.Option(
            metavar="ID",
            help="The order's id. An earlier order with this id gets these limits and this cause. "
            "Any other id makes a new order.",
        ),
    ] = None,
    dry_run: Annotated[
        bool,
        typer.Option(
            "--dry-run",
            help="Show who would lose what and what it would cost, and cut nothing. "
            "Deadlines that are due still run.",
        ),
    ] = False,
    as_json: Json = False,
) -> None:
    """Curtail the rights of a direction on a TSO's order.

    Has the same effect as the TSO's own document. Give --day, or else --from and --to.

    A higher limit later gives no MW back. `gateway order revoke` does, until the nomination gate.
    """
    from gateway.office.curtailment.commands import Curtail

    span = _curtailed_span(day, start, end)
    command = Curtail(
        direction=parse_direction(direction),
        start=span.start,
        end=span.end,
        limit=parse_option(megawatts, limit, "--limit"),
        cause=cause.value,
        tso=tso,
        order=order,
    )
    with open_office(context) as runner:
        done = runner.command(command, dry_run=dry_run)

    cuts = [_describe_loss(loss) for loss in done.losses]
    compensation = euro(sum((loss.compensation for loss in done.losses), Decimal(0)))
    corrections = [_describe_correction(each) for each in done.corrections]
    above_limit = [
        {"start": run.start, "end": run.end, "mw": plain(run.mw)} for run in done.excess.runs
    ]
    note = None
    if done.eases:
        note = f"A higher limit gives no MW back. `gateway order revoke {done.order}` does."
    if order and done.is_new:
        makes = "would make" if dry_run else "has made"
        note = f"No earlier order {order} stands, so this {makes} a new order and revises none."
    if as_json:
        print_json(
            {
                "order": None if dry_run else done.order,
                "new": done.is_new,
                "dry_run": dry_run,
                "compensation": compensation,
                "cuts": cuts,
                "above_limit": above_limit,
                "corrections": corrections,
                "note": note,
            }
        )
        return
    if cuts:
        print_table(cuts)
    if corrections:
        print_table(corrections, "Earlier cuts get the new cause")
    if above_limit:
        print_table(above_limit, "Firm rights stay above the limit by")
    who = "Dry run, nothing is changed: it would cut" if dry_run else f"Order {done.order} has cut"
    print(f"{who} {len(cuts)} holding(s), at a compensation of {compensation} EUR.")
    if note:
        print(note)


def _curtailed_span(day: str | None, start: datetime | None, end: datetime | None) -> Interval:
    if day and not (start or end):
        return Interval.of_day(parse_option(calendar_day, day, "--day"))
    if start and end and not day:
        return Interval(start, end)
    raise typer.BadParameter("give --day, or else --from and --to")


def _describe_loss(loss: "Loss") -> Record:
    return {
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


def _describe_correction(correction: "Correction") -> Record:
    return {
        "holder": correction.holder,
        "cai": correction.cai,
        "mwh": plain(correction.mw.mwh),
        "compensation_change": euro(correction.amount),
    }
