"""The operator's commands about money."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from gateway.documents.camt import Statement
from gateway.engine.command import Command
from gateway.office.common.commands import Explanation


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
