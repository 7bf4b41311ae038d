"""Telling the office's own numbers from whatever else a payer wrote in a reference."""

from decimal import Decimal

from gateway.market import payment_reference
from gateway.office.common.step import Step
from gateway.store import invoices
from gateway.store.invoices import SERIALS, Invoice
from gateway.store.parties import PARTIES


def _existing(step: Step, names: list[str]) -> list[Invoice]:
    found = []
    for name in names:
        invoice = invoices.named(step.db, name)
        if invoice and invoice not in found:  # a pro forma invoice has two numbers
            found.append(invoice)
    return found


def invoices_in(step: Step, reference: str) -> list[Invoice]:
    """The office's invoices and credit notes that a reference names, in its order."""
    return _existing(step, payment_reference.invoices_named(reference))


def mistyped_in(step: Step, reference: str) -> list[str]:
    """The numbers in a reference that belong to a series of the office, but to no invoice."""
    mistyped = []
    for name in payment_reference.invoices_named(reference):
        series, _ = name.rsplit("-", 1)
        if SERIALS.first(step.db, prefix=series) and not invoices.named(step.db, name):
            mistyped.append(name)
    return mistyped


def paid_exactly(step: Step, reference: str, amount: Decimal) -> list[Invoice]:
    """The invoices that a reference may name, if the amount is just what is open on them.

    The amount then removes any doubt, such as about a number that runs on into a date.
    """
    names = payment_reference.invoices_named(reference)
    for reading in (names, names + payment_reference.invoices_run_on(reference)):
        found = _existing(step, reading)
        if found and sum(invoices.open_amount(step.db, each) for each in found) == amount:
            return found
    return []


def depositor_in(step: Step, reference: str) -> str | None:
    """The party whose deposit a reference names.

    Beside an invoice's number only the exact form `DEPOSIT <EIC>` counts.
    """
    exact = payment_reference.deposit_named(reference)
    if exact and PARTIES.first(step.db, eic=exact, tso=False):
        return exact
    if invoices_in(step, reference):
        return None
    traders = (party.eic for party in PARTIES.all(step.db, tso=False))
    found = payment_reference.depositors_among(reference, traders)
    return found[0] if len(found) == 1 else None
