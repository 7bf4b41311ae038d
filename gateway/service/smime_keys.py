"""Choosing the S/MIME keys and certificates with which mail is signed and encrypted."""

from datetime import datetime
from typing import TYPE_CHECKING

from gateway.config.office import Config
from gateway.store.parties import Party

if TYPE_CHECKING:
    from cryptography.x509 import Certificate

    from gateway.channels.certificates import Identity


def office_identities(config: Config) -> list["Identity"]:
    """Read the office's own certificates with their private keys, from [[smime.keys]]."""
    from gateway.channels import certificates

    root = config.home.root
    return [
        certificates.identity(root / entry.certificate, root / entry.key, config.password(entry))
        for entry in config.file.smime.keys
    ]


def signing_identity(config: Config, now: datetime) -> "Identity | None":
    """The first of the office's identities that is valid now, or None if it has none at all."""
    from gateway.channels import certificates

    identities = office_identities(config)
    for identity in identities:
        if certificates.is_valid(identity.certificate, now):
            return identity
    if identities:
        raise OSError("none of the office's certificates in [[smime.keys]] is valid")
    return None


def encryption_certificates(party: Party, now: datetime) -> list["Certificate"]:
    """The party's RSA certificates that are valid now, for encrypting its mail.

    A party that has RSA certificates never gets a mail in the clear: if none of them is valid,
    this raises OSError.
    """
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey

    from gateway.channels import certificates

    registered = [certificates.stored(each) for each in party.certificates]
    with_rsa = [each for each in registered if isinstance(each.public_key(), RSAPublicKey)]
    valid = [each for each in with_rsa if certificates.is_valid(each, now)]
    if with_rsa and not valid:
        raise OSError(
            "none of its certificates is valid; register one with `party update --certificate`"
        )
    return valid
