"""`gateway convert` and `gateway template`."""

import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.options import Encoding, examples, parsed
from gateway.errors import Refusal
from gateway.files import write_whole
from gateway.market.time import MINUTE, Horizon
from gateway.text import printable

if TYPE_CHECKING:
    from gateway.documents.messages import Document

app = typer.Typer()
_TABLES = ("csv", "xlsx")
Out = Annotated[
    Path | None, typer.Option("--out", "-o", metavar="FILE", help="Instead of standard output.")
]
Sender = Annotated[str | None, typer.Option(metavar="EIC", help="Your EIC.")]
Receiver = Annotated[str | None, typer.Option(metavar="EIC", help="The office's, or a TSO's.")]
Auction = Annotated[str | None, typer.Option(metavar="ID", help="The auction of the bids.")]
Direction = Annotated[str | None, typer.Option(metavar="FROM-TO", help="Such as AT-CH.")]
Period = Annotated[
    str | None, typer.Option("--period", "--day", metavar="PERIOD", help="A year, month or day.")
]


def _give(content: bytes, out: Path | None, what: str) -> None:
    if out is None:
        sys.stdout.buffer.write(content)
    else:
        write_whole(out, content)
        print(printable(f"Wrote {what} to {out}."))


def _stated(**options: object) -> dict[str, str]:
    return {name: str(value) for name, value in options.items() if value is not None}


@app.command(
    epilog=examples(
        "convert bids.xlsx --out bids.xml",
        "convert plan.csv --sender 11XEXAMPLE-A---Y --revision 2 --to ess-2.3",
        "convert schedule.xml --to cim",
        "convert result.xml --out result.xlsx",
    )
)
def convert(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="XML, or a sheet as CSV or xlsx.")],
    target: Annotated[
        Path | None, typer.Argument(metavar="[OUT]", help="The same as --out.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="FORMAT",
            help="cim, a version such as cim-5.0, ess-2.3, ess-3.0 to ess-3.3, ess-4.1, ecan-4.0, "
            "csv or xlsx. By default it follows --out, or else is cim.",
        ),
    ] = None,
    out: Out = None,
    sender: Sender = None,
    receiver: Receiver = None,
    auction: Auction = None,
    direction: Direction = None,
    period: Period = None,
    cai: Annotated[str | None, typer.Option(help="The right that a schedule nominates.")] = None,
    document: Annotated[str | None, typer.Option(metavar="ID", help="The document's id.")] = None,
    revision: Annotated[int | None, typer.Option(min=1, max=999, help="By default 1.")] = None,
    encoding: Encoding = None,
) -> None:
    """Turn a bid or schedule sheet into a document, or a document into another dialect or a table.

    `gateway template` writes a sheet to start from. The options from --sender on are for sheets,
    and outrank what the sheet says.
    """
    from gateway.documents import conversion
    from gateway.documents.sheets import columns, export, flat

    out = out or target
    suffix = out.suffix.lower().lstrip(".") if out else ""
    to = (to or (suffix if suffix in _TABLES else "cim")).lower()
    if out and out.resolve() == file.resolve():
        raise typer.BadParameter("it would overwrite the input", param_hint="--out")
    if to == "xlsx" and out is None:
        raise typer.BadParameter("a workbook needs a file", param_hint="--out")
    content, now = columns.load(file), context.obj.now or datetime.now(UTC)
    given = _stated(sender=sender, receiver=receiver, auction=auction, direction=direction)
    given |= _stated(period=period, cai=cai, document=document, revision=revision)
    if conversion.is_sheet(content):
        found, warnings = _from_sheet(context, file, content, given, encoding, now)
    elif given:
        raise typer.BadParameter("it is for sheets only", param_hint=f"--{next(iter(given))}")
    else:
        found, warnings = conversion.sound(str(file), content)
    for text in warnings:
        print(printable(f"{file}: {text}"), file=sys.stderr)
    if to in _TABLES:
        names, rows = flat.table(found)
        table = (
            export.to_csv(names, rows) if to == "csv" else export.to_xlsx(found.kind, names, rows)
        )
        _give(table, out, f"{len(rows)} rows")
    else:
        what = f"the {found.kind} {found.id} with {len(found.series)} series"
        _give(conversion.to_xml(str(file), found, to, now), out, what)


def _from_sheet(
    context: typer.Context,
    file: Path,
    content: bytes,
    given: dict[str, str],
    encoding: str | None,
    now: datetime,
) -> tuple["Document", list[str]]:
    from gateway.cli.knowledge import knowledge
    from gateway.documents.sheets import drafting, entries

    found = entries.read(str(file), content, given, encoding)
    with knowledge(context) as known:
        document = drafting.Drafter(found, known).document(now)
    return document, [f"{name} is not read." for name in found.unread]


@app.command(
    epilog=examples(
        "template --auction AT-CH-D-DAILYPRODU-270310-01 --out bids.xlsx",
        "template --day 2027-03-28 --direction AT-CH --minutes 15 --out schedule.csv",
    )
)
def template(
    context: typer.Context,
    auction: Auction = None,
    period: Period = None,
    direction: Direction = None,
    sender: Sender = None,
    receiver: Receiver = None,
    minutes: Annotated[int, typer.Option(metavar="15|60", help="A schedule's resolution.")] = 60,
    series: Annotated[int, typer.Option(min=1, max=100, help="How many bids or series.")] = 5,
    out: Out = None,
) -> None:
    """Write a sheet to fill in: bids for --auction, or a schedule for --day.

    It needs no office. In one, it takes the auction's terms, or the sender's rights, from there.
    """
    from gateway.cli.knowledge import knowledge
    from gateway.documents.sheets import blanks, cells, export

    if minutes not in (15, 60):
        raise typer.BadParameter("use 15 or 60", param_hint="--minutes")
    if out and out.suffix.lower().lstrip(".") not in _TABLES:
        raise typer.BadParameter("name a .csv or .xlsx file", param_hint="--out")
    if not (auction or period):
        raise typer.BadParameter("name --auction for bids, or --day for a schedule")
    with knowledge(context) as known:
        terms = known.terms(auction or "") | _stated(auction=auction, period=period)
        terms |= _stated(
            sender=sender, receiver=receiver, direction=direction and direction.upper()
        )
        if auction and not ("period" in terms and "direction" in terms):
            raise Refusal(f"The terms of {auction} are not known. Add --direction and --period.")
        delivery = parsed(lambda text: cells.period("it", text), terms["period"], "--period")
        zones = terms.get("direction", "").split("-")
        if direction and (len(zones) != 2 or not set(zones) <= set(known.areas)):
            text = f"join two of {', '.join(sorted(known.areas))}, as in AT-CH"
            raise typer.BadParameter(text, param_hint="--direction")
        if auction:
            blank = blanks.bid(terms, delivery, series)
        elif delivery.horizon is not Horizon.DAILY:
            raise typer.BadParameter(
                "a schedule is for a day such as 2027-03-10", param_hint="--day"
            )
        else:
            empty = {"direction": terms.get("direction", "")}
            own = known.rights(terms.get("sender", ""), delivery.first_day)
            own += [empty] * (series - len(own))
            blank = blanks.schedule(terms, delivery, MINUTE * minutes, own)
    as_workbook = out is not None and out.suffix.lower() == ".xlsx"
    _give(export.blank(blank, as_workbook=as_workbook), out, "the sheet")
