"""`gateway party server`: a party's own SFTP server."""

import posixpath
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import open_office
from gateway.cli.common.options import Eic
from gateway.errors import Refusal

app = typer.Typer()


@app.command(
    epilog=examples(
        "party server 11XEXAMPLE-A---Y --host example.com --user gw "
        "--host-key host.pub --deliver-to in",
        "party server 11XEXAMPLE-A---Y --remove",
    )
)
def server(
    context: typer.Context,
    eic: Eic,
    host: Annotated[
        str | None, typer.Option("--host", metavar="HOST", help="The server's name or address.")
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=1, max=65535, help="The server's port.")
    ] = 22,
    user: Annotated[
        str, typer.Option(metavar="NAME", help="The office's user name on that server.")
    ] = "",
    host_key: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The server's public key. The office trusts no other key there."
        ),
    ] = None,
    deliver_to: Annotated[
        str | None,
        typer.Option(metavar="FOLDER", help="The folder into which the office puts its documents."),
    ] = None,
    collect_from: Annotated[
        str | None,
        typer.Option(
            metavar="FOLDER", help="The folder from which the office takes the party's files."
        ),
    ] = None,
    direct: Annotated[
        bool,
        typer.Option(
            "--direct",
            help="Write each document under its final name at once. This is for a server that "
            "forbids renaming, or that moves each file away as soon as it is closed.",
        ),
    ] = False,
    remove: Annotated[bool, typer.Option("--remove", help="Forget the party's server.")] = False,
) -> None:
    """Record a party's own SFTP server.

    It replaces any earlier one. Give --host, --user and --host-key, or else --remove. The office
    logs in with a key of its own, and the command prints which file to give to the party.

    To deliver there, also run `gateway party update EIC --channel sftp`.
    """
    from gateway.office.parties.commands import SetServer
    from gateway.service.sftp_connection import ensure_client_key

    if remove and not host:
        command = SetServer(eic=eic)
    elif host and user and host_key and not remove:
        command = SetServer(
            eic=eic,
            host=host,
            port=port,
            user=user,
            host_key=_read_one_key(host_key),
            deliver_to=_normal_path(deliver_to),
            collect_from=_normal_path(collect_from),
            direct=direct,
        )
    else:
        raise typer.BadParameter("give --host, --user and --host-key, or else --remove")
    with open_office(context) as runner:
        runner.command(command)
        ensure_client_key(runner.config)
        if remove:
            print(f"Removed the server of {eic}.")
        else:
            print(f"Recorded. Give {eic} the key {runner.home.client_key}.pub.")


def _read_one_key(file: Path) -> str:
    from gateway.channels.ssh_keys import read_public_keys

    keys = read_public_keys(file)
    if len(keys) > 1:
        raise Refusal(f"{file} holds several keys. Keep the one that is to be pinned.")
    return keys[0]


def _normal_path(folder: str | None) -> str | None:
    return None if folder is None else posixpath.normpath(folder)
