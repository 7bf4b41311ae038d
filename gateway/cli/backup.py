"""`gateway backup`: the whole office in one file."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.errors import Refusal

if TYPE_CHECKING:
    from gateway.engine.audit import Report

app = typer.Typer()


@app.command(epilog=examples("backup office-2027-03-09.tar.gz"))
def backup(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new .tar.gz file to write.")],
) -> None:
    """Write the whole office into one file.

    Works while the office runs. The file holds the database, the configuration, the SSH keys and
    the documents that partners have not collected. The copy is audited.

    The file holds keys and sealed bids, so encrypt it before it leaves the machine.
    """
    from gateway.service.backup import back_up

    if not file.parent.is_dir():
        raise Refusal(f"There is no folder {file.parent}.")
    with open_office(context) as runner:
        audit = back_up(runner.config, runner.database, file)
    print_audit_of_copy(f"Wrote {file}", audit)


def print_audit_of_copy(done: str, audit: "Report") -> None:
    """Print what was `done`, with the head of the copy's journal. Fail if the audit has failed."""
    print(f"{done}: {audit.entries} journal entries, head {audit.head}.")
    if audit.problems:
        raise Refusal("\n".join(["It is complete, but fails the audit.", *audit.problems]))
