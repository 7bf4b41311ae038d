"""`gateway bid`: bids that came on paper."""

import re
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.options import AuctionId, Party, carry_out, examples, parsed, time_option

app = typer.Typer()


class Route(StrEnum):
    FAX = "fax"
    LETTER = "letter"
    HAND = "hand"


Via = Annotated[Route, typer.Option(help="How the paper came.")]
ReceivedAt = Annotated[datetime, time_option("When the paper came in.")]
Phoned = Annotated[bool, typer.Option("--phoned", help="The party has confirmed its fax by phone.")]
Operator = Annotated[
    str | None, typer.Option(metavar="NAME", help="Who enters it; by default the login's name.")
]


def _bid(text: str) -> tuple[int, Decimal]:
    match = re.fullmatch(r"([0-9]{1,6})@([0-9]{1,8}(?:\.[0-9]{1,2})?)", text)
    if match is None or not int(match[1]):
        raise ValueError(f"{text!r} is not whole MW at a price, such as 30@4.10")
    return int(match[1]), Decimal(match[2])


def _hours(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,2})(?:-([0-9]{1,2}))?", text)
    if match is None:
        raise ValueError(f"{text!r} is not an hour or a range such as 9-20")
    return int(match[1]), int(match[2] or match[1])


@app.command(
    epilog=examples(
        "bid enter CZ-SK-M-BASE-------270301-01 --party 11XEXAMPLE-A---Y --bid 30@410 \\\n"
        '    --via letter --received 2027-02-12T09:41 --operator "Front desk"'
    )
)
def enter(
    context: typer.Context,
    name: AuctionId,
    party: Party,
    bid: Annotated[list[str], typer.Option(metavar="MW@PRICE", help="May be repeated.")],
    via: Via,
    received: ReceivedAt,
    hours: Annotated[
        str | None, typer.Option(metavar="FIRST-LAST", help="Of a day; by default all.")
    ] = None,
    all_or_nothing: Annotated[
        bool, typer.Option("--all-or-nothing", help="Not divisible.")
    ] = False,
    phoned: Phoned = False,
    operator: Operator = None,
) -> None:
    """Enter a party's form, where the rulebook allows that. The party gets a copy."""
    from gateway.office.commands import EnterBids

    command = EnterBids(
        auction=name,
        party=party,
        via=via.value,
        received=received,
        phoned=phoned,
        operator=operator,
        bids=tuple(parsed(_bid, each, "--bid") for each in bid),
        hours=parsed(_hours, hours, "--hours") if hours else None,
        all_or_nothing=all_or_nothing,
    )
    carry_out(context, command)
    print(f"Entered the form of {party}. It is sealed until the gate.")


@app.command(
    epilog=examples(
        "bid withdraw CZ-SK-M-BASE-------270301-01 --party 11XEXAMPLE-A---Y --via hand \\\n"
        "    --received 2027-02-15T11:20"
    )
)
def withdraw(
    context: typer.Context,
    name: AuctionId,
    party: Party,
    via: Via,
    received: ReceivedAt,
    phoned: Phoned = False,
    operator: Operator = None,
) -> None:
    """Enter a party's written withdrawal of its application."""
    from gateway.office.commands import WithdrawBids

    command = WithdrawBids(
        auction=name,
        party=party,
        via=via.value,
        received=received,
        phoned=phoned,
        operator=operator,
    )
    carry_out(context, command)
    print(f"No bid of {party} stands in {name}.")
