"""The operator's commands about the register of parties."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from gateway.engine.command import Command


class PartyDetails(Command):
    """What the register holds of a party. A field that is None stays as it is."""

    eic: str
    name: str | None = None
    admitted: bool | None = None
    guarantee: Decimal | None = None
    related_to: tuple[str, ...] | None = None
    acts_for: tuple[str, ...] | None = None
    channel: Literal["folder", "mail", "sftp", "ecp"] | None = None
    fallback: Literal["folder", "mail", "sftp", "ecp", "none"] | None = None
    certificates: tuple[str, ...] | None = None
    email: str | None = None
    unsigned_mail: bool | None = None
    ssh_keys: tuple[str, ...] | None = None
    balance_group_in: tuple[str, ...] | None = None
    dialect: str | None = None


class AddParty(PartyDetails):
    name: str


class UpdateParty(PartyDetails):
    """Change a registered party's details."""


class PartyRow(PartyDetails):
    line: int


class ImportParties(Command):
    file: str
    rows: tuple[PartyRow, ...]


class SetServer(Command):
    """Name a party's own SFTP server. Without a host, the party has none."""

    eic: str
    host: str | None = None
    port: int = 22
    user: str = ""
    host_key: str = ""
    deliver_to: str | None = None
    collect_from: str | None = None
    direct: bool = False


class SetEcpAddress(Command):
    """Name a party's ECP endpoint. Without a code, the party has none."""

    eic: str
    code: str | None = None
    message_types: tuple[str, ...] = ()


class SetMailProfile(Command):
    """How a party wants its mail. None changes nothing, and "default" takes a choice back."""

    eic: str
    signature: Literal["rsa-pss", "rsa-pkcs1", "default"] | None = None
    digest: Literal["sha256", "sha384", "sha512", "default"] | None = None
    key_transport: Literal["rsa-oaep", "rsa-pkcs1", "default"] | None = None
    cipher: (
        Literal[
            "aes-128-cbc", "aes-192-cbc", "aes-256-cbc", "aes-128-gcm", "aes-256-gcm", "default"
        ]
        | None
    ) = None
    gzip: bool | None = None
    content_type: str | None = None


class Arrange(Command):
    """A command about who nominates for a party. The months are given by their first days."""

    eic: str
    rulebook: str | None = None
    first_month: date
    last_month: date | None = None
    received: datetime | None = None


class Join(Arrange):
    """Where a first membership may start within a month, `first_month` is that day."""

    balance_group: str
    zone: str | None = None


class Partner(Arrange):
    """`eic` nominates in `zone`, and `partner` on the other side."""

    partner: str
    zone: str


class EndArrangement(Arrange):
    """End a party's memberships and its partnership."""


class Announce(Command):
    title: str
    text: str


class WithdrawAnnouncement(Command):
    id: int


class ReportLogin(Command):
    """A login has been touched. Without `eic`, the login is an operator's.

    `by` is the party's own administrator, if it was not the office. `roles` are the new ones.
    """

    login: str
    eic: str | None = None
    done: Literal["made", "reset", "disabled", "changed", "removed"]
    roles: tuple[str, ...] = ()
    by: str | None = None
