"""`gateway message`: the files that came in."""

import sys
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading
from gateway.cli.common.options import Json, OnlyParty, number_argument
from gateway.cli.common.output import print_list, print_record

app = typer.Typer(help="See what came in, with its verdict and replies.")


@app.command("list", epilog=examples("message list --verdict rejected"))
def list_messages(
    context: typer.Context,
    party: OnlyParty = None,
    verdict: Annotated[
        str | None,
        typer.Option(
            help="Only those with this verdict: pending, accepted, partly-accepted, rejected, "
            "unknown-sender, noted or set-aside."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """List every message that came in."""
    from gateway.office.views import messages as views

    with reading(context) as db:
        print_list(views.messages(db, party, verdict), as_json, "No messages.")


@app.command(epilog=examples("message show 7", "message show 7 --raw > received.xml"))
def show(
    context: typer.Context,
    number: Annotated[int, number_argument("The message's id, from `gateway message list`.")],
    raw: Annotated[
        bool, typer.Option("--raw", help="Write the file to standard output, just as it came.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Show a message's verdict, faults and replies.

    A bid's file and the texts of its faults stay sealed until its auction has cleared.
    """
    from gateway.office.views import messages as views

    with reading(context) as db:
        if raw:
            _, content = views.file_for_operator(db, number)
            sys.stdout.buffer.write(content)
        else:
            print_record(views.message(db, number), as_json)
