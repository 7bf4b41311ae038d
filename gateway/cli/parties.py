"""`gateway party`."""

from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from gateway.cli.options import (
    Eic,
    Encoding,
    Json,
    carry_out,
    euro_option,
    examples,
    reading,
)
from gateway.cli.output import print_list, print_record

app = typer.Typer()


class Channel(StrEnum):
    FOLDER = "folder"
    MAIL = "mail"
    SFTP = "sftp"


class Fallback(StrEnum):
    FOLDER = "folder"
    MAIL = "mail"
    SFTP = "sftp"
    NONE = "none"


_NAME = typer.Option("--name", metavar="NAME", help="The company's name.")
_ADMITTED = "It meets every requirement, and is its own balance group on both sides."
_UNSIGNED = "Trust mail by its From address alone, which anyone can forge."
RelatedTo = Annotated[
    list[str] | None, typer.Option(metavar="EIC", help="A related company; may be repeated.")
]
ActsFor = Annotated[
    list[str] | None, typer.Option(metavar="EIC", help="A party whose documents it may send.")
]
BalanceGroupIn = Annotated[
    list[str] | None, typer.Option(metavar="ZONE", help="A side on which it is a balance group.")
]
Guarantee = Annotated[Decimal | None, euro_option("Its bank guarantee, for both directions.")]
SshKeys = Annotated[
    list[Path] | None, typer.Option("--ssh-key", metavar="FILE", help="A public key for SFTP.")
]
Email = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Its mail address.")]
ReplyChannel = Annotated[
    Channel | None,
    typer.Option(help="Where its documents go: our SFTP server shows the folder; sftp is its own."),
]


FallbackChannel = Annotated[Fallback | None, typer.Option(help="For when its channel fails.")]
Dialect = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="For what is no reply: cim, ess-2.3, ess-3.0 to ess-3.3, ess-4.1 or ecan-4.0.",
    ),
]
Certificates = Annotated[
    list[Path] | None,
    typer.Option("--certificate", metavar="FILE", help="For S/MIME; may be repeated."),
]


def _protection(files: list[Path] | None, fallback: Fallback | None) -> dict[str, Any]:
    from gateway.channels import certificates

    found = None if files is None else [certificates.read(file) for file in files]
    return {"certificates": _codes(found), "fallback": fallback and fallback.value}


def _keys(files: list[Path] | None) -> list[str] | None:
    from gateway.channels.ssh_keys import read_public_keys

    return None if files is None else [key for file in files for key in read_public_keys(file)]


def _codes(given: list[str] | None) -> Any:
    """An empty value empties the list."""
    return None if given is None else tuple(dict.fromkeys(filter(None, given)))


@app.command(
    epilog=examples(
        'party add 11XEXAMPLE-A---Y --name "Alpine Power" --admitted --ssh-key alpine.pub',
        'party add 11XEXAMPLE-B---T --name "Brook" --email desk@example.com --unsigned-mail',
    )
)
def add(
    context: typer.Context,
    eic: Eic,
    name: Annotated[str, _NAME],
    admitted: Annotated[bool, typer.Option("--admitted", help=_ADMITTED)] = False,
    related_to: RelatedTo = None,
    guarantee: Guarantee = None,
    ssh_keys: SshKeys = None,
    email: Email = None,
    unsigned_mail: Annotated[bool, typer.Option("--unsigned-mail", help=_UNSIGNED)] = False,
    channel: ReplyChannel = None,
    acts_for: ActsFor = None,
    balance_group_in: BalanceGroupIn = None,
    certificates: Certificates = None,
    fallback: FallbackChannel = None,
    dialect: Dialect = None,
) -> None:
    """Register a party. With --email its documents go by mail, else into its outbox folder."""
    from gateway.office.commands import AddParty

    details = _details(
        related_to, guarantee, _keys(ssh_keys), email, channel, acts_for, balance_group_in
    )
    details |= _protection(certificates, fallback)
    details["dialect"] = dialect and dialect.lower()
    carry_out(
        context,
        AddParty(eic=eic, name=name, admitted=admitted, unsigned_mail=unsigned_mail, **details),
    )
    print(f"Added {eic}{'' if admitted else ', not admitted yet'}.")


@app.command(
    epilog=examples(
        "party update 11XEXAMPLE-B---T --admitted",
        "party update 11XEXAMPLE-A---Y --ssh-key new.pub --channel folder",
    )
)
def update(
    context: typer.Context,
    eic: Eic,
    name: Annotated[str | None, _NAME] = None,
    admitted: Annotated[
        bool | None, typer.Option("--admitted/--no-admitted", help=_ADMITTED)
    ] = None,
    related_to: RelatedTo = None,
    guarantee: Guarantee = None,
    ssh_keys: SshKeys = None,
    no_keys: Annotated[bool, typer.Option("--no-ssh-keys", help="Revoke all its keys.")] = False,
    email: Email = None,
    unsigned_mail: Annotated[
        bool | None, typer.Option("--unsigned-mail/--no-unsigned-mail", help=_UNSIGNED)
    ] = None,
    channel: ReplyChannel = None,
    acts_for: ActsFor = None,
    balance_group_in: BalanceGroupIn = None,
    certificates: Certificates = None,
    no_certificates: Annotated[
        bool, typer.Option("--no-certificates", help="Revoke them all.")
    ] = False,
    fallback: FallbackChannel = None,
    dialect: Dialect = None,
) -> None:
    """Change a party. A list that is given replaces the old one, and "" empties it."""
    from gateway.office.commands import UpdateParty

    keys = _keys(ssh_keys or []) if no_keys else _keys(ssh_keys)
    details = _details(related_to, guarantee, keys, email, channel, acts_for, balance_group_in)
    details |= _protection((certificates or []) if no_certificates else certificates, fallback)
    details["dialect"] = dialect and dialect.lower()
    carry_out(
        context,
        UpdateParty(eic=eic, name=name, admitted=admitted, unsigned_mail=unsigned_mail, **details),
    )
    print(f"Updated {eic}.")


def _details(
    related_to: list[str] | None,
    guarantee: Decimal | None,
    keys: list[str] | None,
    email: str | None,
    channel: Channel | None,
    acts_for: list[str] | None,
    zones: list[str] | None,
) -> dict[str, Any]:
    return {
        "related_to": _codes(related_to),
        "guarantee": guarantee,
        "ssh_keys": _codes(keys),
        "email": email,
        "channel": channel and channel.value,
        "acts_for": _codes(acts_for),
        "balance_group_in": _codes(zones and [zone.upper() for zone in zones]),
    }


@app.command("import", epilog=examples("party import parties.csv"))
def import_parties(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(metavar="FILE.csv", help="With the columns eic and name.")
    ],
    encoding: Encoding = None,
) -> None:
    """Add or change the parties of a file: all of them or none.

    Further columns are named like the options of `party add`. An empty cell changes nothing.
    """
    from gateway.cli import sheets

    added, updated = carry_out(context, sheets.parties(file, encoding))
    print(f"Parties: {added} added, {updated} updated.")


@app.command("list", epilog=examples("party list"))
def list_parties(context: typer.Context, as_json: Json = False) -> None:
    """List the parties."""
    from gateway.office.views import parties as views

    with reading(context) as db:
        print_list(views.parties(db), as_json, "No parties.")


@app.command(epilog=examples("party show 11XEXAMPLE-A---Y"))
def show(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """Show a party's details."""
    from gateway.office.views import parties as views

    with reading(context) as db:
        print_record(views.party(db, eic), as_json)
