"""The operator's commands about a party's account."""

from datetime import date
from typing import Literal

from gateway.engine.command import Command


class SetBilling(Command):
    """Change a party's billing details.

    A field that is None stays as it is, and an empty one is cleared.
    """

    eic: str
    address: tuple[str, ...] | None = None
    street: str | None = None
    postcode: str | None = None
    town: str | None = None
    country: str | None = None
    vat_id: str | None = None
    vat: Literal["standard", "reverse-charge", "outside-scope"] | None = None
    iban: str | None = None
    bic: str | None = None
    mandate: str | None = None
    mandate_signed: date | None = None
    scheme: Literal["B2B", "CORE"] | None = None
    invoices_as: Literal["pdf", "ubl", "factur-x"] | None = None
    self_billing: bool | None = None
