"""`gateway party default-nomination`, with the commands that list and end such orders."""

import re
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import DirectionText, Eic, Json
from gateway.cli.common.output import print_list
from gateway.cli.common.parsing import calendar_day, parse_direction, parse_option

app = typer.Typer()


class Rights(StrEnum):
    LONG_TERM = "long-term"
    DAILY = "daily"


HorizonOption = Annotated[
    Rights, typer.Option("--horizon", help="Whether it is for long-term or for daily rights.")
]


@app.command(
    "default-nomination",
    epilog=examples(
        "party default-nomination 11XEXAMPLE-A---Y --direction GB-NL --horizon long-term \\\n"
        "    --percent 100 --from 2027-04-01"
    ),
)
def default_nomination(
    context: typer.Context,
    eic: Eic,
    direction: DirectionText,
    horizon: HorizonOption,
    first: Annotated[str, typer.Option("--from", metavar="DAY", help="The first delivery day.")],
    last: Annotated[
        str | None,
        typer.Option("--until", metavar="DAY", help="The last delivery day; by default no end."),
    ] = None,
    percent: Annotated[
        str | None,
        typer.Option(metavar="N", help="Nominate this percentage of each right, rounded down."),
    ] = None,
    mw: Annotated[
        str | None,
        typer.Option(
            "--mw", metavar="MW", help="Nominate these MW of each right, or all of a smaller one."
        ),
    ] = None,
) -> None:
    """Let the office nominate a party's rights when it sends no series.

    At the gate, the office nominates both sides of each right for which no series has come, and
    tells the party. The rulebook must take default nominations.
    """
    from gateway.office.schedules.commands import SetDefaultNomination

    if (percent is None) == (mw is None):
        raise typer.BadParameter("give either --percent or --mw")
    command = SetDefaultNomination(
        eic=eic,
        direction=parse_direction(direction),
        horizon=horizon.value,
        first_day=parse_option(calendar_day, first, "--from"),
        last_day=None if last is None else parse_option(calendar_day, last, "--until"),
        percent=None if percent is None else parse_option(_number, percent, "--percent"),
        mw=None if mw is None else parse_option(_number, mw, "--mw"),
    )
    print(run_command(context, command))


@app.command("default-nominations", epilog=examples("party default-nominations 11XEXAMPLE-A---Y"))
def list_default_nominations(
    context: typer.Context,
    eic: Annotated[
        str | None, typer.Argument(metavar="[EIC]", help="Only those of this party.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the default nominations that have not run out."""
    from gateway.office.views import standing_orders as views

    with reading(context) as db:
        print_list(views.default_nominations(db, eic), as_json, "No default nominations.")


@app.command(
    "end-default-nomination",
    epilog=examples(
        "party end-default-nomination 11XEXAMPLE-A---Y --direction GB-NL --horizon long-term"
    ),
)
def end_default_nomination(
    context: typer.Context,
    eic: Eic,
    direction: DirectionText,
    horizon: HorizonOption,
    first: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="DAY",
            help="The first delivery day without one; by default the next whose gate is open.",
        ),
    ] = None,
) -> None:
    """End a party's default nominations of one direction and horizon.

    Those that would begin later end too. What a gate has already nominated stands.
    """
    from gateway.office.schedules.commands import EndDefaultNomination

    command = EndDefaultNomination(
        eic=eic,
        direction=parse_direction(direction),
        horizon=horizon.value,
        first_day=None if first is None else parse_option(calendar_day, first, "--from"),
    )
    print(run_command(context, command))


def _number(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", text):
        raise ValueError(f"{text!r} is not a number from 0, such as 50 or 12.5")
    return Decimal(text)
