"""`gateway party ecp`: a party's ECP endpoint."""

from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import Eic

app = typer.Typer()


@app.command(
    epilog=examples(
        "party ecp 11XEXAMPLE-A---Y --code 10V000000000001X",
        "party ecp 11XEXAMPLE-A---Y --code 10V000000000001X --message-type ACK=AUCTION-ACK",
    )
)
def ecp(
    context: typer.Context,
    eic: Eic,
    code: Annotated[
        str | None, typer.Option("--code", metavar="CODE", help="The code of its endpoint.")
    ] = None,
    message_types: Annotated[
        list[str] | None,
        typer.Option(
            "--message-type",
            metavar="[TAG=]TYPE",
            help="The message type of its documents; by default ecp.message_type. With the tag "
            "from a file's name, such as ACK, it holds for that kind only. An invoice's copies "
            "have the tags PDF and UBL, and PDF=none leaves the PDF out. May be repeated.",
        ),
    ] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Forget the party's endpoint.")] = False,
) -> None:
    """Record a party's ECP endpoint.

    It replaces any earlier one. Whatever comes from that code then counts as the party's.

    To deliver there, also run `gateway party update EIC --channel ecp`.
    """
    from gateway.office.parties.commands import SetEcpAddress

    if remove == (code is not None):
        raise typer.BadParameter("give --code, or else --remove")
    types = tuple(message_types or ())
    run_command(context, SetEcpAddress(eic=eic, code=code, message_types=types))
    print(f"Removed the endpoint of {eic}." if remove else f"Recorded the endpoint of {eic}.")
