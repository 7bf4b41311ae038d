"""Setting a credit note off against an invoice, and undoing that.

These functions only book. Their callers follow up the invoices that have changed.
"""

from datetime import date
from decimal import Decimal

from gateway.market.money import euro
from gateway.market.profile import ZERO
from gateway.market.time import day_of
from gateway.office.accounts import books
from gateway.office.common.notices import notify
from gateway.office.common.step import Step
from gateway.office.settlement import bank_orders
from gateway.store import invoices
from gateway.store.debts import SET_OFFS, SetOff
from gateway.store.invoices import INVOICES, Invoice
from gateway.store.ledger import Account

KIND = "set-off"


def open_credits(step: Step, party: str, book: str) -> list[Invoice]:
    """The credit notes, credit advices and repayments that a TSO has yet to pay to a party."""
    return [each for each, left in invoices.unsettled(step.db, party=party, book=book) if left < 0]


def book(
    step: Step, credit: Invoice, invoice: Invoice, value_day: date, *, corrects: bool = False
) -> Decimal:
    """Settle as much of an invoice as a credit note covers. Returns that amount.

    What is on its way to the party in a file of transfers is not set off.
    """
    free = -invoices.open_amount(step.db, credit) - bank_orders.being_paid_out(step, credit)
    amount = min(free, invoices.open_amount(step.db, invoice))
    if amount <= 0:
        return ZERO
    _post(step, credit, invoice, amount, value_day, f"{credit.id} set off against {invoice.number}")
    record = SetOff(
        id=SET_OFFS.next(step.db),
        credit=credit.id,
        invoice=invoice.id,
        amount=amount,
        booked=day_of(step.at),
        value_day=value_day,
        corrects=corrects,
    )
    SET_OFFS.add(step.db, record)
    if not corrects:
        _tell(step, credit, invoice, f"{euro(amount)} EUR of {credit.id} are set off against")
    return amount


def undo(step: Step, record: SetOff, most: Decimal) -> Decimal:
    """Open both documents of a set-off again, by at most this amount. Returns by how much."""
    amount = min(record.amount, most)
    if amount <= 0:
        return ZERO
    credit = INVOICES.one(step.db, id=record.credit)
    invoice = INVOICES.one(step.db, id=record.invoice)
    text = f"{credit.id} no longer set off against {invoice.number}"
    _post(step, credit, invoice, -amount, record.value_day, text)
    SET_OFFS.change(step.db, record, amount=record.amount - amount)
    if not record.corrects:
        news = f"{euro(amount)} EUR of {credit.id} are no longer set off against"
        _tell(step, credit, invoice, news)
    return amount


def made_after(step: Step, invoice: Invoice, day: date) -> list[SetOff]:
    """The set-offs that a payment on that day would have made needless, the latest first."""
    records = SET_OFFS.all(step.db, invoice=invoice.id, corrects=False)
    return [each for each in reversed(records) if each.amount and each.booked > day]


def _post(
    step: Step, credit: Invoice, invoice: Invoice, amount: Decimal, value_day: date, text: str
) -> None:
    owed, through = Account.RECEIVABLE, Account.ON_ACCOUNT
    books.post(step, books.trace(credit), KIND, owed, through, amount, text)
    books.post(step, books.trace(invoice), KIND, through, owed, amount, text, value_day=value_day)


def _tell(step: Step, credit: Invoice, invoice: Invoice, news: str) -> None:
    left = euro(invoices.open_amount(step.db, invoice))
    payable = euro(-invoices.open_amount(step.db, credit))
    text = f"{news} {invoice.number}. That leaves {left} EUR open, and {payable} EUR of the credit."
    notify(step, invoice.party, "set-off", invoice.number, text)
