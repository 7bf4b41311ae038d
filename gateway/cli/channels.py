"""`gateway doctor`, `gateway party server`, and the outbox's `retry`, `resend` and `skip`."""

import posixpath
from pathlib import Path
from typing import Annotated

import typer

from gateway.cli.options import Eic, Json, OfParty, examples, open_office
from gateway.cli.output import print_list
from gateway.cli.records import Number
from gateway.errors import Refusal

app = typer.Typer()
party = typer.Typer()
outbox = typer.Typer()
_Folder = str | None


@app.command(epilog=examples("doctor"))
def doctor(context: typer.Context, as_json: Json = False) -> None:
    """Try every configured connection, certificate and folder, and say what to fix."""
    from gateway.service.doctor import examine

    with open_office(context) as runner:
        findings = examine(runner)
    print_list([each._asdict() for each in findings], as_json, "")
    raise typer.Exit(0 if all(each.ok for each in findings) else 1)


@party.command(
    epilog=examples(
        "party server 11XEXAMPLE-A---Y --host example.com --user gw "
        "--host-key host.pub --deliver-to in",
        "party server 11XEXAMPLE-A---Y --remove",
    )
)
def server(
    context: typer.Context,
    eic: Eic,
    host: Annotated[str | None, typer.Option("--host", metavar="HOST", help="Its server.")] = None,
    port: Annotated[int, typer.Option(metavar="N", min=1, max=65535, help="Its port.")] = 22,
    user: Annotated[str, typer.Option(metavar="NAME", help="The office's login there.")] = "",
    host_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The server's public key.")
    ] = None,
    deliver_to: Annotated[
        _Folder, typer.Option(metavar="FOLDER", help="For our documents.")
    ] = None,
    collect_from: Annotated[_Folder, typer.Option(metavar="FOLDER", help="For its files.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Forget the server.")] = False,
) -> None:
    """Record a party's own SFTP server, in place of any earlier one."""
    from gateway.channels.ssh_keys import read_public_keys
    from gateway.office.commands import SetServer
    from gateway.service.delivery_routes import ensure_client_key

    command = SetServer(eic=eic)
    if host and user and host_key and not remove:
        key, *more = read_public_keys(host_key)
        if more:
            raise Refusal(f"{host_key} holds several keys. Keep the one that is to be pinned.")
        folders = (
            None if each is None else posixpath.normpath(each)
            for each in (deliver_to, collect_from)
        )
        command = SetServer(
            eic=eic,
            host=host,
            port=port,
            user=user,
            host_key=key,
            deliver_to=next(folders),
            collect_from=next(folders),
        )
    elif host or not remove:
        raise typer.BadParameter("give --host, --user and --host-key, or else --remove")
    with open_office(context) as runner:
        runner.command(command)
        ensure_client_key(runner.config)
        print(
            f"Removed the server of {eic}."
            if remove
            else f"Recorded. Give {eic} the key {runner.home.client_key}.pub."
        )


def _change(
    context: typer.Context, action: str, number: int | None, eic: str | None = None
) -> None:
    from gateway.office import redelivery

    with open_office(context) as runner:
        with runner.database.writing() as db:
            chosen = redelivery.ACTIONS[action](db, number, eic)
        runner.deliver()
        with runner.database.reading() as db:
            print(redelivery.outcome(db, chosen))


@outbox.command(epilog=examples("outbox retry", "outbox retry 12"))
def retry(
    context: typer.Context,
    number: Annotated[
        int | None, typer.Argument(metavar="[ID]", min=1, max=2**31 - 1, help="By default all.")
    ] = None,
    eic: OfParty = None,
) -> None:
    """Try undelivered documents now, also parked and bounced ones."""
    _change(context, "retry", number, eic)


@outbox.command(epilog=examples("outbox resend 12"))
def resend(context: typer.Context, number: Number) -> None:
    """Deliver a document once more, with the same name and bytes."""
    _change(context, "resend", number)


@outbox.command(epilog=examples("outbox skip 12"))
def skip(context: typer.Context, number: Number) -> None:
    """Leave a document undelivered, so that the party's later ones can go."""
    _change(context, "skip", number)
