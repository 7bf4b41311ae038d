"""Withdrawing a debit file or a payout file that the bank has not carried out."""

from collections.abc import Sequence
from typing import TypeVar

from gateway.errors import Refusal
from gateway.market import sepa
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import bank_orders, debit_files, payments
from gateway.office.settlement.commands import WithdrawBankFile
from gateway.store import alerts, invoices
from gateway.store.bank import DEBITS, Debit
from gateway.store.bank_orders import PAYOUTS, WITHDRAWN_ORDERS, Payout, WithdrawnOrder
from gateway.store.invoices import INVOICES
from gateway.store.ledger import BOOKINGS

_Order = TypeVar("_Order", Debit, Payout)
_BANK_DAYS_TO_MAKE_IT_AGAIN = 2


def withdraw(step: Step, command: WithdrawBankFile) -> list[str]:
    """Free a file's invoices for a new file. Returns a sentence on each."""
    if debits := DEBITS.all(step.db, file=command.file):
        return _withdraw_debits(step, command, _chosen(step, command, debits))
    if payouts := PAYOUTS.all(step.db, file=command.file):
        return _withdraw_payouts(step, command, _chosen(step, command, payouts))
    if WITHDRAWN_ORDERS.first(step.db, file=command.file):
        raise Refusal(f"{command.file} is already withdrawn.")
    raise Refusal(f"There is no bank file {command.file}. See `gateway bank files`.")


def _chosen(step: Step, command: WithdrawBankFile, orders: Sequence[_Order]) -> list[_Order]:
    wanted = {books.known(step, name).id for name in command.invoices}
    if strange := sorted(wanted - {order.invoice for order in orders}):
        raise Refusal(f"{command.file} has no order for {strange[0]}, or it is already withdrawn.")
    return [order for order in orders if not wanted or order.invoice in wanted]


def _record(step: Step, order: Debit | Payout, reason: str) -> None:
    withdrawn = WithdrawnOrder(
        file=order.file,
        invoice=order.invoice,
        batch=order.batch,
        sha=order.sha,
        amount=order.amount if isinstance(order, Debit) else -order.amount,
        day=order.day,
        reason=reason,
    )
    WITHDRAWN_ORDERS.add(step.db, withdrawn)


def _is_collected(step: Step, debit: Debit) -> bool:
    """Whether a statement has shown a debit's amount from its day on, and it has stayed paid."""
    shown = BOOKINGS.all(
        step.db, invoice=debit.invoice, kind=payments.BY_STATEMENT, amount=debit.amount
    )
    is_paid = invoices.open_amount(step.db, INVOICES.one(step.db, id=debit.invoice)) <= 0
    return is_paid and any(booking.value_day >= debit.day for booking in shown)


def _withdraw_debits(step: Step, command: WithdrawBankFile, debits: Sequence[Debit]) -> list[str]:
    """A debit that is collected stays. Each other invoice gets time for a new file."""
    collected = [debit for debit in debits if _is_collected(step, debit)]
    if len(collected) == len(debits):
        raise Refusal(
            f"A statement shows that the bank has collected {debits[0].invoice}. "
            f"Nothing of {command.file} is withdrawn."
        )
    notes = [f"{debit.invoice} is paid, and stays in the file." for debit in collected]
    for debit in debits:
        if debit not in collected:
            _record(step, debit, command.reason)
            DEBITS.remove(step.db, debit)
            notes.append(_await_new_debit(step, debit))
    return notes


def _await_new_debit(step: Step, debit: Debit) -> str:
    """Hold an open invoice's default, and keep an alert until it is in a file again."""
    invoice = INVOICES.one(step.db, id=debit.invoice)
    if invoices.open_amount(step.db, invoice) <= 0:
        alerts.resolve(step.db, f"debit {invoice.id}")
        return f"The debit for {invoice.id} is withdrawn. Nothing is open on it."
    calendar = books.rules_of(step, invoice).calendar
    expected = sepa.add_bank_days(calendar, day_of(step.at), _BANK_DAYS_TO_MAKE_IT_AGAIN)
    debit_files.hold_default(step, invoice, expected)
    text = f"The debit for {invoice.id} is withdrawn. Collect it anew with `gateway bank debit`."
    if invoice.defaulted:
        text += " Its default has already run."
    step.alert(f"debit {invoice.id}", text)
    return text


def _withdraw_payouts(
    step: Step, command: WithdrawBankFile, payouts: Sequence[Payout]
) -> list[str]:
    """If one transfer has gone out, the bank has taken the file, and the others may follow."""
    notes = []
    for payout in payouts:
        credit = INVOICES.one(step.db, id=payout.invoice)
        is_open = invoices.open_amount(step.db, credit) < 0
        if bank_orders.has_gone_out(step, payout) and not (command.invoices and is_open):
            raise Refusal(
                f"{payout.invoice} was paid out, so the bank has carried out {command.file}. "
                "To withdraw a transfer that it has refused or returned, name it with --invoice."
            )
        _record(step, payout, command.reason)
        PAYOUTS.remove(step.db, payout)
        alerts.resolve(step.db, f"payout {credit.id}")
        notes.append(f"The transfer for {credit.id} is withdrawn.")
    return notes
