"""The operator's commands about money."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from gateway.documents.camt.model import Statement
from gateway.engine.command import Command, Explanation


class LodgeCollateral(Command):
    """Record a party's collateral. An amount replaces the earlier one, and None leaves it."""

    eic: str
    direction: str
    guarantee: Decimal | None = None
    deposit: Decimal | None = None
    expires: date | None = None


class Repay(Command):
    """Pay back a deposit or money on account. Without an amount, all that is free."""

    eic: str
    direction: str
    source: Literal["deposit", "on-account"]
    amount: Decimal | None = None


class RunBilling(Command):
    """Issue the invoices and credit notes whose day has come."""


class Prepay(Command):
    """Invoice all remaining instalments of a right."""

    cai: str


class AboutInvoice(Command):
    """A command that names an invoice, by its id or its number."""

    invoice: str


class RecordPayment(AboutInvoice):
    """Record a payment by hand. Without an amount, all that is open."""

    amount: Decimal | None = None
    day: date | None = None
    from_guarantor: bool = False


class ReversePayment(AboutInvoice):
    """Take a payment off an invoice. Without an amount, all that was paid."""

    reason: Explanation
    amount: Decimal | None = None
    from_guarantor: bool = False


class WithdrawRepayment(AboutInvoice):
    """Take back a repayment that is not paid out yet."""

    reason: Explanation


class ReceiveHoldersInvoice(AboutInvoice):
    """Record that a holder's own invoice for a credit advice has come."""

    received: datetime | None = None


class HoldDefault(AboutInvoice):
    """Put off an invoice's default."""

    until: datetime
    reason: Explanation


class EnforceDefault(AboutInvoice):
    """Run an invoice's default."""


class ReinstateDebtor(AboutInvoice):
    """Undo an invoice's default."""

    reason: Explanation


class ChargeCosts(AboutInvoice):
    """Set the costs of collecting an invoice. The amount replaces any earlier one."""

    amount: Decimal
    reason: Explanation


class ReopenLine(Command):
    """Let a bank line wait again that was dismissed, or put into a deposit."""

    line: int
    reason: Explanation


class DisputeInvoice(AboutInvoice):
    """Record a party's objection to an invoice."""

    reason: Explanation
    received: datetime | None = None
    obvious_error: bool = False
    hidden_error: bool = False


class DecideDispute(AboutInvoice):
    """Decide an objection. `credit` is before VAT; without one the objection is rejected."""

    reason: Explanation
    credit: Decimal | None = None


class MakeDebits(Command):
    """Make a file of direct debits."""

    direction: str
    version: Literal["02", "08"] = "08"


class MakePayouts(Command):
    """Make a file of transfers for what a TSO owes. Without `invoices`, for all that it owes."""

    direction: str
    version: Literal["03", "09"] = "09"
    invoices: tuple[str, ...] = ()


class WithdrawBankFile(Command):
    """Withdraw a debit file or a payout file, or only the orders for some `invoices` in it."""

    file: str
    reason: Explanation
    invoices: tuple[str, ...] = ()


class ImportStatements(Command):
    """Take in the statements of a bank's file. `passed_over` tells of its other accounts."""

    file: str
    statements: tuple[Statement, ...]
    passed_over: tuple[str, ...] = ()


class AssignLine(Command):
    """Assign a waiting bank line to an `invoice`, or to the deposit of a party."""

    line: int
    invoice: str | None = None
    deposit_of: str | None = None
    amount: Decimal | None = None


class DismissLine(Command):
    """Take a waiting bank line out of the books."""

    line: int
    reason: Explanation


class ReissueInvoices(Command):
    """Send an invoice again with today's details. Without one, all that they would complete."""

    invoice: str | None = None
