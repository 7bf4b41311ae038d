"""Arguments and options that commands of several files take."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, Any

import typer

from gateway.cli.common.parsing import euro_amount, market_time_unit, parse_option
from gateway.market.time import parse_instant


def time_option(purpose: str, *names: str) -> Any:
    """Declare an option whose value is a time. `purpose` begins its help text."""
    return typer.Option(
        *names,
        parser=lambda text: parse_option(parse_instant, text),
        metavar="TIME",
        help=f"{purpose} ISO 8601; without an offset it is CET/CEST.",
    )


def euro_option(purpose: str) -> Any:
    """Declare an option whose value is an amount in euros. `purpose` is its help text."""
    return typer.Option(
        parser=lambda text: parse_option(euro_amount, text), metavar="EUR", help=purpose
    )


def port_option(purpose: str) -> Any:
    """Declare an option whose value is a port to listen on. `purpose` begins its help text."""
    return typer.Option(metavar="N", min=0, max=65535, help=f"{purpose} 0 takes a free port.")


def number_argument(purpose: str, metavar: str = "ID") -> Any:
    """Declare an argument that is the number of a row in a list. `purpose` is its help text."""
    return typer.Argument(metavar=metavar, min=1, max=2**31 - 1, help=purpose)


class ProductName(StrEnum):
    BASE = "base"
    PEAK = "peak"
    OFF_PEAK = "off-peak"


AuctionId = Annotated[str, typer.Argument(metavar="ID", help="The auction's id.")]
InvoiceId = Annotated[str, typer.Argument(metavar="INVOICE", help="The invoice's id.")]
Eic = Annotated[str, typer.Argument(metavar="EIC", help="The party's EIC.")]

Party = Annotated[str, typer.Option("--party", metavar="EIC", help="The party's EIC.")]
OnlyParty = Annotated[
    str | None, typer.Option("--party", metavar="EIC", help="Only those of this party.")
]
Reason = Annotated[
    str, typer.Option(metavar="TEXT", help="The reason. It is passed on as you write it.")
]
Received = Annotated[
    datetime | None, time_option("When the office received the paper; by default now.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
Encoding = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The code page of a CSV file that is not UTF-8, such as windows-1250."
    ),
]
ProductOption = Annotated[
    ProductName, typer.Option("--product", help="The product. The rulebook must sell it.")
]
DirectionText = Annotated[
    str,
    typer.Option(
        "--direction", metavar="FROM-TO", help="The direction in which power flows, such as AT-CH."
    ),
]
PeriodText = Annotated[
    str,
    typer.Option(
        "--period",
        metavar="PERIOD",
        help="The delivery period: 2027, 2027-Q2, 2027-03, 2027-W10 or 2027-03-10. FIRST/LAST is a "
        "run of days with both included, and TIME/TIME the hours of an intraday auction.",
    ),
]
MtuOption = Annotated[
    int | None,
    typer.Option(
        "--mtu",
        parser=lambda text: parse_option(market_time_unit, text),
        metavar="15|30|60",
        help="The market time unit of a daily or intraday auction, in minutes; by default 60.",
    ),
]
ReservePrice = Annotated[
    Decimal | None, euro_option("The reserve price. A bid below it is not served.")
]
