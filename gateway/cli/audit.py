"""`gateway audit`: checking the office's record, and proving it to others."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import AuctionId, Json
from gateway.cli.common.output import print_json
from gateway.files import write_whole

if TYPE_CHECKING:
    from gateway.engine.audit import Report

app = typer.Typer(help="Check the journal and the ledgers, and export evidence.")


@app.command(epilog=examples("audit verify"))
def verify(context: typer.Context, as_json: Json = False) -> None:
    """Check the journal, the stored files and the ledgers.

    Checks the journal's hash chain, every stored file and the outbox. Also checks that each
    auction's MW are accounted for, and that invoices, charges and bank lines match the ledger.
    Exits with 1 if it finds a problem.

    Prints the head of the chain. Note that hash somewhere else from time to time, since someone who
    can write to the database could rebuild the whole chain.
    """
    from gateway.engine import audit
    from gateway.office.handlers import HANDLERS

    with reading(context) as db:
        report = audit.verify(db, HANDLERS)
    _print_and_exit(report, as_json, "The journal, the files and the ledgers are intact")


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
    _print_and_exit(report, as_json, "The replay gives the same documents and ledgers")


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


def _print_and_exit(report: "Report", as_json: bool, if_intact: str) -> None:
    if as_json:
        print_json({"valid": not report.problems, **vars(report)})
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
