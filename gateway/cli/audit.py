"""`gateway audit`: checking the office's record, and proving it to others."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office, reading
from gateway.cli.common.options import AuctionId, Json
from gateway.cli.common.output import print_json
from gateway.files import write_whole

if TYPE_CHECKING:
    from gateway.engine.audit import Report

app = typer.Typer(help="Check the journal and the ledgers, and export evidence.")


@app.command(epilog=examples("audit verify", "audit verify --head head-1234.txt"))
def verify(
    context: typer.Context,
    files: Annotated[
        list[Path] | None,
        typer.Option(
            "--head",
            metavar="FILE",
            help="A signed head that was kept outside the office, or a TSO's notice with one. "
            "Repeat it for each file.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Check the journal, the stored files and the ledgers.

    Checks the journal's hash chain, every stored file and the outbox. Also checks that each
    auction's MW are accounted for, and that invoices, charges and bank lines match the ledger.
    Exits with 1 if it finds a problem.

    Someone who can write to the database could rebuild the whole chain. A signed head from before
    then, given with --head, shows it.
    """
    from gateway.engine import audit
    from gateway.office.handlers import HANDLERS
    from gateway.service import head_files

    with open_office(context) as runner, runner.database.reading() as db:
        checked = head_files.check(db, runner.config, files or [])
        report = audit.verify(db, HANDLERS)
    report.problems.extend(f"{each.file}: {each.problem}" for each in checked if each.problem)
    if not as_json:
        for each in checked:
            if each.key:
                whose = "this office's key" if each.own_key else "a key that is NOT this office's"
                fits = "does not fit" if each.problem else "fits"
                print(
                    f"{each.file}: the head of entry {each.entry} {fits} the journal. "
                    f"It is signed with {whose}, {each.key}."
                )
    more = {"heads": [each._asdict() for each in checked]} if checked else {}
    _print_and_exit(report, as_json, "The journal, the files and the ledgers are intact", more)


@app.command(epilog=examples("audit head", "audit head --auction AT-CH-M-BASE-------270301-01"))
def head(
    context: typer.Context,
    day: Annotated[
        datetime | None,
        typer.Option(
            metavar="YYYY-MM-DD", formats=["%Y-%m-%d"], help="The head that was signed on this day."
        ),
    ] = None,
    auction: Annotated[
        str | None, typer.Option(metavar="ID", help="The head at this auction's gate.")
    ] = None,
) -> None:
    """Print a signed head of the journal; by default the latest daily one.

    Whoever keeps it can later hold the journal against it, with `gateway audit verify --head`.
    """
    from gateway.office.views import heads

    if day and auction:
        raise typer.BadParameter("give --day or --auction, not both")
    with reading(context) as db:
        print(heads.text_of(db, day.date() if day else None, auction), end="")


@app.command(epilog=examples("audit replay"))
def replay(context: typer.Context, as_json: Json = False) -> None:
    """Rebuild the office from its journal, and compare the two.

    Does what `audit verify` does. Then it runs the journal through an empty office, and compares
    the tables and every outgoing document, byte for byte. Exits with 1 if it finds a problem.

    In an upgraded office the replay starts at the upgrade. Earlier entries are only verified.
    """
    from gateway.engine import replay as engine_replay
    from gateway.office.handlers import HANDLERS

    with reading(context) as db:
        report = engine_replay.replay(db, HANDLERS)
    _print_and_exit(report, as_json, "The replay gives the same documents and ledgers", {})


@app.command(epilog=examples("audit export AT-CH-M-BASE-------270301-01 --out case.zip"))
def export(
    context: typer.Context,
    auction: AuctionId,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The zip file to write; by default ID-evidence.zip."),
    ] = None,
    party: Annotated[
        str | None,
        typer.Option(
            metavar="EIC",
            help="Export for this party: leave out the others' files, and show the other bidders "
            "as numbers.",
        ),
    ] = None,
) -> None:
    """Write the evidence of one auction into a zip file.

    The file holds the rulebook, the bids, the merit order, every file that came or went, their
    journal entries, and the `gateway clear` call that recomputes the result. It can be written once
    the bids are no longer sealed.
    """
    import io
    import zipfile

    from gateway.office.views import evidence

    packed = io.BytesIO()
    with reading(context) as db, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in evidence.gather(db, auction, party):
            archive.writestr(name, content)
    out = out or Path(f"{auction}-evidence.zip")
    write_whole(out, packed.getvalue(), mode=0o600)
    print(f"Wrote {len(archive.namelist())} files to {out}.")


def _print_and_exit(
    report: "Report", as_json: bool, if_intact: str, more: Mapping[str, object]
) -> None:
    if as_json:
        print_json({"valid": not report.problems, **vars(report), **more})
    elif report.problems:
        print("\n".join(report.problems))
    else:
        print(f"{if_intact}: {report.entries} entries, head {report.head}.")
        if report.replayed_from and report.replayed_from > 1:
            print(
                f"The entries before {report.replayed_from} are an earlier "
                "release's; they are verified only."
            )
    raise typer.Exit(1 if report.problems else 0)
