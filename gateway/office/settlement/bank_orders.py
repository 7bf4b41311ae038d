"""The debits and payouts that a bank has been given, and has yet to carry out."""

from decimal import Decimal

from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.common.step import Step
from gateway.store import alerts, invoices
from gateway.store.bank import DEBITS
from gateway.store.bank_orders import PAYOUTS, Payout
from gateway.store.invoices import Invoice
from gateway.store.ledger import BOOKINGS, Account


def has_gone_out(step: Step, payout: Payout) -> bool:
    """Whether money has left the account for a payout, even if it has come back since.

    A payment from before the payout's day must be another one.
    """
    for booking in BOOKINGS.all(step.db, invoice=payout.invoice, debit=Account.RECEIVABLE):
        is_payment = booking.credit in (Account.BANK, Account.SUSPENSE)
        if is_payment and booking.step > payout.step and booking.value_day >= payout.day:
            return True
    return False


def being_paid_out(step: Step, credit: Invoice) -> Decimal:
    """How much of a credit is on its way to the party. That part must not be set off."""
    payout = PAYOUTS.first(step.db, invoice=credit.id)
    return payout.amount if payout and not has_gone_out(step, payout) else ZERO


def watch(step: Step, invoice: Invoice) -> None:
    """Alert the operator if an order that is yet to be carried out now exceeds what is open."""
    debit = DEBITS.first(step.db, invoice=invoice.id)
    if debit and debit.day > day_of(step.at):
        left = invoices.open_amount(step.db, invoice)
        if left < debit.amount:
            text = (
                f"{debit.file} collects {euro(debit.amount)} EUR for {invoice.id} on {debit.day}, "
                f"and only {euro(left)} are open. Recall that debit, or the rest goes on account."
            )
            step.alert(f"debit {invoice.id}", text)
    elif debit is None and invoice.by_debit and invoices.open_amount(step.db, invoice) <= 0:
        alerts.resolve(step.db, f"debit {invoice.id}")
    if payout := PAYOUTS.first(step.db, invoice=invoice.id):
        left = -invoices.open_amount(step.db, invoice)
        if left < being_paid_out(step, invoice):
            text = (
                f"{payout.file} pays {euro(payout.amount)} EUR for {invoice.id} on {payout.day}, "
                f"and only {euro(left)} are owed. Recall that transfer at the bank, and then use "
                f"`gateway bank withdraw {payout.file} --invoice {invoice.id}`."
            )
            step.alert(f"payout {invoice.id}", text)
