"""`gateway check`."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.options import (
    Json,
    examples,
)
from gateway.cli.output import print_json, print_table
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
