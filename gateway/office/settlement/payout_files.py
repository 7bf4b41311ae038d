"""Making the file with which a TSO pays credit notes and repayments by SEPA transfer."""

from decimal import Decimal

from gateway.documents.pain import transfers as pain
from gateway.documents.pain.common import Holder
from gateway.errors import Refusal
from gateway.market import sepa
from gateway.market.rulebook import Direction
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.common.step import Step
from gateway.office.settlement import bank_accounts, bank_orders, netting, own_numbers
from gateway.office.settlement.commands import MakePayouts
from gateway.store import blobs, invoices
from gateway.store.bank import BANK_LINES
from gateway.store.bank_orders import HOLDERS_INVOICES, PAYOUTS, Payout
from gateway.store.invoices import Invoice, Paper

_TITLES: dict[str, str] = {Paper.REPAYMENT: "Repayment", Paper.CREDIT_ADVICE: "Credit advice"}


def make(step: Step, command: MakePayouts) -> tuple[list[str], list[str]]:
    """Put what a TSO owes into a file of transfers.

    Returns the file's id, if there is anything to pay, and a sentence on each credit left out.
    """
    direction = Direction.parse(command.direction)
    rules = step.rules_for(direction)
    collector = rules.collector(direction)
    payer = bank_accounts.of_tso(step, collector.tso, collector.tso_name)
    _set_off_first(step, collector.tso)
    payments = []
    left_out = []
    for credit, amount in _owed(step, collector.tso, command.invoices):
        recipient = bank_accounts.of_party(step, credit.party)
        if reason := _why_not_paid(step, credit, amount, payer, recipient):
            left_out.append(f"{credit.id} of {credit.party} is left out. {reason}")
        elif recipient:
            text = f"{_TITLES.get(credit.kind, 'Credit note')} {credit.number}"
            payments.append(pain.Payment(credit.id, amount, recipient, text))
    if not payments:
        return [], left_out

    today = day_of(step.at)
    day = sepa.add_bank_days(rules.calendar, today, 1)
    file = invoices.next_number(step.db, f"{collector.zone}-CT-{today.year}")
    content = pain.write(file, step.at, payer, payments, day=day, version=command.version)
    sha = blobs.put(step.db, content)
    for each in payments:
        payout = Payout(
            invoice=each.document,
            file=file,
            batch=pain.batch_id(file, day),
            sha=sha,
            amount=each.amount,
            day=day,
            step=step.seq,
        )
        PAYOUTS.add(step.db, payout)
    return [file], left_out


def _set_off_first(step: Step, book: str) -> None:
    """Use each party's credits for its debts, so that only what is left is paid out."""
    owed_to = {credit.party for credit, left in invoices.unsettled(step.db, book=book) if left < 0}
    for party in sorted(owed_to):
        netting.run(step, party, book)


def _owed(step: Step, book: str, only: tuple[str, ...]) -> list[tuple[Invoice, Decimal]]:
    """A TSO's open credits, or `only` these, each with the positive amount that is owed on it."""
    owed = [(each, -left) for each, left in invoices.unsettled(step.db, book=book) if left < 0]
    wanted = {books.known(step, name).id for name in only}
    if strange := sorted(wanted - {credit.id for credit, _ in owed}):
        raise Refusal(f"{book} owes nothing on {strange[0]}. See `gateway invoice list`.")
    return [(credit, amount) for credit, amount in owed if not only or credit.id in wanted]


def _why_not_paid(
    step: Step, credit: Invoice, amount: Decimal, payer: Holder, recipient: Holder | None
) -> str:
    """Why a credit goes into no new file. It is empty if it does."""
    if earlier := PAYOUTS.first(step.db, invoice=credit.id):
        if not bank_orders.has_gone_out(step, earlier):
            return f"It is in {earlier.file} for {earlier.day}, which no statement has shown yet."
        return (
            f"It was in {earlier.file}, and is open again. To pay it anew, check the party's IBAN "
            f"and use `gateway bank withdraw {earlier.file} --invoice {credit.id}`."
        )
    if line := _waiting_line_for(step, credit, amount):
        return f"Bank line {line} waits, and may have paid it. See `gateway bank list`."
    if credit.kind == Paper.CREDIT_ADVICE and not HOLDERS_INVOICES.first(step.db, advice=credit.id):
        return "The holder's own invoice for it has not been recorded."
    if recipient is None:
        return "The party has no IBAN; see `gateway party billing`."
    return bank_accounts.why_a_bank_refuses(payer, recipient, amount, tso_pays=True)


def _waiting_line_for(step: Step, credit: Invoice, amount: Decimal) -> int | None:
    """A waiting line of money that went out, and that names a credit or has its amount."""
    c = BANK_LINES.c
    for line in BANK_LINES.all(step.db, c.waiting < 0, c.day >= credit.issued, book=credit.book):
        if line.waiting == -amount or credit in own_numbers.invoices_in(step, line.reference):
            return line.id
    return None
