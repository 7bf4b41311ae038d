"""`gateway convert`: sheets into documents, and documents into other dialects or into sheets."""

import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.options import Encoding
from gateway.cli.common.sheet_options import (
    SHEET_FORMATS,
    Auction,
    Cai,
    Direction,
    DocumentId,
    Out,
    Period,
    Receiver,
    Sender,
    SheetKind,
    format_of,
    given_options,
    write_output,
)
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.documents.messages import Document

app = typer.Typer()


@app.command(
    epilog=examples(
        "convert bids.xlsx --out bids.xml",
        "convert plan.csv --sender 11XEXAMPLE-A---Y --revision 2 --to ess-2.3",
        "convert ntc.xlsx --kind capacity --out ntc.xml",
        "convert schedule.xml --to cim",
        "convert result.xml --out result.xlsx",
    )
)
def convert(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An XML document, or a sheet as CSV or xlsx.")
    ],
    target: Annotated[
        Path | None, typer.Argument(metavar="[OUT]", help="The file to write; the same as --out.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help="The format to write: cim, a version such as cim-5.0, ess-2.3, ess-3.0 to "
            "ess-3.3, ess-4.1, ecan-4.0, csv or xlsx. The default is csv or xlsx if --out ends "
            "so, and otherwise cim.",
        ),
    ] = None,
    out: Out = None,
    sender: Sender = None,
    receiver: Receiver = None,
    auction: Auction = None,
    direction: Direction = None,
    period: Period = None,
    kind: SheetKind = None,
    cai: Cai = None,
    document_id: DocumentId = None,
    revision: Annotated[
        int | None,
        typer.Option(
            min=1, max=999, help="The document's revision; by default 1. Raise it with each change."
        ),
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Convert between sheets, documents and dialects.

    Turns a sheet of bids, a schedule or a TSO's NTC into a document, and a document into another
    dialect or into a table with a row for each point. A faulty document is refused, and so is one
    that would lose something.

    A border whose rulebook ships needs no office. For any other, name the office with --home.

    `gateway template` writes a sheet to start from. The options from --sender to --revision are
    only for sheets, and outrank what the sheet says.
    """
    from gateway.documents import conversion
    from gateway.documents.sheets import columns

    out = out or target
    to = to.lower() if to else _default_format(out)
    if out and out.resolve() == file.resolve():
        raise typer.BadParameter("it would overwrite the input", param_hint="--out")
    if to == "xlsx" and out is None:
        raise typer.BadParameter("a workbook needs a file", param_hint="--out")

    content = columns.load(file)
    now = context.obj.now or datetime.now(UTC)
    given = given_options(
        sender=sender,
        receiver=receiver,
        auction=auction,
        direction=direction,
        period=period,
        kind=kind,
        cai=cai,
        document=document_id,
        revision=revision,
    )
    if conversion.is_sheet(content):
        document, warnings = _read_sheet(context, file, content, given, encoding, now)
    elif given:
        first_given = next(iter(given))
        raise typer.BadParameter("it is for sheets only", param_hint=f"--{first_given}")
    else:
        document, warnings = conversion.sound(str(file), content)
    for warning in warnings:
        print(printable(f"{file}: {warning}"), file=sys.stderr)

    if to in SHEET_FORMATS:
        _write_sheet(document, to, out)
    else:
        description = f"the {document.kind} {document.id} with {len(document.series)} series"
        write_output(conversion.to_xml(str(file), document, to, now), out, description)


def _default_format(out: Path | None) -> str:
    if out and format_of(out) in SHEET_FORMATS:
        return format_of(out)
    return "cim"


def _read_sheet(
    context: typer.Context,
    file: Path,
    content: bytes,
    given: dict[str, str],
    encoding: str | None,
    now: datetime,
) -> tuple["Document", list[str]]:
    """The document that a sheet describes, and a warning for each part that was not read."""
    from gateway.cli.common.sheet_defaults import sheet_defaults
    from gateway.documents.sheets import capacity, entries

    sheet = entries.read(str(file), content, given, encoding)
    with sheet_defaults(context) as defaults:
        document = capacity.draft(sheet, defaults, now)
    return document, [f"{name} is not read." for name in sheet.unread]


def _write_sheet(document: "Document", sheet_format: str, out: Path | None) -> None:
    from gateway.documents.sheets import export, flat

    header, rows = flat.table(document)
    if sheet_format == "csv":
        content = export.to_csv(header, rows)
    else:
        content = export.to_xlsx(document.kind, header, rows)
    write_output(content, out, f"{len(rows)} rows")
