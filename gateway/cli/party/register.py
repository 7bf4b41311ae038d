"""`gateway party add`, `update`, `import`, `list` and `show`: the register of parties."""

from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import reading, run_command
from gateway.cli.common.options import Eic, Encoding, Json, euro_option
from gateway.cli.common.output import print_list, print_record, warn

app = typer.Typer()


class Channel(StrEnum):
    FOLDER = "folder"
    MAIL = "mail"
    SFTP = "sftp"
    ECP = "ecp"


class Fallback(StrEnum):
    FOLDER = "folder"
    MAIL = "mail"
    SFTP = "sftp"
    ECP = "ecp"
    NONE = "none"


_NAME = typer.Option("--name", metavar="NAME", help="The company's name.")
_ADMITTED_HELP = (
    "The party meets every requirement on every border, and is its own balance group on all sides."
)
_UNSIGNED_HELP = "Accept its mail without a signature. Anyone can forge a From address."

RelatedTo = Annotated[
    list[str] | None,
    typer.Option(
        metavar="EIC",
        help="A related company. It shares the group cap with that company and all its "
        "relatives. May be repeated.",
    ),
]
ActsFor = Annotated[
    list[str] | None,
    typer.Option(
        metavar="EIC",
        help="A party whose documents it may send. It gets the immediate replies; results, "
        "invoices and notices go to that party itself. May be repeated.",
    ),
]
BalanceGroupIn = Annotated[
    list[str] | None,
    typer.Option(
        metavar="ZONE",
        help="A side, such as AT, on which it is a balance group and so may nominate. "
        "May be repeated.",
    ),
]
Guarantee = Annotated[
    Decimal | None, euro_option("Its bank guarantee, which counts as cover with every TSO.")
]
SshKeys = Annotated[
    list[Path] | None,
    typer.Option(
        "--ssh-key",
        metavar="FILE",
        help="An OpenSSH public key with which it logs in to the office's SFTP server. "
        "May be repeated.",
    ),
]
Email = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Its mail address.")]
ReplyChannel = Annotated[
    Channel | None,
    typer.Option(
        help="Where its documents go. `folder` is its outbox folder, which the office's SFTP "
        "server also shows. `sftp` is its own server; see `gateway party server`. "
        "`ecp` is its ECP endpoint; see `gateway party ecp`."
    ),
]
FallbackChannel = Annotated[
    Fallback | None,
    typer.Option(help="A second channel, used while the first one fails. `none` removes it."),
]
Dialect = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The dialect of the documents that it gets, other than replies: cim (at first), "
        "ess-2.3, ess-3.0 to ess-3.3, ess-4.1 or ecan-4.0.",
    ),
]
Certificates = Annotated[
    list[Path] | None,
    typer.Option(
        "--certificate",
        metavar="FILE",
        help="Its S/MIME certificate, in PEM or DER. May be repeated.",
    ),
]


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
    admitted: Annotated[bool, typer.Option("--admitted", help=_ADMITTED_HELP)] = False,
    related_to: RelatedTo = None,
    guarantee: Guarantee = None,
    ssh_keys: SshKeys = None,
    email: Email = None,
    unsigned_mail: Annotated[bool, typer.Option("--unsigned-mail", help=_UNSIGNED_HELP)] = False,
    channel: ReplyChannel = None,
    acts_for: ActsFor = None,
    balance_group_in: BalanceGroupIn = None,
    certificates: Certificates = None,
    fallback: FallbackChannel = None,
    dialect: Dialect = None,
) -> None:
    """Register a party.

    Unless you give --channel, its documents go by mail if it has an --email, and otherwise into its
    outbox folder. It can bid once it is admitted, by --admitted or by `gateway party admit`.
    """
    from gateway.office.parties.commands import AddParty

    details = _details(
        related_to=related_to,
        guarantee=guarantee,
        key_files=ssh_keys,
        email=email,
        channel=channel,
        acts_for=acts_for,
        zones=balance_group_in,
        certificate_files=certificates,
        fallback=fallback,
        dialect=dialect,
    )
    run_command(
        context,
        AddParty(eic=eic, name=name, admitted=admitted, unsigned_mail=unsigned_mail, **details),
    )
    print(f"Added {eic}." if admitted else f"Added {eic}, not admitted yet.")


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
        bool | None, typer.Option("--admitted/--no-admitted", help=_ADMITTED_HELP)
    ] = None,
    related_to: RelatedTo = None,
    guarantee: Guarantee = None,
    ssh_keys: SshKeys = None,
    no_ssh_keys: Annotated[
        bool, typer.Option("--no-ssh-keys", help="Revoke all its SSH keys.")
    ] = False,
    email: Email = None,
    unsigned_mail: Annotated[
        bool | None, typer.Option("--unsigned-mail/--no-unsigned-mail", help=_UNSIGNED_HELP)
    ] = None,
    channel: ReplyChannel = None,
    acts_for: ActsFor = None,
    balance_group_in: BalanceGroupIn = None,
    certificates: Certificates = None,
    no_certificates: Annotated[
        bool, typer.Option("--no-certificates", help="Revoke all its S/MIME certificates.")
    ] = False,
    fallback: FallbackChannel = None,
    dialect: Dialect = None,
) -> None:
    """Change a party's details.

    What you leave out stays as it is. An option that may be repeated replaces the whole earlier
    list, and the value "" empties a list of EICs or zones. --admitted does not lift a suspension or
    an exclusion.
    """
    from gateway.office.parties.commands import UpdateParty

    if no_ssh_keys and not ssh_keys:
        ssh_keys = []
    if no_certificates and not certificates:
        certificates = []
    details = _details(
        related_to=related_to,
        guarantee=guarantee,
        key_files=ssh_keys,
        email=email,
        channel=channel,
        acts_for=acts_for,
        zones=balance_group_in,
        certificate_files=certificates,
        fallback=fallback,
        dialect=dialect,
    )
    run_command(
        context,
        UpdateParty(eic=eic, name=name, admitted=admitted, unsigned_mail=unsigned_mail, **details),
    )
    print(f"Updated {eic}.")


@app.command("import", epilog=examples("party import parties.csv"))
def import_parties(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE.csv", help="A CSV or xlsx file with the columns eic and name."
        ),
    ],
    encoding: Encoding = None,
) -> None:
    """Add or change the parties of a sheet.

    If one row is faulty, nothing is changed. The columns `admitted`, `guarantee`, `related_to`,
    `acts_for`, `balance_group_in`, `email`, `unsigned_mail`, `channel`, `ssh_key` and `dialect` are
    optional, and mean what the options of `gateway party add` do.

    An empty cell changes nothing. A list has spaces between its items. `channel` is folder or mail,
    and `ssh_key` is a path from the sheet's folder.
    """
    from gateway.service.sheets.parties import read_parties

    added, updated = run_command(
        context, read_parties(file, encoding, warn, key_folder=file.parent)
    )
    print(f"Parties: {added} added, {updated} updated.")


@app.command("list", epilog=examples("party list"))
def list_parties(context: typer.Context, as_json: Json = False) -> None:
    """List the parties."""
    from gateway.office.views import parties as views

    with reading(context) as db:
        print_list(views.parties(db), as_json, "No parties.")


@app.command(epilog=examples("party show 11XEXAMPLE-A---Y"))
def show(context: typer.Context, eic: Eic, as_json: Json = False) -> None:
    """Show a party's details, and its standing on each border."""
    from gateway.office.views import parties as views

    with reading(context) as db:
        print_record(views.party(db, eic), as_json)


def _details(
    *,
    related_to: list[str] | None,
    guarantee: Decimal | None,
    key_files: list[Path] | None,
    email: str | None,
    channel: Channel | None,
    acts_for: list[str] | None,
    zones: list[str] | None,
    certificate_files: list[Path] | None,
    fallback: Fallback | None,
    dialect: str | None,
) -> dict[str, Any]:
    """The fields that AddParty and UpdateParty share. None stands for an option left out."""
    if zones:
        zones = [zone.upper() for zone in zones]
    if dialect:
        dialect = dialect.lower()
    return {
        "related_to": _distinct(related_to),
        "guarantee": guarantee,
        "ssh_keys": _distinct(_read_keys(key_files)),
        "email": email,
        "channel": channel.value if channel else None,
        "acts_for": _distinct(acts_for),
        "balance_group_in": _distinct(zones),
        "certificates": _distinct(_read_certificates(certificate_files)),
        "fallback": fallback.value if fallback else None,
        "dialect": dialect,
    }


def _read_keys(files: list[Path] | None) -> list[str] | None:
    if files is None:
        return None
    from gateway.channels.ssh_keys import read_public_keys

    keys: list[str] = []
    for file in files:
        keys += read_public_keys(file)
    return keys


def _read_certificates(files: list[Path] | None) -> list[str] | None:
    if files is None:
        return None
    from gateway.channels import certificates

    return [certificates.read(file) for file in files]


def _distinct(values: list[str] | None) -> tuple[str, ...] | None:
    """The values without repeats and without "", so that a lone "" empties a list."""
    if values is None:
        return None
    return tuple(dict.fromkeys(value for value in values if value))
