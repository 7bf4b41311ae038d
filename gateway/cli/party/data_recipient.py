"""`gateway party data-recipient`: who gets the Transparency Platform's documents."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import Eic

app = typer.Typer()


@app.command("data-recipient", epilog=examples("party data-recipient 11XEXAMPLE-D---J"))
def data_recipient(
    context: typer.Context,
    eic: Eic,
    remove: Annotated[bool, typer.Option("--remove", help="Stop sending them.")] = False,
) -> None:
    """Send the Transparency Platform's documents to a party.

    It gets each one as soon as its figures are published or change, on its own channel. It needs
    no admission.
    """
    from gateway.office.transparency.commands import SetDataRecipient

    run_command(context, SetDataRecipient(eic=eic, receives=not remove))
    print(f"{eic} is {'no longer' if remove else 'now'} a data recipient.")
