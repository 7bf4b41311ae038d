"""Splitting a sum that stands for a whole file, or block, of our debits or payouts."""

from collections.abc import Sequence
from decimal import Decimal

from gateway.documents.camt.model import Entry, Transfer
from gateway.market import payment_reference
from gateway.office.common.step import Step
from gateway.office.settlement import own_numbers
from gateway.store.bank import DEBITS
from gateway.store.bank_orders import PAYOUTS, WITHDRAWN_ORDERS

# An invoice, and what its order brings to the account
_Order = tuple[str, Decimal]


def payments_of(step: Step, entry: Entry) -> list[Transfer]:
    """An entry's payments. A sum that is just what our orders add up to stands for each of them."""
    payments = []
    for transfer in entry.transfers:
        names = [*transfer.batches, *payment_reference.files_named(transfer.reference)]
        is_whole_batch = bool(entry.batch) and len(entry.transfers) == 1
        if is_whole_batch:
            names.append(entry.batch)
        parts = _split(step, transfer, names)
        names_an_invoice = own_numbers.invoices_in(step, transfer.reference)
        if len(parts) == 1 and names_an_invoice and not is_whole_batch:
            parts = []
        payments += parts or [transfer]
    return payments


def _split(step: Step, transfer: Transfer, names: Sequence[str]) -> list[Transfer]:
    """The orders that add up to a sum: those of all the names together, or of one of them."""
    way = -1 if transfer.returned else 1
    groups = [names, *([name] for name in names)]
    for group in groups:
        for with_withdrawn in (False, True):  # the bank may have carried those out after all
            orders = _orders(step, group, with_withdrawn=with_withdrawn)
            if orders and way * sum(amount for _, amount in orders) == transfer.amount:
                return [
                    Transfer(amount=way * amount, reference=invoice, returned=transfer.returned)
                    for invoice, amount in orders
                ]
    return []


def _orders(step: Step, names: Sequence[str], *, with_withdrawn: bool) -> list[_Order]:
    """The orders in the files and blocks of these names, each once."""
    orders: dict[tuple[str, str], _Order] = {}
    for name in dict.fromkeys(name.upper() for name in names):
        for file in payment_reference.files_named(name):
            signed = []
            for debit in DEBITS.all(step.db, file=file):
                signed.append((debit.invoice, debit.batch, debit.amount))
            for payout in PAYOUTS.all(step.db, file=file):
                signed.append((payout.invoice, payout.batch, -payout.amount))
            for order in WITHDRAWN_ORDERS.all(step.db, file=file) if with_withdrawn else ():
                signed.append((order.invoice, order.batch, order.amount))
            for invoice, batch, amount in signed:
                if name in (file, batch):
                    orders[file, invoice] = (invoice, amount)
    return list(orders.values())
