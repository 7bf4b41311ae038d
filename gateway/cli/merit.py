"""`gateway explain` and `gateway clear`: the merit order, and why each bid got what it got."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gateway.cli.options import (
    AuctionId,
    DirectionText,
    Encoding,
    Json,
    OfferedText,
    PeriodText,
    ProductName,
    ProductOption,
    examples,
    megawatts,
    parsed,
    reading,
)
from gateway.cli.output import print_json, print_table
from gateway.errors import Refusal
from gateway.market.money import euro

if TYPE_CHECKING:
    from gateway.market.auction import Result
    from gateway.market.product import Product

app = typer.Typer()
Record = dict[str, Any]
Hour = Annotated[int | None, typer.Option(metavar="N", min=1, max=25, help="Only this hour.")]


def _report(
    product: "Product", result: "Result", names: Sequence[tuple[str, str] | None], hour: int | None
) -> Record:
    """`names` has each bid's participant and id, or None where they are withheld."""
    from gateway.market.explanation import explain

    if hour and hour > len(result.offered):
        raise Refusal(f"--hour is {hour}, but this auction's last is {len(result.offered)}.")
    totals = zip(result.offered, result.requested, result.allocated, result.prices, strict=True)
    slots = [
        {"hour": n, "offered": offered, "requested": asked, "allocated": sold, "price": euro(price)}
        for n, (offered, asked, sold, price) in enumerate(totals, 1)
        if hour in (None, n)
    ]
    merit_order = []
    for line in (line for line in explain(product, result) if hour in (None, line.slot + 1)):
        participant, name = names[line.bid] or (None, None)
        record = {
            "hour": line.slot + 1,
            "rank": line.rank,
            "participant": participant,
            "bid": name,
            "mw": line.mw,
            "price": euro(line.price),
            "total_mw": line.total,
            "awarded": line.awarded,
        }
        why = {"why": line.why, "reason": line.text, "article": line.article}
        merit_order.append(record | (why if participant else dict.fromkeys(why)))
    return {"slots": slots, "merit_order": merit_order}


def _print(title: str, report: Record) -> None:
    print_table(report["slots"], title)
    if report["merit_order"]:
        rows = [{k: v for k, v in row.items() if k != "why"} for row in report["merit_order"]]
        print_table(rows, "Merit order")


@app.command(
    epilog=examples(
        "explain AT-CH-M-BASE-------270301-01",
        "explain AT-SI-D-DAILYPRODU-270310-01 --party 11XEXAMPLE-A---Y --hour 9",
    )
)
def explain(
    context: typer.Context,
    name: AuctionId,
    party: Annotated[
        str | None, typer.Option(metavar="EIC", help="Name and explain only this party's bids.")
    ] = None,
    hour: Hour = None,
    as_json: Json = False,
) -> None:
    """Show a cleared auction's merit order, and why each bid got what it got."""
    from gateway.office.views import auctions

    with reading(context) as db:
        product, bids, result, shrunk = auctions.result(db, name, party)
    names = [(bid.party, bid.series) if party in (None, bid.party) else None for bid in bids]
    report = _report(product, result, names, hour)
    if as_json:
        print_json(
            {"auction": name, "rulebook": product.rules.name, **report, "maintenance": shrunk}
        )
        return
    _print(f"{name} under {product.rules.name}", report)
    if shrunk:
        print_table(shrunk, "In announced maintenance the awards shrink in proportion")


@app.command(
    epilog=examples(
        "clear bids.csv --rulebook at-ch-2011 --direction AT-CH --period 2027-03 --offered 200"
    )
)
def clear(
    file: Annotated[Path, typer.Argument(metavar="BIDS.csv", help="participant,hour,mw,price")],
    rulebook: Annotated[str, typer.Option(metavar="NAME", help="A shipped one or a .toml file.")],
    direction_text: DirectionText,
    period_text: PeriodText,
    offered_text: OfferedText,
    product_name: ProductOption = ProductName.BASE,
    as_json: Json = False,
    encoding: Encoding = None,
) -> None:
    """Recompute and explain an auction from a CSV file or a workbook of bids.

    Row order is time order. `hour` counts from 1, and is 1 or absent for a year or a month.
    Further columns may be `group`, `all_or_nothing` and `block`.
    """
    from gateway.config import rulebooks
    from gateway.documents import whatif
    from gateway.documents.sheets.clearing import read_rows
    from gateway.market.product import Product
    from gateway.market.profile import plain
    from gateway.market.rulebook import Direction
    from gateway.market.time import DeliveryPeriod

    direction = parsed(Direction.parse, direction_text, "--direction")
    period = parsed(DeliveryPeriod.parse, period_text, "--period")
    offered = parsed(megawatts, offered_text, "--offered")
    rules, _ = rulebooks.load(rulebooks.locate(rulebook))
    product = Product(rules, direction, period, product_name.value)
    try:
        product.check()
        offers = product.offer(offered)
    except ValueError as error:
        raise Refusal(str(error)) from None
    rows = read_rows(file, len(offers), encoding)
    outcome = whatif.clear(rows, product, offers)
    awarded = {
        row.line: award.awarded[row.hour - 1]
        for own, award in zip(outcome.rows, outcome.result.awards, strict=True)
        for row in own
    }
    for line, reason in sorted(outcome.rejected.items()):
        print(f"{file}, line {line}: the bid is rejected. {reason}", file=sys.stderr)
    bids = [
        {
            "participant": row.participant,
            "hour": row.hour,
            "mw": plain(row.mw),
            "price": plain(row.price) if row.line in outcome.rejected else euro(row.price),
            "awarded": awarded.get(row.line, 0),
            "rejected": outcome.rejected.get(row.line),
        }
        for row in rows
    ]
    names = [(own[0].participant, f"line {own[0].line}") for own in outcome.rows]
    report = _report(product, outcome.result, names, None)
    if as_json:
        print_json(report | {"bids": bids})
        return
    _print(f"{direction} {period} under {rules.name}", report)
    if outcome.rejected:
        print_table([bid for bid in bids if bid["rejected"]], "Rejected bids")
