"""The options that `convert` and `template` share, and the writing of their --out."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from gateway.files import write_whole
from gateway.text import printable

SHEET_FORMATS = ("csv", "xlsx")

Out = Annotated[
    Path | None,
    typer.Option("--out", "-o", metavar="FILE", help="Write to this file, not standard output."),
]
Sender = Annotated[str | None, typer.Option(metavar="EIC", help="Your own EIC.")]
Receiver = Annotated[
    str | None, typer.Option(metavar="EIC", help="The EIC of the office, or of a TSO.")
]
Auction = Annotated[
    str | None, typer.Option(metavar="ID", help="The auction that the bids are for.")
]
Cai = Annotated[str | None, typer.Option(help="The CAI of the right that a schedule nominates.")]
DocumentId = Annotated[
    str | None, typer.Option("--document", metavar="ID", help="The document's id.")
]
Direction = Annotated[
    str | None,
    typer.Option(metavar="FROM-TO", help="The direction in which power flows, such as AT-CH."),
]
SheetKind = Annotated[
    str | None,
    typer.Option(
        metavar="bid|schedule|capacity",
        help="What the sheet holds; by default as its headings show.",
    ),
]
Period = Annotated[
    str | None,
    typer.Option(
        "--period",
        "--day",
        metavar="PERIOD",
        help="The delivery period, such as 2027, 2027-Q2, 2027-03, 2027-W10 or 2027-03-10.",
    ),
]


def given_options(**options: object) -> dict[str, str]:
    """The options that the caller has given, by name and as text."""
    return {name: str(value) for name, value in options.items() if value is not None}


def format_of(out: Path) -> str:
    """A file's suffix in lower case and without the dot, such as "xlsx"."""
    return out.suffix.lower().lstrip(".")


def write_output(content: bytes, out: Path | None, description: str) -> None:
    """Write to standard output, or else to the file `out` and say so."""
    if out is None:
        sys.stdout.buffer.write(content)
    else:
        write_whole(out, content)
        print(printable(f"Wrote {description} to {out}."))
