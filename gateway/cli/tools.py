"""The two commands that need no office."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from gateway.cli.options import (
    DirectionText,
    Json,
    OfferedText,
    PeriodText,
    examples,
    megawatts,
    parsed,
)
from gateway.cli.output import print_json, print_table
from gateway.errors import Refusal
from gateway.text import printable

app = typer.Typer()


@app.command(epilog=examples("check bid.xml", "check schedule.xml --json"))
def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CIM XML document.")],
    as_json: Json = False,
) -> None:
    """Test a file before sending it. Exits with 1 if it is invalid.

    Checks the schema, codes, times and numbers. Only the office knows auctions, rights and gates.
    """
    from gateway.documents.form import examine
    from gateway.documents.read import read
    from gateway.market.profile import plain

    reading = read(file.read_bytes())
    faults, document = reading.faults, reading.document
    header, examined = examine(document) if document else ([], [])
    # In a file that breaks its schema, further faults would mostly be echoes of that.
    faults = faults or [*header, *(fault for each in examined for fault in each.faults)]
    series = [
        {
            "id": each.series.id,
            "mwh": plain(each.curve.mwh),
            "out_area": each.series.out_area,
            "in_area": each.series.in_area,
        }
        for each in examined
        if each.curve.blocks
    ]
    version = document.version if document else None
    if as_json:
        errors = [{"code": f.code, "text": str(f), "line": f.line} for f in faults]
        verdict = {"valid": not faults, "document": reading.root, "version": version}
        print_json(verdict | {"errors": errors, "series": series})
    else:
        what = " ".join(filter(None, [reading.root, version]))
        print(printable(f"{file}: {'invalid' if faults else 'valid'} {what}".rstrip()))
        for fault in faults:
            print(printable(f"  {fault.code}  {fault}"))
        if series:
            print_table(series, "Series")
    raise typer.Exit(1 if faults else 0)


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
    as_json: Json = False,
) -> None:
    """Recompute an auction from a CSV file of bids.

    Row order is time order. `hour` counts from 1, and is 1 or absent for a year or a month.
    """
    from gateway.config import rulebooks
    from gateway.documents.bidsheet import read_rows
    from gateway.market import bids, clearing
    from gateway.market.money import euro
    from gateway.market.profile import plain
    from gateway.market.rulebook import Direction
    from gateway.market.terms import offer_by_slot
    from gateway.market.time import DeliveryPeriod

    direction = parsed(Direction.parse, direction_text, "--direction")
    period = parsed(DeliveryPeriod.parse, period_text, "--period")
    offered = parsed(megawatts, offered_text, "--offered")
    rules, _ = rulebooks.load(rulebooks.locate(rulebook))
    try:
        offers = offer_by_slot(rules, direction, period, offered)
    except ValueError as error:
        raise Refusal(str(error)) from None
    rows, long_term = read_rows(file, len(offers)), period.horizon.long_term

    records: dict[int, dict[str, Any]] = {}
    for row in rows:
        faults = bids.check_values(row.mw, row.price, hourly=not long_term)
        rejected = " ".join(fault.text for fault in faults) or None
        price = plain(row.price) if faults else euro(row.price)
        bid = {
            "participant": row.participant,
            "hour": row.hour,
            "mw": plain(row.mw),
            "price": price,
        }
        records[row.line] = bid | {"awarded": 0, "rejected": rejected}
        if rejected:
            print(f"{file}, line {row.line}: the bid is rejected. {rejected}", file=sys.stderr)
    slots = []
    for hour, offer in enumerate(offers, 1):
        valid = [row for row in rows if row.hour == hour and not records[row.line]["rejected"]]
        placed = [clearing.Bid(r.participant, r.participant, int(r.mw), r.price) for r in valid]
        result = clearing.clear(placed, offer, rules.clearing, long_term=long_term)
        for row, awarded in zip(valid, result.awarded, strict=True):
            records[row.line]["awarded"] = awarded
        totals = {"offered": offer, "requested": result.requested, "allocated": result.allocated}
        slots.append({"hour": hour, **totals, "price": euro(result.price)})

    if as_json:
        print_json({"slots": slots, "bids": list(records.values())})
        return
    print_table(slots, f"{direction} {period} under {rules.name}")
    if records:
        print_table(list(records.values()), "Bids")
