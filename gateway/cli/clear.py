"""`gateway clear`: recomputing an auction from a sheet of bids, without an office."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.merit_order import Record, describe_result, print_result
from gateway.cli.common.options import (
    DirectionText,
    Encoding,
    Json,
    MtuOption,
    PeriodText,
    ProductName,
    ProductOption,
    ReservePrice,
)
from gateway.cli.common.output import print_json, print_table
from gateway.cli.common.parsing import megawatts, parse_option
from gateway.errors import Refusal
from gateway.market.money import euro
from gateway.market.profile import ZERO, plain
from gateway.market.time import DeliveryPeriod

if TYPE_CHECKING:
    from gateway.documents.sheets.clearing import Row
    from gateway.documents.whatif import WhatIf

app = typer.Typer()


@app.command(
    epilog=examples(
        "clear bids.csv --rulebook at-ch-2011 --direction AT-CH --period 2027-03 --offered 200"
    )
)
def clear(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="BIDS.csv",
            help="A CSV or xlsx file with the columns participant, hour, mw and price.",
        ),
    ],
    rulebook: Annotated[
        str, typer.Option(metavar="NAME", help="A shipped rulebook's name, or a .toml file.")
    ],
    direction_text: DirectionText,
    period_text: PeriodText,
    offered_text: Annotated[
        str,
        typer.Option(
            "--offered",
            metavar="MW[,MW...]",
            help="The offered capacity: one value, or one for each market time unit.",
        ),
    ],
    product_name: ProductOption = ProductName.BASE,
    mtu: MtuOption = None,
    reserve_price: ReservePrice = None,
    as_json: Json = False,
    encoding: Encoding = None,
) -> None:
    """Recompute and explain an auction from a sheet of bids.

    Needs no office. An earlier row is an earlier bid. `hour` counts the market time units from 1,
    and is 1 or absent for a long-term product.

    Three more columns are optional: `group` names a group of related companies, `all_or_nothing`
    is yes or no, and `block` is a name that a participant's rows of one block share.

    Cover is not checked. A bid that breaks a rule gets 0 MW and a warning. A cell that is no
    number stops the command. The JSON has the keys `slots`, `merit_order` and `bids`.
    """
    from gateway.config import rulebooks
    from gateway.documents import whatif
    from gateway.documents.sheets.clearing import read_rows
    from gateway.market.product import Product
    from gateway.market.rulebook import Direction

    direction = parse_option(Direction.parse, direction_text, "--direction")
    period = parse_option(DeliveryPeriod.parse, period_text, "--period")
    offered = parse_option(megawatts, offered_text, "--offered")
    rules, _ = rulebooks.load(rulebooks.locate(rulebook))
    product = Product(
        rules, direction, period, product_name.value, mtu or 60, reserve_price or ZERO
    )
    try:
        product.check()
        offered_by_slot = product.offer(offered)
    except ValueError as error:
        raise Refusal(str(error)) from None

    hours = None if period.horizon.long_term else product.hours_by_slot[0]
    rows = read_rows(file, len(offered_by_slot), hours, encoding)
    outcome = whatif.clear(rows, product, offered_by_slot)

    for line, reason in sorted(outcome.rejected.items()):
        print(f"{file}, line {line}: the bid is rejected. {reason}", file=sys.stderr)
    first_rows = [rows_of_bid[0] for rows_of_bid in outcome.rows]
    names = [(row.participant, f"line {row.line}") for row in first_rows]
    description = describe_result(product, outcome.result, names)
    bids = _describe_rows(rows, outcome)
    if as_json:
        print_json(description | {"bids": bids})
        return
    print_result(f"{direction} {period} under {rules.name}", description)
    if outcome.rejected:
        print_table([bid for bid in bids if bid["rejected"]], "Rejected bids")


def _describe_rows(rows: Sequence["Row"], outcome: "WhatIf") -> list[Record]:
    """A record for each row of the sheet, with the MW that it won or why it was rejected."""
    awarded_by_line = {}
    for rows_of_bid, award in zip(outcome.rows, outcome.result.awards, strict=True):
        for row in rows_of_bid:
            awarded_by_line[row.line] = award.awarded[row.hour - 1]
    return [
        {
            "participant": row.participant,
            "hour": row.hour,
            "mw": plain(row.mw),
            "price": plain(row.price) if row.line in outcome.rejected else euro(row.price),
            "awarded": awarded_by_line.get(row.line, 0),
            "rejected": outcome.rejected.get(row.line),
        }
        for row in rows
    ]
