"""`gateway restore`: an office from a backup."""

from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.backup import print_audit_of_copy
from gateway.cli.common.examples import examples
from gateway.config.home import Home

app = typer.Typer()


@app.command(epilog=examples("restore office-2027-03-09.tar.gz office"))
def restore(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A .tar.gz file from `gateway backup`.")
    ],
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[DIR]", help="A new or empty folder for the office; by default --home."
        ),
    ] = None,
    trial: Annotated[
        bool,
        typer.Option(
            "--trial", help="Only test the backup, and skip no numbers. Never serve such an office."
        ),
    ] = False,
    earlier_restores: Annotated[
        int,
        typer.Option(
            metavar="N",
            min=0,
            max=100,
            help="How often the office was restored since this backup was made. Needed only if "
            "the list restores-of-EIC.txt is not beside the backup.",
        ),
    ] = 0,
) -> None:
    """Make an office from a backup, and audit it.

    The office runs on SQLite until `gateway database copy` moves it. All that came after the backup
    is missing. The office skips the invoice numbers, CAIs, document ids and revisions that may have
    gone out since then.
    """
    from gateway.service import restore as service

    home = Home(folder or context.obj.home)
    restored = service.restore(file, home, trial=trial, earlier_restores=earlier_restores)
    for note in restored.notes:
        print(note)
    print_audit_of_copy(f"Restored into {home.root}", restored.audit)
