"""Collecting invoices by SEPA direct debit."""

from datetime import date
from decimal import Decimal

from gateway.documents import pain
from gateway.errors import Refusal
from gateway.market import billing
from gateway.market.money import euro
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, day_of
from gateway.market.workdays import add_working_days
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement.commands import MakeDebits
from gateway.store import blobs, invoices
from gateway.store.bank import DEBITS, Debit
from gateway.store.invoices import Invoice
from gateway.store.parties import PARTIES

_WORKING_DAYS_FOR_THE_STATEMENT = 2


def _collection_day(step: Step, invoice: Invoice) -> date:
    """The day on which a debit is collected, which is tomorrow at the earliest.

    It is the due date, or so much earlier that the bank's statement comes before a default.
    """
    calendar = books.rules_of(step, invoice).calendar
    default = books.terms_of(step, invoice).default
    day = add_working_days(calendar, invoice.due + DAY, -1)
    if default and not default.on_order:
        last = billing.last_day_to_pay(calendar, default, invoice.due)
        day = min(day, add_working_days(calendar, last, -_WORKING_DAYS_FOR_THE_STATEMENT))
    return max(day, add_working_days(calendar, day_of(step.at), 1))


def watch(step: Step, invoice: Invoice) -> None:
    """Alert the operator if a debit that is yet to be collected now exceeds what is open."""
    debit = DEBITS.first(step.db, invoice=invoice.id)
    if debit is None or debit.day <= day_of(step.at):
        return
    left = invoices.open_amount(step.db, invoice)
    if left < debit.amount:
        text = (
            f"{debit.file} collects {euro(debit.amount)} EUR for {invoice.id} on {debit.day}, and "
            f"only {euro(left)} are open. Recall that debit, or the rest goes on account."
        )
        step.alert(f"debit {invoice.id}", text)


def make_file(step: Step, command: MakeDebits) -> tuple[str | None, list[str]]:
    """Put a TSO's open invoices into a file of direct debits.

    Returns the file's id, if there is anything to collect, and a sentence on each invoice left out.
    """
    direction = Direction.parse(command.direction)
    collector = step.rules_for(direction).collector(direction)
    payee = books.payee(step, collector.tso)
    if not (payee.iban and payee.creditor_id):
        raise Refusal(
            f"A direct debit needs the iban and the creditor_id of {collector.tso}. "
            "Add them to its [[payee]] table in office.toml."
        )
    collections, left_out = _to_collect(step, collector.tso)
    if not collections:
        return None, left_out

    name = invoices.next_number(step.db, f"{collector.zone}-DD-{day_of(step.at).year}")
    creditor = pain.Holder(payee.name or collector.tso_name, payee.iban, payee.bic)
    content = pain.write(name, step.at, creditor, payee.creditor_id, collections, command.version)
    sha = blobs.put(step.db, content)
    for each in collections:
        batch = pain.batch_id(name, each.day, each.scheme)
        debit = Debit(
            invoice=each.invoice, file=name, batch=batch, sha=sha, amount=each.amount, day=each.day
        )
        DEBITS.add(step.db, debit)
    return name, left_out


def _to_collect(step: Step, book: str) -> tuple[list[pain.Collection], list[str]]:
    """A debit for each open invoice that is in no file yet, and why others are left out."""
    collections = []
    left_out = []
    for invoice, amount in invoices.unsettled(step.db, book=book):
        if amount <= 0 or not invoice.by_debit or invoices.suspended(step.db, invoice):
            continue
        earlier = DEBITS.first(step.db, invoice=invoice.id)
        if earlier:
            if earlier.day < day_of(step.at):
                left_out.append(
                    f"{invoice.id} was in {earlier.file} for {earlier.day}, and is still open."
                )
        elif collection := _collection(step, invoice, amount):
            collections.append(collection)
        else:
            left_out.append(
                f"No mandate for {invoice.id} of {invoice.party}; see `gateway party billing`."
            )
    return collections, left_out


def _collection(step: Step, invoice: Invoice, amount: Decimal) -> pain.Collection | None:
    """The debit for an invoice, or None if its debtor has given no mandate."""
    own = books.details(step, invoice.party)
    if not (own.mandate and own.iban and own.mandate_signed):
        return None
    debtor = pain.Holder(PARTIES.one(step.db, eic=invoice.party).name, own.iban, own.bic)
    day = _collection_day(step, invoice)
    return pain.Collection(
        invoice.id, amount, day, debtor, own.mandate, own.mandate_signed, own.scheme
    )
