"""Operators' commands as data. The journal keeps them in this form, under their class names."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from gateway.config.office import VatRate
from gateway.market.rulebook import Section


class Command(Section):
    """A released field keeps its name and meaning, and a new one has a default."""


class AdoptSettings(Command):
    """The part of the configuration that decides outcomes, with the text of each rulebook."""

    eic: str
    name: str
    official_schemas: str | None
    vat: tuple[VatRate, ...]
    rulebooks: tuple[str, ...]


class PartyDetails(Command):
    """A field that is None stays as it is."""

    eic: str
    name: str | None = None
    admitted: bool | None = None
    guarantee: Decimal | None = None
    related_to: tuple[str, ...] | None = None
    acts_for: tuple[str, ...] | None = None
    channel: Literal["folder", "mail"] | None = None
    email: str | None = None
    unsigned_mail: bool | None = None
    ssh_keys: tuple[str, ...] | None = None


class AddParty(PartyDetails):
    name: str


class UpdateParty(PartyDetails):
    pass


class CreateAuction(Command):
    id: str
    direction: str
    period: str
    offered: tuple[int, ...]
    opens: datetime
    closes: datetime
    product: str = "base"


class RecordPayment(Command):
    invoice: str
    amount: Decimal | None = None
