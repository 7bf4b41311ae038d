"""`gateway backup`, `restore` and `database copy`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.options import examples, open_office
from gateway.config.home import Home
from gateway.errors import Refusal

if TYPE_CHECKING:
    from gateway.office.audit import Report

app = typer.Typer()
database = typer.Typer()
Archive = Annotated[Path, typer.Argument(metavar="FILE", help="A .tar.gz file.")]


def _say(done: str, report: "Report") -> None:
    print(f"{done}: {report.entries} journal entries, head {report.head}.")
    if report.problems:
        raise Refusal("\n".join(["It is complete, but fails the audit.", *report.problems]))


@app.command(epilog=examples("backup office-2027-03-09.tar.gz"))
def backup(context: typer.Context, file: Archive) -> None:
    """Write the whole office into one file, also while it runs. It holds keys and sealed bids."""
    from gateway.service.backup import back_up

    if not file.parent.is_dir():
        raise Refusal(f"There is no folder {file.parent}.")
    with open_office(context) as runner:
        _say(f"Wrote {file}", back_up(runner.config, runner.database, file))


@app.command(epilog=examples("restore office-2027-03-09.tar.gz office"))
def restore(
    context: typer.Context,
    file: Archive,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[DIR]", help="A new folder; by default --home.")
    ] = None,
) -> None:
    """Make an office from a backup. It runs on SQLite until `database copy` moves it."""
    from gateway.service import backup as backups

    home = Home(folder or context.obj.home)
    _say(f"Restored into {home.root}", backups.restore(file, home))


@database.command(epilog=examples("database copy"))
def copy(context: typer.Context) -> None:
    """Move this SQLite office into the empty PostgreSQL database that database.url names."""
    from gateway.service.backup import move_to_postgres

    home = Home(context.obj.home)
    rows, name = move_to_postgres(home)
    print(
        f"Copied {rows} rows to {name}, and verified them. The old file is {home.database}.copied."
    )
