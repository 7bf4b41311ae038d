"""Making the files with which a TSO collects invoices by SEPA direct debit."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cache

from gateway.documents.pain import debits as pain
from gateway.documents.pain.common import Holder
from gateway.errors import Refusal
from gateway.market import billing, sepa
from gateway.market.rulebook import Direction
from gateway.market.time import DAY, at, day_of
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import bank_accounts, dunning, payments
from gateway.office.settlement.commands import MakeDebits
from gateway.store import alerts, blobs, invoices
from gateway.store.bank import DEBITS, Debit
from gateway.store.bank_orders import WITHDRAWN_ORDERS
from gateway.store.invoices import INVOICES, Invoice
from gateway.store.ledger import BOOKINGS, Account

_DAYS_FOR_THE_STATEMENT = 2  # bank days


def make(step: Step, command: MakeDebits) -> tuple[list[str], list[str]]:
    """Put a TSO's open invoices into files of direct debits, one for each scheme.

    Returns the files' ids, and a sentence on each invoice that is left out.
    """
    direction = Direction.parse(command.direction)
    collector = step.rules_for(direction).collector(direction)
    payee = books.payee(step, collector.tso)
    if not (payee.iban and payee.creditor_id):
        raise Refusal(
            f"A direct debit needs the iban and the creditor_id of {collector.tso}. "
            "Add them to its [[payee]] table in office.toml."
        )
    creditor = bank_accounts.of_tso(step, collector.tso, collector.tso_name)
    by_scheme, left_out = _to_collect(step, collector.tso, creditor)
    files = []
    for scheme, collections in sorted(by_scheme.items()):
        file = invoices.next_number(step.db, f"{collector.zone}-DD-{day_of(step.at).year}")
        form = {"scheme": scheme, "version": command.version}
        content = pain.write(file, step.at, creditor, payee.creditor_id, collections, **form)
        sha = blobs.put(step.db, content)
        for each in collections:
            _store(step, each, file, pain.batch_id(file, each.day, scheme), sha)
        files.append(file)
    return files, left_out


def _store(step: Step, collection: pain.Collection, file: str, batch: str, sha: str) -> None:
    name, day = collection.invoice, collection.day
    DEBITS.add(
        step.db,
        Debit(invoice=name, file=file, batch=batch, sha=sha, amount=collection.amount, day=day),
    )
    alerts.resolve(step.db, f"debit {name}")
    if WITHDRAWN_ORDERS.first(step.db, invoice=name):
        hold_default(step, INVOICES.one(step.db, id=name), day)


def hold_default(step: Step, invoice: Invoice, collected: date) -> None:
    """Put a default off until a statement can show a debit of that day.

    A party whose debit was returned has had its chance, and gets no more time.
    """
    rules, default = books.rules_of(step, invoice), books.terms_of(step, invoice).default
    if not default or invoice.defaulted or _was_returned(step, invoice):
        return
    until = at(sepa.add_bank_days(rules.calendar, collected, _DAYS_FOR_THE_STATEMENT) + DAY)
    anyway = at(billing.last_day_to_pay(rules.calendar, default, invoice.due) + DAY)
    if until > max(anyway, invoice.held_until or anyway):
        alerts.resolve(step.db, f"default {invoice.id}")
        dunning.schedule(step, INVOICES.change(step.db, invoice, held_until=until))


def _was_returned(step: Step, invoice: Invoice) -> bool:
    kind = payments.BY_STATEMENT
    return bool(BOOKINGS.first(step.db, invoice=invoice.id, kind=kind, debit=Account.RECEIVABLE))


def _collection_day(step: Step, invoice: Invoice) -> date:
    """The bank day on which a debit is collected, which is tomorrow at the earliest.

    It is the due date, or so much earlier that the bank's statement comes before a default.
    """
    calendar = books.rules_of(step, invoice).calendar
    default = books.terms_of(step, invoice).default
    day = sepa.add_bank_days(calendar, invoice.due + DAY, -1)
    if default and not default.on_order:
        last = billing.last_day_to_pay(calendar, default, invoice.due)
        day = min(day, sepa.add_bank_days(calendar, last, -_DAYS_FOR_THE_STATEMENT))
    return max(day, sepa.add_bank_days(calendar, day_of(step.at), 1))


def _to_collect(
    step: Step, book: str, creditor: Holder
) -> tuple[dict[str, list[pain.Collection]], list[str]]:
    """By scheme, a debit for each open invoice that is in no file yet. And why others have none."""
    by_scheme = defaultdict(list)
    left_out = []
    earlier_mandates = _mandates_last_stated(step, book)
    for invoice, amount in invoices.unsettled(step.db, book=book):
        if amount <= 0 or not invoice.by_debit or invoices.suspended(step.db, invoice):
            continue
        if earlier := DEBITS.first(step.db, invoice=invoice.id):
            if earlier.day < day_of(step.at):
                left_out.append(
                    f"{invoice.id} was in {earlier.file} for {earlier.day}, and is still open."
                )
            continue
        own = books.details(step, invoice.party)
        debtor = bank_accounts.of_party(step, invoice.party)
        if not (debtor and own.mandate and own.mandate_signed):
            left_out.append(
                f"No mandate for {invoice.id} of {invoice.party}; see `gateway party billing`."
            )
        elif fault := _fault(step, invoice, creditor, debtor, amount):
            left_out.append(fault)
        else:
            day, before = _collection_day(step, invoice), earlier_mandates.get(invoice.party)
            by_scheme[own.scheme].append(
                pain.Collection(
                    invoice.id, amount, day, debtor, own.mandate, own.mandate_signed, before
                )
            )
    return by_scheme, left_out


def _fault(step: Step, invoice: Invoice, creditor: Holder, debtor: Holder, amount: Decimal) -> str:
    """Why a bank would refuse a debit, if it would. The party expects one, so there is an alert."""
    fault = bank_accounts.why_a_bank_refuses(creditor, debtor, amount, tso_pays=False)
    if fault:
        fault = f"{invoice.id} of {invoice.party} is not collected. {fault}"
        step.alert(f"debit {invoice.id}", fault)
    return fault


def _mandates_last_stated(step: Step, book: str) -> dict[str, pain.Mandate]:
    """For each party, its mandate as its bank last saw it in a debit of this TSO.

    A debit that is unpaid after its day may not have reached that bank, so its change is repeated.
    """

    @cache
    def mandates_in(sha: str) -> dict[str, pain.Mandate]:
        return pain.mandates_in(blobs.get(step.db, sha))

    parties = {invoice.id: invoice.party for invoice in INVOICES.all(step.db, book=book)}
    unpaid = {invoice.id for invoice, _ in invoices.unsettled(step.db, book=book)}
    latest: dict[str, Debit] = {}
    for debit in DEBITS.all(step.db, order=(DEBITS.c.day, DEBITS.c.file)):
        party = parties.get(debit.invoice)
        has_failed = debit.invoice in unpaid and debit.day < day_of(step.at)
        if party and (party not in latest or not has_failed):
            latest[party] = debit
    return {party: mandates_in(debit.sha)[debit.invoice] for party, debit in latest.items()}
