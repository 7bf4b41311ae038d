"""`gateway bid`: bids that came on paper."""

import re
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import AuctionId, Party, Reason, time_option
from gateway.cli.common.parsing import parse_option
from gateway.errors import Refusal

app = typer.Typer(help="Enter bids that came on paper.")


class Route(StrEnum):
    FAX = "fax"
    LETTER = "letter"
    HAND = "hand"


Via = Annotated[Route, typer.Option(help="How the paper came.")]
ReceivedAt = Annotated[
    datetime, time_option("When the office received the paper. It counts from then.")
]
Phoned = Annotated[bool, typer.Option("--phoned", help="The party has confirmed its fax by phone.")]
Operator = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="Who enters it, for the journal; by default your system user name."
    ),
]


@app.command(
    epilog=examples(
        "bid enter CZ-SK-M-BASE-------270301-01 --party 11XEXAMPLE-A---Y --bid 30@410 \\\n"
        '    --via letter --received 2027-02-12T09:41 --operator "Front desk"'
    )
)
def enter(
    context: typer.Context,
    auction: AuctionId,
    party: Party,
    bids: Annotated[
        list[str],
        typer.Option(
            "--bid",
            metavar="MW@PRICE",
            help="Whole MW at a price, such as 30@4.10. Repeat it for each bid on the form. "
            "In a daily auction, the MW or the price may be a list with a value for each hour, "
            "such as 30@4.10,4.50,3.90 with --hours 9-11.",
        ),
    ],
    via: Via,
    received: ReceivedAt,
    hours: Annotated[
        str | None,
        typer.Option(
            metavar="FIRST-LAST",
            help="In a daily auction, the hours that the bids are for, such as 9-20; "
            "by default all.",
        ),
    ] = None,
    all_or_nothing: Annotated[
        bool, typer.Option("--all-or-nothing", help="A bid must be served in full or not at all.")
    ] = False,
    phoned: Phoned = False,
    operator: Operator = None,
) -> None:
    """Enter a party's bid form, where the rulebook allows paper.

    The bids are judged like those of a document, and one faulty bid refuses the whole form. The
    party gets a copy, also of a form that is refused for its bids.

    Forms can be entered until the auction clears. If envelopes are opened after the gate, plan the
    auction with --results. Until then, `gateway bid strike` takes a mistyped form back.
    """
    from gateway.office.auctions.commands import EnterBids

    command = EnterBids(
        auction=auction,
        party=party,
        via=via.value,
        received=received,
        phoned=phoned,
        operator=operator,
        bids=tuple(parse_option(_mw_and_price, text, "--bid") for text in bids),
        hours=parse_option(_first_and_last_hour, hours, "--hours") if hours else None,
        all_or_nothing=all_or_nothing,
    )
    refusal = run_command(context, command)
    if refusal is not None:
        raise Refusal(f"{refusal}\nThe attempt is in the journal, and the party is told.")
    print(f"Entered the form of {party}. It is sealed until the gate.")


@app.command(
    epilog=examples(
        "bid withdraw CZ-SK-M-BASE-------270301-01 --party 11XEXAMPLE-A---Y --via hand \\\n"
        "    --received 2027-02-15T11:20"
    )
)
def withdraw(
    context: typer.Context,
    auction: AuctionId,
    party: Party,
    via: Via,
    received: ReceivedAt,
    phoned: Phoned = False,
    operator: Operator = None,
) -> None:
    """Enter a party's written withdrawal of its bids.

    The rulebook must allow a withdrawal. It has no undo: the party must send its bids again, or
    you enter its form again.
    """
    from gateway.office.auctions.commands import WithdrawBids

    command = WithdrawBids(
        auction=auction,
        party=party,
        via=via.value,
        received=received,
        phoned=phoned,
        operator=operator,
    )
    run_command(context, command)
    print(f"No bid of {party} stands in {auction}.")


@app.command(
    epilog=examples(
        'bid strike CZ-SK-M-BASE-------270301-01 --party 11XEXAMPLE-A---Y --reason "Mistyped"'
    )
)
def strike(context: typer.Context, auction: AuctionId, party: Party, reason: Reason) -> None:
    """Take back a form that you have entered wrongly.

    The party is told. You can then enter the form again, with its first time of receipt. Both are
    possible until the auction clears.
    """
    from gateway.office.auctions.commands import StrikeForm

    run_command(context, StrikeForm(id=auction, party=party, reason=reason))
    print(f"Struck the form of {party} from {auction}.")


def _mw_and_price(text: str) -> tuple[int | tuple[int, ...], Decimal | tuple[Decimal, ...]]:
    before, _, after = text.partition("@")
    amounts = before.split(",")
    prices = after.split(",")
    well_formed = all(re.fullmatch(r"[0-9]{1,6}", mw) for mw in amounts) and all(
        re.fullmatch(r"[0-9]{1,8}(\.[0-9]{1,2})?", price) for price in prices
    )
    if not well_formed or not any(map(int, amounts)):
        raise ValueError(f"{text!r} is not whole MW at a price, such as 30@4.10")
    return (
        int(before) if len(amounts) == 1 else tuple(map(int, amounts)),
        Decimal(after) if len(prices) == 1 else tuple(map(Decimal, prices)),
    )


def _first_and_last_hour(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,2})(?:-([0-9]{1,2}))?", text)
    if match is None:
        raise ValueError(f"{text!r} is not an hour or a range such as 9-20")
    return int(match[1]), int(match[2] or match[1])
