"""`gateway doctor`: trying the office's connections, certificates and folders."""

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Json
from gateway.cli.common.output import print_list
from gateway.errors import SessionsNotKept

app = typer.Typer()


@app.command(epilog=examples("doctor"))
def doctor(context: typer.Context, as_json: Json = False) -> None:
    """Try every connection, certificate and folder.

    Says what to fix, and exits with 1 if any check fails. It sends and collects no document.
    A rulebook that lacks a correction draws a warning, which is no failure. So does a payee or a
    party that lacks what an invoice needs.
    """
    from gateway.service.doctor import Finding, examine

    try:
        with open_office(context) as runner:
            findings = examine(runner)
    except SessionsNotKept as refusal:  # the office does not open, so nothing else can be tried
        findings = [Finding("database", False, str(refusal))]
    print_list([finding._asdict() for finding in findings], as_json, "")
    raise typer.Exit(0 if all(finding.ok for finding in findings) else 1)
