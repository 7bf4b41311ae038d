"""`gateway party mail`: how a party wants its mail."""

from enum import StrEnum
from typing import Annotated

import typer

from gateway.cli.common.examples import examples
from gateway.cli.common.office import run_command
from gateway.cli.common.options import Eic

app = typer.Typer()


class Signature(StrEnum):
    PSS = "rsa-pss"
    PKCS1 = "rsa-pkcs1"
    DEFAULT = "default"


class Digest(StrEnum):
    SHA256 = "sha256"
    SHA384 = "sha384"
    SHA512 = "sha512"
    DEFAULT = "default"


class KeyTransport(StrEnum):
    OAEP = "rsa-oaep"
    PKCS1 = "rsa-pkcs1"
    DEFAULT = "default"


class Cipher(StrEnum):
    AES_128_CBC = "aes-128-cbc"
    AES_192_CBC = "aes-192-cbc"
    AES_256_CBC = "aes-256-cbc"
    AES_128_GCM = "aes-128-gcm"
    AES_256_GCM = "aes-256-gcm"
    DEFAULT = "default"


@app.command(
    epilog=examples(
        "party mail 11XEXAMPLE-A---Y --signature rsa-pkcs1 --key-transport rsa-pkcs1",
        "party mail 11XEXAMPLE-A---Y --gzip --content-type application/octet-stream",
    )
)
def mail(
    context: typer.Context,
    eic: Eic,
    signature: Annotated[
        Signature | None,
        typer.Option(help="How its mail is signed; by default as smime.signature says."),
    ] = None,
    digest: Annotated[
        Digest | None,
        typer.Option(help="The hash function of the signature and of RSA-OAEP; by default sha256."),
    ] = None,
    key_transport: Annotated[
        KeyTransport | None,
        typer.Option(help="How a mail's key is wrapped; by default as smime.key_transport says."),
    ] = None,
    cipher: Annotated[
        Cipher | None,
        typer.Option(help="How its mail is encrypted; by default as smime.cipher says."),
    ] = None,
    gzip: Annotated[
        bool | None,
        typer.Option("--gzip/--no-gzip", help="Attach each document compressed, as NAME.xml.gz."),
    ] = None,
    content_type: Annotated[
        str | None,
        typer.Option(
            metavar="TYPE",
            help="The type of the attached document; by default application/xml, or with --gzip "
            "application/gzip.",
        ),
    ] = None,
) -> None:
    """Set how a party's mail is signed, encrypted and packed.

    What you leave out stays as it is, and the value `default` takes a choice back. The profile
    also holds for documents that are still waiting. `gateway party show` lists it.
    """
    from gateway.office.parties.commands import SetMailProfile

    choices = {
        "signature": signature and signature.value,
        "digest": digest and digest.value,
        "key_transport": key_transport and key_transport.value,
        "cipher": cipher and cipher.value,
        "gzip": gzip,
        "content_type": content_type and content_type.lower(),
    }
    if all(choice is None for choice in choices.values()):
        raise typer.BadParameter("give at least one option")
    run_command(context, SetMailProfile.model_validate({"eic": eic, **choices}))
    print(f"Recorded the mail profile of {eic}.")
