"""Options that several commands share, and the way to the office."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from gateway.config.home import Home
from gateway.market.time import YEARS, parse_instant

if TYPE_CHECKING:
    from sqlalchemy import Connection

    from gateway.office.commands import Command
    from gateway.service.runner import Runner

Value = TypeVar("Value")


@dataclass(frozen=True)
class Context:
    home: Path
    now: datetime | None


def examples(*calls: str) -> str:
    """A help text's epilog; `\\b` keeps its lines as they are."""
    return "\b\nExamples:\n" + "\n".join(f"  gateway {call}" for call in calls)


def group(commands: typer.Typer) -> dict[str, Any]:
    """The settings of a group of commands, whose help shows each one's first example."""
    firsts = (str(each.epilog).split("\n  gateway ")[1] for each in commands.registered_commands)
    return {"no_args_is_help": True, "epilog": examples(*firsts)}


def parsed(parse: Callable[[str], Value], text: str, option: str | None = None) -> Value:
    """A value that cannot be parsed is a wrong call."""
    try:
        return parse(text)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint=option) from None


def time_option(purpose: str, *names: str) -> Any:
    return typer.Option(
        *names,
        parser=lambda text: parsed(parse_instant, text),
        metavar="TIME",
        help=f"{purpose} ISO 8601; without an offset it is CET/CEST.",
    )


def euro_option(purpose: str) -> Any:
    return typer.Option(parser=lambda text: parsed(_euro, text), metavar="EUR", help=purpose)


def _euro(text: str) -> Decimal:
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,2})?", text):
        raise ValueError(f"{text!r} is not an amount such as 50000 or 1234.50")
    return Decimal(text)


def megawatts(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r" *[0-9]{1,9} *(, *[0-9]{1,9} *)*", text):
        raise ValueError(f"{text!r} is not whole MW, such as 200 or, by the hour, 200,180,...")
    return tuple(int(part) for part in text.split(","))


def maintenance_period(text: str) -> tuple[datetime, datetime, Decimal]:
    match = re.fullmatch(r"([^/=]+)/([^/=]+)=([0-9]{1,6})", text)
    if match is None:
        raise ValueError(
            f"{text!r} is not a maintenance period such as 2027-03-08/2027-03-13T18:00=50"
        )
    return parse_instant(match[1]), parse_instant(match[2]), Decimal(match[3])


def calendar_day(text: str) -> date:
    day = date.fromisoformat(text)
    if day.year not in YEARS:
        raise ValueError(f"{text!r} is not a day such as 2027-03-10")
    return day


def direction_of(text: str) -> str:
    from gateway.market.rulebook import Direction

    return str(parsed(Direction.parse, text, "--direction"))


class ProductName(StrEnum):
    BASE = "base"
    PEAK = "peak"
    OFF_PEAK = "off-peak"


ProductOption = Annotated[ProductName, typer.Option("--product", help="As the rulebook sells it.")]
AuctionId = Annotated[str, typer.Argument(metavar="ID", help="The auction's id.")]
InvoiceId = Annotated[str, typer.Argument(metavar="INVOICE", help="The invoice's id.")]
Party = Annotated[str, typer.Option("--party", metavar="EIC", help="The party's EIC.")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="It is passed on as written.")]
Received = Annotated[datetime | None, time_option("When the paper came in; by default now.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="A CSV file's code page, such as windows-1250."),
]
Eic = Annotated[str, typer.Argument(metavar="EIC", help="The party's EIC.")]
OfParty = Annotated[str | None, typer.Option("--party", metavar="EIC", help="Only this party's.")]
DirectionText = Annotated[
    str, typer.Option("--direction", metavar="FROM-TO", help="The way power flows, such as AT-CH.")
]
PeriodText = Annotated[
    str, typer.Option("--period", metavar="PERIOD", help="Delivery: 2027, 2027-03 or 2027-03-10.")
]
OfferedText = Annotated[
    str, typer.Option("--offered", metavar="MW[,MW...]", help="One value, or one for each hour.")
]


def open_office(context: typer.Context) -> "Runner":
    from gateway.service.runner import Runner

    given: Context = context.obj
    return Runner(Home(given.home), given.now)


@contextmanager
def reading(context: typer.Context) -> Iterator["Connection"]:
    with open_office(context) as runner, runner.database.reading() as db:
        yield db


def carry_out(context: typer.Context, command: "Command") -> Any:
    with open_office(context) as runner:
        return runner.command(command)
