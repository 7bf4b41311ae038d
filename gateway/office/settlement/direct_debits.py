"""Collecting invoices by SEPA direct debit."""

from datetime import date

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
    """The due date, or so early that the statement comes before a default, but not today."""
    calendar, default = (
        books.rules_of(step, invoice).calendar,
        books.terms_of(step, invoice).default,
    )
    day = add_working_days(calendar, invoice.due + DAY, -1)
    if default and not default.on_order:
        last = billing.last_day_to_pay(calendar, default, invoice.due)
        day = min(day, add_working_days(calendar, last, -_WORKING_DAYS_FOR_THE_STATEMENT))
    return max(day, add_working_days(calendar, day_of(step.at), 1))


def watch(step: Step, invoice: Invoice) -> None:
    """A debit that is yet to be collected may have become too high."""
    asked = DEBITS.first(step.db, invoice=invoice.id)
    if (
        asked
        and asked.day > day_of(step.at)
        and (left := invoices.open_amount(step.db, invoice)) < asked.amount
    ):
        text = (
            f"{asked.file} collects {euro(asked.amount)} EUR for {invoice.id} on {asked.day}, and "
            f"only {euro(left)} are open. Recall that debit, or the rest goes on account."
        )
        step.alert(f"debit {invoice.id}", text)


def make_file(step: Step, command: MakeDebits) -> tuple[str | None, list[str]]:
    """Returns the file's id if there is anything to collect, and what it leaves out."""
    direction = Direction.parse(command.direction)
    collector = step.rules_for(direction).collector(direction)
    payee = books.payee(step, collector.tso)
    if not (payee.iban and payee.creditor_id):
        raise Refusal(
            f"A direct debit needs the iban and the creditor_id of {collector.tso}. "
            "Add them to its [[payee]] table in office.toml."
        )
    collections, left_out = [], []
    for invoice, amount in invoices.unsettled(step.db, book=collector.tso):
        asked = DEBITS.first(step.db, invoice=invoice.id)
        if amount <= 0 or not invoice.by_debit or invoices.suspended(step.db, invoice):
            continue
        if asked:
            if asked.day < day_of(step.at):
                left_out.append(
                    f"{invoice.id} was in {asked.file} for {asked.day}, and is still open."
                )
            continue
        own = books.details(step, invoice.party)
        if not (own.mandate and own.iban and own.mandate_signed):
            left_out.append(
                f"No mandate for {invoice.id} of {invoice.party}; see `gateway party billing`."
            )
            continue
        debtor = pain.Holder(PARTIES.one(step.db, eic=invoice.party).name, own.iban, own.bic)
        day = _collection_day(step, invoice)
        collections.append(
            pain.Collection(
                invoice.id, amount, day, debtor, own.mandate, own.mandate_signed, own.scheme
            )
        )
    if not collections:
        return None, left_out
    name = invoices.next_number(step.db, f"{collector.zone}-DD-{day_of(step.at).year}")
    creditor = pain.Holder(payee.name or collector.tso_name, payee.iban, payee.bic)
    sha = blobs.put(
        step.db,
        pain.write(name, step.at, creditor, payee.creditor_id, collections, command.version),
    )
    for each in collections:
        batch = pain.batch_id(name, each.day, each.scheme)
        DEBITS.add(
            step.db,
            Debit(
                invoice=each.invoice,
                file=name,
                batch=batch,
                sha=sha,
                amount=each.amount,
                day=each.day,
            ),
        )
    return name, left_out
