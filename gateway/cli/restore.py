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
) -> None:
    """Make an office from a backup, and audit it.

    The office runs on SQLite until `gateway database copy` moves it. All that came after the backup
    is missing, and invoice numbers that were given out since then would be used again.
    """
    from gateway.service import backup

    home = Home(folder or context.obj.home)
    audit = backup.restore(file, home)
    print_audit_of_copy(f"Restored into {home.root}", audit)
