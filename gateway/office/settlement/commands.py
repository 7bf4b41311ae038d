"""The operator's commands about money."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from gateway.documents.camt import Statement
from gateway.office.commands import Command, Explanation


class SetBilling(Command):
    """A field that is None stays as it is, and an empty one is cleared."""

    eic: str
    address: tuple[str, ...] | None = None
    country: str | None = None
    vat_id: str | None = None
    vat: Literal["standard", "reverse-charge", "outside-scope"] | None = None
    iban: str | None = None
    bic: str | None = None
    mandate: str | None = None
    mandate_signed: date | None = None
    scheme: Literal["B2B", "CORE"] | None = None


class LodgeCollateral(Command):
    """The amounts replace the earlier ones; None leaves one as it is."""

    eic: str
    direction: str
    guarantee: Decimal | None = None
    deposit: Decimal | None = None
    expires: date | None = None


class Repay(Command):
    """Without an amount, all that is free."""

    eic: str
    direction: str
    source: Literal["deposit", "on-account"]
    amount: Decimal | None = None


class RunBilling(Command):
    pass


class Prepay(Command):
    cai: str


class AboutInvoice(Command):
    invoice: str


class RecordPayment(AboutInvoice):
    amount: Decimal | None = None
    day: date | None = None
    from_guarantor: bool = False


class ReversePayment(AboutInvoice):
    reason: Explanation
    amount: Decimal | None = None


class ReceiveHoldersInvoice(AboutInvoice):
    received: datetime | None = None


class HoldDefault(AboutInvoice):
    until: datetime
    reason: Explanation


class EnforceDefault(AboutInvoice):
    pass


class DisputeInvoice(AboutInvoice):
    reason: Explanation
    received: datetime | None = None
    obvious_error: bool = False
    hidden_error: bool = False


class DecideDispute(AboutInvoice):
    """`credit` is before VAT; without one the dispute is rejected."""

    reason: Explanation
    credit: Decimal | None = None


class MakeDebits(Command):
    direction: str
    version: Literal["02", "08"] = "08"


class ImportStatements(Command):
    file: str
    statements: tuple[Statement, ...]


class AssignLine(Command):
    """To an `invoice`, or to the deposit of a party."""

    line: int
    invoice: str | None = None
    deposit_of: str | None = None
    amount: Decimal | None = None


class DismissLine(Command):
    line: int
    reason: Explanation
