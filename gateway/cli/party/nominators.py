"""`gateway party join`, `partner` and `leave`: who nominates a party's rights."""

from datetime import date
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import Eic, Received
from gateway.cli.common.parsing import calendar_day, calendar_month, parse_option

app = typer.Typer()

Rulebook = Annotated[
    str | None,
    typer.Option(
        "--rulebook", metavar="NAME", help="The border's rulebook, if the office has several."
    ),
]
FirstMonth = Annotated[
    str,
    typer.Option(
        "--from",
        metavar="MONTH",
        help="The month from which it holds, such as 2027-03. The rulebook's notice applies.",
    ),
]
LastMonth = Annotated[
    str | None,
    typer.Option(
        "--until", metavar="MONTH", help="The last month in which it holds; by default no end."
    ),
]


@app.command(
    epilog=examples("party join 11XEXAMPLE-A---Y --balance-group 11XEXAMPLE-B---T --from 2027-03")
)
def join(
    context: typer.Context,
    eic: Eic,
    balance_group: Annotated[
        str, typer.Option(metavar="EIC", help="The balance group that the party joins.")
    ],
    first: Annotated[
        str,
        typer.Option(
            "--from",
            metavar="MONTH",
            help="The month from which it holds, such as 2027-03. Where the rulebook allows it, a "
            "first membership may start on a day, such as 2027-03-10. Its notice applies.",
        ),
    ],
    last: LastMonth = None,
    zone: Annotated[
        str | None, typer.Option(metavar="AT", help="Join only on this side of the border.")
    ] = None,
    rulebook: Rulebook = None,
    received: Received = None,
) -> None:
    """Record that a party joins another's balance group.

    The balance group then nominates the member's rights, and gets its rights documents and
    curtailment notices. It takes over from an earlier balance group.
    """
    from gateway.office.parties.commands import Join

    first_month = parse_option(_month_or_day, first, "--from")
    last_month = parse_option(calendar_month, last, "--until") if last else None
    if zone:
        zone = zone.upper()
    command = Join(
        eic=eic,
        balance_group=balance_group,
        zone=zone,
        rulebook=rulebook,
        received=received,
        first_month=first_month,
        last_month=last_month,
    )
    run_command(context, command)
    print(f"From {first}, {balance_group} nominates for {eic}.")


@app.command(
    epilog=examples(
        "party partner 11XEXAMPLE-A---Y --zone AT --with 11XEXAMPLE-B---T --from 2027-03"
    )
)
def partner(
    context: typer.Context,
    eic: Eic,
    zone: Annotated[
        str, typer.Option(metavar="AT", help="The side on which this party nominates.")
    ],
    other: Annotated[
        str,
        typer.Option("--with", metavar="EIC", help="The partner, who nominates on the other side."),
    ],
    first: FirstMonth,
    last: LastMonth = None,
    rulebook: Rulebook = None,
    received: Received = None,
) -> None:
    """Record a 1:1 partnership of two parties.

    Each partner nominates one side of the border, for the rights of both. A party has one partner
    at a time.
    """
    from gateway.office.parties.commands import Partner

    first_month, last_month = _parse_months(first, last)
    command = Partner(
        eic=eic,
        partner=other,
        zone=zone.upper(),
        rulebook=rulebook,
        received=received,
        first_month=first_month,
        last_month=last_month,
    )
    run_command(context, command)
    print(f"From {first}, {eic} nominates in {zone.upper()} and {other} on the other side.")


@app.command(epilog=examples("party leave 11XEXAMPLE-A---Y --from 2027-06"))
def leave(
    context: typer.Context,
    eic: Eic,
    first: FirstMonth,
    rulebook: Rulebook = None,
    received: Received = None,
) -> None:
    """End a party's membership or partnership on a border.

    From that month on, the party nominates its own rights again.
    """
    from gateway.office.parties.commands import EndArrangement

    first_month, last_month = _parse_months(first, None)
    command = EndArrangement(
        eic=eic,
        rulebook=rulebook,
        received=received,
        first_month=first_month,
        last_month=last_month,
    )
    run_command(context, command)
    print(f"From {first}, {eic} nominates for itself.")


def _parse_months(first: str, last: str | None) -> tuple[date, date | None]:
    first_month = parse_option(calendar_month, first, "--from")
    last_month = parse_option(calendar_month, last, "--until") if last else None
    return first_month, last_month


def _month_or_day(text: str) -> date:
    return calendar_day(text) if text.count("-") == 2 else calendar_month(text)
