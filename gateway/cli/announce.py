"""`gateway announce`: a notice on the website."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command

app = typer.Typer()


@app.command(epilog=examples('announce "Holiday hours" "The desk is closed on 24 December."'))
def announce(
    context: typer.Context,
    title: Annotated[str, typer.Argument(metavar="TITLE", help="The heading, in one line.")],
    text: Annotated[str, typer.Argument(metavar="TEXT", help="The announcement, as plain text.")],
) -> None:
    """Publish an announcement on the website.

    An operator can withdraw it again on the website's desk.
    """
    from gateway.office.parties.commands import Announce

    number = run_command(context, Announce(title=title, text=text))
    print(f"Published announcement {number}.")
